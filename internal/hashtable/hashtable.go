// Package hashtable finds values by a hash of keys that it does not hold.
//
// It serves the tables of names, where the value leads to its key anyway. At a
// million names, a Go map takes two to five times the memory, and misses the
// cache for every key each time that it grows. This table probes linearly, and
// keeps its slots in order of hash, so it grows in one sequential pass.
package hashtable

import "hash/maphash"

// firstSlots holds the vocabulary of a small document.
const firstSlots = 64

// seed keeps a document from choosing names that collide.
var seed = maphash.MakeSeed()

// A Hash is the hash of a key.
type Hash uint32

// Bytes returns the hash of key.
func Bytes(key []byte) Hash { return Hash(maphash.Bytes(seed, key)) }

// String returns what Bytes does for the same text.
func String(key string) Hash { return Hash(maphash.String(seed, key)) }

// With returns the hash of a key that consists of h's and a number.
func (h Hash) With(n uint32) Hash { return Hash(maphash.Comparable(seed, uint64(h)<<32|uint64(n))) }

// A Table holds values of type V. The zero Table is empty.
type Table[V any] struct {
	hashes []Hash // odd, or 0 in a free slot
	values []V
	count  int
}

// Len returns the number of values.
func (t *Table[V]) Len() int { return t.count }

// Clear empties t and keeps its memory.
func (t *Table[V]) Clear() {
	clear(t.hashes)
	clear(t.values)
	t.count = 0
}

func (t *Table[V]) home(h Hash) int { return int(uint64(h) * uint64(len(t.hashes)) >> 32) }

func (t *Table[V]) next(slot int) int { return (slot + 1) & (len(t.hashes) - 1) }

// Find returns the value that was added under h and that matches, or the zero V.
func (t *Table[V]) Find(h Hash, matches func(V) bool) (none V) {
	if t.count == 0 {
		return none
	}
	h |= 1
	for slot := t.home(h); t.hashes[slot] != 0; slot = t.next(slot) {
		if t.hashes[slot] == h && matches(t.values[slot]) {
			return t.values[slot]
		}
	}
	return none
}

// Add adds a value whose key is not in t.
func (t *Table[V]) Add(h Hash, value V) {
	if t.count >= len(t.hashes)/4*3 {
		t.grow()
	}
	t.put(h|1, value)
	t.count++
}

func (t *Table[V]) put(h Hash, value V) {
	slot := t.home(h)
	for t.hashes[slot] != 0 {
		slot = t.next(slot)
	}
	t.hashes[slot], t.values[slot] = h, value
}

func (t *Table[V]) grow() {
	hashes, values := t.hashes, t.values
	size := max(firstSlots, 2*len(hashes))
	t.hashes, t.values = make([]Hash, size), make([]V, size)
	for slot, h := range hashes {
		if h != 0 {
			t.put(h, values[slot])
		}
	}
}
