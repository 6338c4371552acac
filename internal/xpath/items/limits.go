package items

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A short query with ranges, loops or variables can make values of any size, whatever
// the document. These are the limits on them. A query of XPath 1.0 has only that on one string.

// maxBytes is the size of the largest sequence: 256 MB, unless the document is large enough to explain more.
func maxBytes(f *frame.Frame) int {
	return max(sequence.MaxItems*sequence.ItemSize, 8*f.Doc.Len()*sequence.ItemSize, 8*f.Doc.Size())
}

// Hold counts bytes outside the arena, or their release, toward the limit on all
// sequences and variables together, which is twice that on one.
func Hold(f *frame.Frame, bytes int) {
	const checkedFrom = 1 << 20
	f.Held += bytes
	if bytes > 0 && f.Held > checkedFrom {
		checkTotal(f, 0)
	}
}

func checkTotal(f *frame.Frame, more int) {
	if most := 2 * maxBytes(f); f.Held+f.SequenceBytes()+more > most {
		fault.Fail(errors.Newf("%w: its sequences and variables would hold over %d MB at once", syntax.ErrLimit, most>>20))
	}
}

// A Holding is the share of one remembered value or table in what [Hold] counts. The zero value is empty.
type Holding struct {
	frame *frame.Frame
	bytes int
}

// Grow counts some bytes that are about to be taken.
func (h *Holding) Grow(f *frame.Frame, bytes int) {
	if f.Layout.HasSequences {
		h.frame, h.bytes = f, h.bytes+bytes
		Hold(f, bytes)
		f.MakeRoom(bytes)
	}
}

// Release stops counting them all.
func (h *Holding) Release() {
	if h.bytes > 0 {
		h.frame.Held -= h.bytes
		h.bytes = 0
	}
}

// ReserveText is to be called before a string of some size is built.
func ReserveText(f *frame.Frame, size int) {
	const checkedFrom = 64 << 10 // a query nests too little for shorter ones to add up
	if size >= checkedFrom {
		reserveText(f, size)
	}
}

func reserveText(f *frame.Frame, size int) {
	if !f.Layout.HasSequences {
		return
	}
	if most := 2 * maxBytes(f); f.TextBesideLongest() > most {
		fault.Fail(errors.Newf("%w: its strings would hold over %d MB at once", syntax.ErrLimit, most>>20))
	}
	f.MakeRoom(size)
}
