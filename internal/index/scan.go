package index

import (
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/substring"
)

// ScanBlock is the nodes that a scan takes together: block i is those from i*ScanBlock on.
const ScanBlock = format.BlockNodes

// A Word is what a scan looks for.
type Word struct {
	// Text is not empty, and has no whitespace.
	Text []byte
	// Map, unless it is nil, replaces each byte of the document before it is compared. It keeps zero, and makes none.
	Map *[256]byte
	// Across says that the word may run from one text node into the next. It is then sought in text nodes only.
	Across bool
	// OnlyAttributes says that it is sought in those only.
	OnlyAttributes bool
}

// A Scanner finds the blocks in which a word may start. It decodes runs of values,
// which follow one another in a text section, without a look at single nodes. So it
// is several times faster than a [Searcher], and only rules nodes out. The zero value is ready.
type Scanner struct {
	window []byte
	blocks []windowSpan // the number of each block in the window, and where it ends
	table  []byte       // a symbol table with its bytes replaced
	found  []int32      // by a search of the window
	whole  []Node
	named  []int32 // columns of the substring index
}

// AppendBlocks appends, in order, the blocks of the nodes from..to-1 that have the
// start of a word, and perhaps some more. It calls poll once a window.
func (s *Scanner) AppendBlocks(dst []int32, t Tree, w *Word, from, to int, poll func()) []int32 {
	s.window, s.blocks = s.window[:0], s.blocks[:0]
	var source segment
	mapsText := false
	for n := from - from%ScanBlock; n < to; n += ScanBlock {
		if n >= source.end {
			source = *t.segmentToScan(n, to)
			mapsText = w.Map != nil && !s.mapTable(&source, w.Map)
		}
		block := source.Block(n - source.first)
		for left := w.wanted(t, n, block.Mask); left != 0; {
			first := bits.TrailingZeros64(left)
			end := bits.TrailingZeros64(block.Mask &^ left >> first << first) // the next value that is not wanted
			left = left >> end << end
			for at, stop := block.Position(first), block.Position(end); at < stop; at += SearchWindow {
				start := len(s.window)
				s.window = source.appendSpan(s.window, at, stop, SearchWindow)
				if mapsText {
					replaceBytes(s.window[start:], w.Map)
				}
				s.blocks = append(s.blocks, windowSpan{n / ScanBlock, len(s.window)})
				if len(s.window) >= SearchWindow+2*len(w.Text) {
					dst = s.search(dst, w.Text)
					s.window, s.blocks = slide(s.window, s.blocks, len(w.Text)-1)
					poll()
				}
			}
		}
	}
	return s.search(dst, w.Text)
}

// segmentToScan returns a segment that has node from, for a scan up to node to.
func (d *Doc) segmentToScan(from, to int) *segment {
	if to-from > 16*windowNodes {
		return d.wholeSegmentOf(from)
	}
	return d.segmentOf(from)
}

// wanted returns those of some nodes, of the block that starts at n, whose values are to be searched.
func (w *Word) wanted(t Tree, n int, stored uint64) (wanted uint64) {
	if !w.Across && !w.OnlyAttributes {
		return stored
	}
	kind := Text
	if w.OnlyAttributes {
		kind = Attribute
	}
	for ; stored != 0; stored &= stored - 1 {
		if t.Kind(n+bits.TrailingZeros64(stored)) == kind {
			wanted |= stored & -stored
		}
	}
	return wanted
}

// mapTable makes a segment decode to replaced bytes, if its table has every code.
func (s *Scanner) mapTable(source *segment, m *[256]byte) bool {
	const fullTable = 32 << 10
	if len(source.Table) != fullTable {
		return false
	}
	s.table = append(s.table[:0], source.Table...)
	replaceBytes(s.table, m)
	source.Table = s.table
	return true
}

func replaceBytes(text []byte, m *[256]byte) {
	for i, c := range text {
		text[i] = m[c]
	}
}

// search appends the blocks of the window in which the word starts.
func (s *Scanner) search(dst []int32, word []byte) []int32 {
	for from, i := 0, 0; ; from = s.blocks[i].end {
		at := substring.Index(s.window[from:], word)
		if at < 0 {
			return dst
		}
		for s.blocks[i].end <= from+at {
			i++
		}
		if block := int32(s.blocks[i].node); len(dst) == 0 || dst[len(dst)-1] != block {
			dst = append(dst, block)
		}
	}
}

// StoredSize returns how much the nodes from..to-1 store, in codes or bytes. It
// loads no section that lies wholly between its ends.
func (d *Doc) StoredSize(from, to int) int {
	if from >= to {
		return 0
	}
	positionAfter := func(n int) int {
		block := d.blockOf(n)
		return block.Position(n%ScanBlock + 1)
	}
	first, last := d.findSegment(from), d.findSegment(to-1)
	size := positionAfter(to-1) - d.positionOf(from)
	if first != last {
		inFirst := positionAfter(first.end - 1)
		size += inFirst + int(float64(last.first-first.end)*float64(inFirst)/float64(first.end-first.first))
	}
	return size
}
