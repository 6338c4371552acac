package format

// Names is the names section: a column for each fact about a label, and a pool
// of strings. String i is the name of label i; namespace names and prefixes
// follow. String 0 is empty.
type Names struct {
	Kinds  []byte
	URIs   Column // as numbers of strings; left out if the document has no namespace
	Counts Column // of nodes
	Ends   Column // of the strings in Pool
	Pool   []byte
	// PaddedPool is Pool with the eight bytes before it, so that the end of any
	// string can be read as one word.
	PaddedPool []byte
}

// Read points t at a names section.
func (t *Names) Read(data []byte) {
	whole, width := data, int(data[0])
	sizes := Column{data[1:], width}
	labels, strings := sizes.At(0), sizes.At(1)
	if labels < 2 || strings < labels || width != 1 && width != 2 && width != 4 {
		Inconsistent("names")
	}
	data = data[1+2*width:]
	t.Kinds, t.URIs = cut(&data, labels), Column{}
	if strings > labels {
		t.URIs = Column{cut(&data, labels*width), width}
	}
	t.Counts = Column{cut(&data, labels*width), width}
	t.Ends = Column{cut(&data, strings*width), width}
	t.Pool, t.PaddedPool = data, whole[len(whole)-len(data)-8:]
}

// AppendNames appends a names section of the given sizes, and returns its parts,
// all zeros, for the caller to fill. largestCount is the most nodes of one label.
func AppendNames(dst []byte, labels, strings, poolSize, largestCount int) (_ []byte, parts Names) {
	start, width := len(dst), WidthOf(max(largestCount, poolSize, strings))
	numbers := labels + strings
	if strings > labels {
		numbers += labels
	}
	dst = AppendNumber(AppendNumber(append(dst, byte(width)), width, labels), width, strings)
	dst = append(dst, make([]byte, labels+numbers*width+poolSize)...)
	parts.Read(dst[start:])
	return dst, parts
}

// Strings returns the number of strings in the pool.
func (t *Names) Strings() int { return len(t.Ends.Data) / t.Ends.Width }

// Pooled returns string i.
func (t *Names) Pooled(i int) []byte {
	if i == 0 {
		return nil
	}
	end := t.Ends.At(i)
	return t.Pool[t.Ends.At(i-1):end:end]
}
