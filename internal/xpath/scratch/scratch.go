// Package scratch is the working memory of an evaluation. An [Arena] goes from
// one evaluation to the next, of any query, so the steady state allocates nothing.
//
// There is one rule. Memory is taken from the arena and belongs to the innermost
// open mark; releasing that mark gives back all of it, except a result that is
// kept for the mark outside:
//
//	mark := arena.Mark()
//	temporary := ...         // takes memory
//	result := ...            // takes more
//	return arena.KeepNodes(mark, result) // or arena.Release(mark)
//
// So a function may return scratch memory without a mark of its own, and a loop
// that calls one needs a mark in its body. Nobody changes memory that another
// function returned.
//
// The build tag xpathlite_poison enforces the rule: it overwrites what is
// released, and panics when marks are released out of order.
package scratch

import (
	"sync"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// An Arena is a stack each of buffers, masks and sequences. Each level of the first
// has a buffer of every type, of which one is in use, so that a mark is three numbers.
type Arena struct {
	top   Mark
	nodes stack[index.Node]
	text  stack[byte]
	ints  stack[int32]
	keys  stack[uint64]
	parts stack[PathNodes]
	masks []uint64

	sequences []*sequence.Sequence

	// These hold nothing from one use to the next, and so need no mark.
	Searcher index.Searcher
	Scanner  index.Scanner
	Batch    index.Batch
	bitmap   []uint64

	// Unpacked is the nodes of one path of the summary, until the evaluation ends.
	Unpacked struct {
		Path  index.Path
		Nodes []index.Node
	}
}

// PathNodes is some of the nodes on one path of the summary.
type PathNodes struct {
	Path index.Path
	Mask []uint64 // a bit for each node on the path; nil for all
}

var idle = sync.Pool{New: func() any { return new(Arena) }}

// New returns an empty arena.
func New() *Arena { return idle.Get().(*Arena) }

// Close releases everything, and hands the arena on.
func (a *Arena) Close() {
	a.Release(Mark{})
	a.nodes.trim()
	a.text.trim()
	a.ints.trim()
	a.keys.trim()
	a.parts.trim()
	a.dropIdleSequences()
	a.Unpacked.Nodes = a.Unpacked.Nodes[:0]
	idle.Put(a)
}

// A Mark is how much of an arena is in use.
type Mark struct{ buffers, masks, sequences int }

// Mark opens a mark.
func (a *Arena) Mark() Mark { return a.top }

// Release gives back all that was taken since a mark. The mark may be released again later.
func (a *Arena) Release(to Mark) {
	if poisoning {
		a.poison(to)
	}
	a.top = to
}

// KeepNodes is Release, except for one buffer, which holds result unless that is older than the mark.
func (a *Arena) KeepNodes(to Mark, result []index.Node) []index.Node {
	if a.top.buffers > to.buffers+1 || a.top.masks > to.masks || a.top.sequences > to.sequences { // or else the one buffer may as well stay
		a.keepNodes(to, result)
	}
	return result
}

func (a *Arena) keepNodes(to Mark, result []index.Node) {
	to.buffers = a.nodes.keep(to.buffers, a.top.buffers, result)
	a.Release(to)
}

// KeepText is Release, except for the buffer that holds result.
func (a *Arena) KeepText(to Mark, result []byte) []byte {
	to.buffers = a.text.keep(to.buffers, a.top.buffers, result)
	a.Release(to)
	return result
}

// KeepPathNodes is Release, except for the buffer that holds result, and all the masks.
func (a *Arena) KeepPathNodes(to Mark, result []PathNodes) []PathNodes {
	to.buffers, to.masks = a.parts.keep(to.buffers, a.top.buffers, result), a.top.masks
	a.Release(to)
	return result
}

// NodeBuffer returns an empty buffer. Store a grown slice back, to keep its memory.
func (a *Arena) NodeBuffer() *[]index.Node { return a.nodes.take(&a.top.buffers) }

// TextBuffer is NodeBuffer for text.
func (a *Arena) TextBuffer() *[]byte { return a.text.take(&a.top.buffers) }

// IntBuffer is NodeBuffer for numbers.
func (a *Arena) IntBuffer() *[]int32 { return a.ints.take(&a.top.buffers) }

// KeyBuffer is NodeBuffer for sort keys.
func (a *Arena) KeyBuffer() *[]uint64 { return a.keys.take(&a.top.buffers) }

// PathNodesBuffer is NodeBuffer for sets on the summary.
func (a *Arena) PathNodesBuffer() *[]PathNodes { return a.parts.take(&a.top.buffers) }

// Nodes returns n nodes, whatever their values.
func (a *Arena) Nodes(n int) []index.Node { return resize(a.NodeBuffer(), n) }

// Ints returns n numbers, whatever their values.
func (a *Arena) Ints(n int) []int32 { return resize(a.IntBuffer(), n) }

// Mask returns words for some bits, all zero.
func (a *Arena) Mask(bits int) []uint64 {
	start := a.top.masks
	end := start + (bits+63)/64
	if end > len(a.masks) { // the masks in use stay where they are
		a.masks = make([]uint64, 2*end)
	}
	a.top.masks = end
	clear(a.masks[start:end])
	return a.masks[start:end:end]
}

// Bitmap returns zero words, which the caller must make zero again before it
// calls anything else. That spares a pass over a bit for each node of the document.
func (a *Arena) Bitmap(words int) []uint64 {
	if len(a.bitmap) < words {
		a.bitmap = make([]uint64, words)
	}
	return a.bitmap[:words]
}
