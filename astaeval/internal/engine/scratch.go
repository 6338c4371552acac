package engine

import (
	"slices"
	"sync"
	"unsafe"

	"github.com/xpathlite/xpathlite/internal/index"
)

// scratch is the working memory of an evaluation. It is handed from one to the
// next, of any query, so that the steady state allocates nothing.
type scratch struct {
	sets    buffers[node]
	texts   buffers[byte]
	numbers buffers[int32]
	parts   buffers[part]
	links   buffers[link]
	words   []uint64 // a stack of masks

	// bitmap has a bit a node, and is all zeros between uses.
	bitmap   []uint64
	unpacked unpackedList
	oneLabel index.LabelSet
	searcher index.Searcher
	batch    index.Batch
	// held are things that last for the evaluation, to be dropped at its end.
	held []interface{ drop() }
}

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

func takeScratch() *scratch { return scratchPool.Get().(*scratch) }

func (s *scratch) giveBack() {
	s.sets.reset()
	s.texts.reset()
	s.numbers.reset()
	s.parts.reset()
	s.links.reset()
	s.words = s.words[:0]
	s.unpacked.reset()
	for i, h := range s.held {
		h.drop()
		s.held[i] = nil
	}
	s.held = s.held[:0]
	scratchPool.Put(s)
}

// A mark is a state of the sets and texts, to go back to.
type mark struct{ sets, texts int }

func (s *scratch) mark() mark { return mark{s.sets.used, s.texts.used} }

func (s *scratch) release(to mark) { s.sets.used, s.texts.used = to.sets, to.texts }

// zeroWords returns n words from the stack of masks.
func (s *scratch) zeroWords(n int) []uint64 {
	start := len(s.words)
	if start+n > cap(s.words) { // the masks in use stay where they are
		s.words = make([]uint64, start, 2*(start+n))
	}
	s.words = s.words[:start+n]
	clear(s.words[start:])
	return s.words[start : start+n : start+n]
}

// buffers is a stack of reusable slices. Setting used to an earlier value releases the later ones.
type buffers[T any] struct {
	all        []*[]T
	used, peak int
}

// take returns an empty buffer. Store a grown slice back, to keep its memory.
func (b *buffers[T]) take() *[]T {
	if b.used == len(b.all) {
		b.all = append(b.all, new([]T))
	}
	buffer := b.all[b.used]
	b.used++
	b.peak = max(b.peak, b.used)
	*buffer = (*buffer)[:0]
	return buffer
}

// sized returns a slice of n elements, whatever their values.
func (b *buffers[T]) sized(n int) []T {
	buffer := b.take()
	*buffer = slices.Grow(*buffer, n)[:n]
	return *buffer
}

// keep releases the buffers taken since used was mark, except the one that holds s.
func (b *buffers[T]) keep(mark int, s []T) []T {
	taken := b.all[mark:b.used]
	if b.used = mark; len(s) == 0 {
		return nil
	}
	for i, buffer := range taken {
		if c := cap(*buffer); c > 0 && &(*buffer)[:c][c-1] == &s[:cap(s)][cap(s)-1] {
			taken[0], taken[i] = taken[i], taken[0]
			b.used++
			break
		}
	}
	return s
}

// An idle stack keeps only so much, lest one large query hold memory for good.
const (
	keptBuffers = 64
	keptBytes   = 32 << 20
)

func (b *buffers[T]) reset() {
	var element T
	for _, buffer := range b.all[:b.peak] {
		if cap(*buffer) > keptBytes/int(unsafe.Sizeof(element)) {
			*buffer = nil
		}
	}
	if len(b.all) > keptBuffers {
		b.all = slices.Clone(b.all[:keptBuffers])
	}
	b.used, b.peak = 0, 0
}
