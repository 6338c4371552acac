package format

// Namespaces is the namespaces section: the declarations, in document order.
type Namespaces []byte

// A Declaration is one xmlns attribute.
type Declaration struct {
	Element int
	// Outer is the last declaration of the nearest ancestor that has any, or -1.
	Outer int
	// Prefix and URI are numbers of strings in the pool of names.
	Prefix, URI int
}

// DeclarationSize is the length of a stored Declaration.
const DeclarationSize = 16

// Append adds a declaration.
func (s Namespaces) Append(d Declaration) Namespaces {
	return append32(append32(append32(append32(s, d.Element), d.Outer+1), d.Prefix), d.URI)
}

// Len returns the number of declarations.
func (s Namespaces) Len() int { return len(s) / DeclarationSize }

// Element returns that field of declaration i.
func (s Namespaces) Element(i int) int { return u32(s, i*DeclarationSize) }

// Outer returns that field of declaration i.
func (s Namespaces) Outer(i int) int { return u32(s, i*DeclarationSize+4) - 1 }

// Prefix returns that field of declaration i.
func (s Namespaces) Prefix(i int) int { return u32(s, i*DeclarationSize+8) }

// URI returns that field of declaration i.
func (s Namespaces) URI(i int) int { return u32(s, i*DeclarationSize+12) }
