package serialize

// Climbed returns the number of elements whose attributes the last Pretty read to find the xml:space that it inherits.
func (p *Printer) Climbed() int { return len(p.spaces.climbed) }
