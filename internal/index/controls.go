package index

import (
	"encoding/binary"
	"slices"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// scanChunk is how many codes are decoded at once to be looked at.
const scanChunk = 4 << 10

// HasControl reports whether a value or a namespace of the nodes from..to-1 has
// a control character that XML 1.0 forbids. It decodes into *buffer.
func (t Tree) HasControl(from, to int, buffer *[]byte) bool {
	for i, end := t.DeclarationsIn(from, to); i < end; i++ {
		if _, uri := t.Declaration(i); hasControl(uri) {
			return true
		}
	}
	for values := range t.StoredValues(from, to) {
		for values.More() {
			*buffer = values.Append((*buffer)[:0], scanChunk)
			if hasControl(*buffer) {
				return true
			}
		}
	}
	return false
}

// StoredValues yields readers that together give what the nodes from..to-1
// store, one value after another with nothing between.
func (t Tree) StoredValues(from, to int) func(yield func(ValueReader) bool) {
	return func(yield func(ValueReader) bool) {
		for from < to {
			s := t.segmentOf(from)
			end := min(to, s.end)
			all := ValueReader{segment: s}
			for ; from < end && !all.More(); from++ {
				all.from, all.to = s.span(from)
			}
			for last := end - 1; last >= from; last-- {
				if start, stop := s.span(last); start != stop {
					all.to = stop
					break
				}
			}
			if !yield(all) {
				return
			}
			from = end
		}
	}
}

func hasControl(text []byte) bool {
	const eachByte = 0x0101010101010101
	isControl := func(c byte) bool { return xmlchar.IsControl(rune(c)) }
	for ; len(text) >= 8; text = text[8:] {
		// Adding to the low seven bits of a byte sets its top bit from some value on.
		word := binary.LittleEndian.Uint64(text)
		low := word & (0x7F * eachByte)
		printable := word | (low + (0x80-' ')*eachByte)
		tabOrLineFeed := (low + (0x80-'\t')*eachByte) &^ (low + (0x80-'\n'-1)*eachByte)
		if ^(printable|tabOrLineFeed)&(0x80*eachByte) != 0 && slices.ContainsFunc(text[:8], isControl) {
			return true
		}
	}
	return slices.ContainsFunc(text, isControl)
}
