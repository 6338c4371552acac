package format

// The labels section has the low byte of each node's label and then, if there
// are over 256 labels, a column with the rest of each. The low bytes stand
// apart so that a search for labels is a vector scan of one byte a node.

func highWidth(labels int) int {
	if labels <= 256 {
		return 0
	}
	return WidthOf((labels - 1) >> 8)
}

// LabelsSize returns the length of the labels section.
func LabelsSize(nodes, labels int) int { return nodes * (1 + highWidth(labels)) }

// ReadLabels returns the two parts of a labels section.
func ReadLabels(data []byte, nodes, labels int) (low []byte, high Column) {
	low = cut(&data, nodes)
	return low, Column{data, highWidth(labels)}
}

// AppendHighLabels completes a labels section that has its low bytes.
func AppendHighLabels(low []byte, high []uint32, labels int) []byte {
	width := highWidth(labels)
	for _, rest := range high {
		low = AppendNumber(low, width, int(rest))
	}
	return low
}

// Extents is the extents section: the first and the last node of each label.
type Extents []byte

const extentSize = 8

// NewExtents returns an empty section with room for so many labels.
func NewExtents(labels int) Extents { return make(Extents, 0, extentSize*labels) }

// At returns the extent of a label.
func (e Extents) At(label int) (first, last int) {
	return u32(e, extentSize*label), u32(e, extentSize*label+4)
}

// Append adds the extent of the next label.
func (e Extents) Append(first, last int) Extents { return append32(append32(e, first), last) }
