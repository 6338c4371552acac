package items

import (
	"bytes"
	"hash/maphash"
	"math"
	"sync"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// A Set numbers distinct atomic values in the order in which they come. Strings
// are equal whether typed or not, and so are two NaNs. It is a hash table with
// open addressing, which needs no allocation for a key. The zero value is empty.
type Set struct {
	// Values has each once.
	Values sequence.Sequence
	slots  []uint64 // the upper half of a hash above the value's number plus one; or 0
	frame  *frame.Frame
	held   int
}

var seed = maphash.MakeSeed()

func hashOf(a *sequence.Atomic) uint64 {
	switch {
	case a.Kind&sequence.Textual != 0:
		return maphash.Bytes(seed, a.Text)
	case math.IsNaN(a.Number):
		return 0
	}
	return maphash.Comparable(seed, a.Number)
}

// has reports whether a is the value with a number.
func (s *Set) has(number int, a *sequence.Atomic) bool {
	kind := s.Values.Items[number].Kind
	if a.Kind&sequence.Textual != 0 {
		return kind&sequence.Textual != 0 && bytes.Equal(a.Text, s.Values.TextOf(number))
	}
	x := s.Values.Atomic(number).Number
	return a.Kind == kind && (a.Number == x || math.IsNaN(a.Number) && math.IsNaN(x))
}

// probe returns the slot that has a, or else the empty one where it belongs.
func (s *Set) probe(a *sequence.Atomic, hash uint64) *uint64 {
	for i := hash >> 32; ; i++ {
		slot := &s.slots[i&uint64(len(s.slots)-1)]
		if *slot == 0 || *slot>>32 == hash>>32 && s.has(int(uint32(*slot))-1, a) {
			return slot
		}
	}
}

// Find returns the number of a value, or -1.
func (s *Set) Find(a *sequence.Atomic) int {
	if len(s.slots) == 0 {
		return -1
	}
	return int(uint32(*s.probe(a, hashOf(a)))) - 1
}

// Add returns the number of a value, which is new if it is the last.
func (s *Set) Add(f *frame.Frame, a *sequence.Atomic) int {
	if 2*s.Values.Len() >= len(s.slots) {
		s.Reserve(f, 2*s.Values.Len())
	}
	hash := hashOf(a)
	slot := s.probe(a, hash)
	if *slot == 0 {
		if len(s.Values.Items) == cap(s.Values.Items) || len(a.Text) > cap(s.Values.Text)-len(s.Values.Text) {
			Builder{f, &s.Values}.grow(1, len(a.Text))
			s.count(f)
		}
		s.Values.Add(*a)
		*slot = hash>>32<<32 | uint64(s.Values.Len())
	}
	return int(uint32(*slot)) - 1
}

// Reserve makes room for some values in all.
func (s *Set) Reserve(f *frame.Frame, values int) {
	size := 32
	for size < 2*values {
		size *= 2
	}
	if size <= len(s.slots) {
		return
	}
	old := s.slots
	checkTotal(f, 8*size)
	f.MakeRoom(8 * size)
	s.slots = s.newSlots(size)
	for _, slot := range old {
		if slot != 0 {
			i := int(slot >> 32)
			for s.slots[i&(size-1)] != 0 {
				i++
			}
			s.slots[i&(size-1)] = slot
		}
	}
	f.Work(size / 16)
	s.count(f)
}

// idleSets have the memory of large ones. To touch new memory costs as much as all the rest of filling a set.
var idleSets sync.Pool

// A set of a size between these is kept in idleSets.
const (
	largeSet  = frame.KeptByLocal * sequence.ItemSize
	pooledSet = 32 << 20
)

// newSlots returns empty ones. With those of an idle set, s takes over its memory for values too.
func (s *Set) newSlots(size int) []uint64 {
	if 8*size <= largeSet {
		return make([]uint64, size)
	}
	idle, _ := idleSets.Get().(*Set)
	if idle == nil || cap(idle.slots) < size {
		return make([]uint64, size)
	}
	idle.Values.AddAll(s.Values)
	s.Values = idle.Values
	clear(idle.slots[:size])
	return idle.slots[:size]
}

func (s *Set) count(f *frame.Frame) {
	size := s.Values.Capacity() + 8*cap(s.slots)
	Hold(f, size-s.held)
	s.frame, s.held = f, size
}

// Reset empties s, and keeps a little memory.
func (s *Set) Reset() {
	s.Values.Reset()
	if s.held > largeSet {
		Hold(s.frame, -s.held)
		if s.held <= pooledSet {
			idleSets.Put(&Set{Values: s.Values, slots: s.slots})
		}
		*s = Set{}
	}
	clear(s.slots)
}
