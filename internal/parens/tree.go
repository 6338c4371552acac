// Package parens navigates a tree stored as balanced parentheses.
//
// A node is its number in preorder. Bit 1 opens a node and bit 0 closes one.
// The excess at a position, opened minus closed before it, is the depth of a
// node that opens there, so node n at depth d opens at position 2n-d. Callers
// that know a depth therefore need neither rank nor select, and every move is
// a search for the nearest position whose excess is at most some depth. A
// range min-max directory (Sadakane and Navarro) answers that in logarithmic
// time; a tree of a few words does without one.
//
// On inconsistent input the methods may panic with a bounds error or return
// nonsense, but they always return.
package parens

import (
	"encoding/binary"
	"math/bits"
)

// A Tree reads the parentheses and their directory in place.
type Tree struct {
	words []byte
	directory
}

// Size returns the bytes that the parentheses of a tree take.
func Size(nodes int) int { return (2*nodes + 63) / 64 * 8 }

// Reset points t at a tree. dir is empty or of DirectorySize(nodes).
func (t *Tree) Reset(words, dir []byte, nodes int) {
	t.words = words
	t.readDirectory(dir, nodes)
}

func (t *Tree) word(i int) uint64 { return binary.LittleEndian.Uint64(t.words[8*i:]) }

// Opens reports whether the parenthesis at position p is an opening one.
func (t *Tree) Opens(p int) bool { return t.words[p>>3]>>(p&7)&1 == 1 }

// Words are the parentheses alone, which a loop can keep in registers.
type Words []byte

// Words returns those of t.
func (t *Tree) Words() Words { return t.words }

// From returns at least nine parentheses from position p on, the first in the lowest bit.
func (w Words) From(p int) uint {
	at := p >> 3
	if at+2 > len(w) {
		return uint(w[at]) >> (p & 7)
	}
	return uint(binary.LittleEndian.Uint16(w[at:at+2])) >> (p & 7)
}

// Fetch reads the memory that moves from node n start with. Doing so for many
// nodes in a row lets their cache misses overlap. The result means nothing.
func (t *Tree) Fetch(n int) byte {
	if t.levels == 0 {
		return 0
	}
	return t.words[n/4] + t.depths[n/sampleEvery*2] + t.mins[0][n/32*2]
}

// FetchSubtree is for parentheses that are not all there, beside a directory that is.
// It has fetch make sure of the bytes from..to-1 that moves within the subtree of node n read.
func (t *Tree) FetchSubtree(n int, fetch func(from, to int)) {
	if t.levels == 0 {
		fetch(0, len(t.words))
		return
	}
	// Node n opens after the sampled node before it, and by position 2n.
	start := (2*(n-n%sampleEvery) - entry(t.depths, n/sampleEvery)) >> 6
	fetch(8*start, 8*(2*n>>6+2))
	depth := t.Depth(n)
	p := 2*n - depth + 1
	if fallBy(dropLow(t.word(p>>6), p), 1) == 0 {
		fetch(p>>3, 8*(t.nextAtMost(p>>6+1, depth)+2))
	}
}

// depthByWords is Depth in portable code.
func (t *Tree) depthByWords(n int) int {
	p, skip := 0, n
	if t.levels > 0 {
		skip = n % sampleEvery
		p = 2*(n-skip) - entry(t.depths, n/sampleEvery)
	}
	i := p >> 6
	w := t.word(i) >> (p & 63) << (p & 63)
	for ones := bits.OnesCount64(w); skip >= ones; ones = bits.OnesCount64(w) {
		skip -= ones
		i++
		w = t.word(i)
	}
	return 2*n - i<<6 - selectOne(w, skip)
}

// IsLeaf reports whether node n, at the given depth, has no children.
func (t *Tree) IsLeaf(n, depth int) bool { return !t.Opens(2*n - depth + 1) }

// findCloseByWords is FindClose in portable code.
func (t *Tree) findCloseByWords(n, depth, level int) int {
	p := 2*n - depth + 1
	i := p >> 6
	drop := depth + 1 - level
	if t.levels == 0 || entry(t.mins[0], i) <= level {
		w := dropLow(t.word(i), p)
		if taken := fallBy(w, drop); taken > 0 {
			return (p + taken + level) >> 1
		}
		drop += change(w) - p&63
	}
	if t.levels > 0 {
		i = t.nextAtMost(i+1, level)
		return (i<<6 + fallBy(t.word(i), t.excess(i)-level) + level) >> 1
	}
	for i++; ; i++ {
		if taken := fallBy(t.word(i), drop); taken > 0 {
			return (i<<6 + taken + level) >> 1
		}
		drop += change(t.word(i))
	}
}

// ancestorByWords is Ancestor in portable code.
func (t *Tree) ancestorByWords(n, depth, level int) int {
	p := 2*n - depth
	i := (p - 1) >> 6
	drop := depth - level
	if t.levels == 0 || entry(t.mins[0], i) <= level {
		w := dropLow(mirror(t.word(i)), -p)
		if taken := fallBy(w, drop); taken > 0 {
			return (p - taken + level) >> 1
		}
		drop += change(w) - -p&63
	}
	if t.levels > 0 {
		i = t.previousAtMost(i-1, level)
		return ((i+1)<<6 - fallBy(mirror(t.word(i)), t.excess(i+1)-level) + level) >> 1
	}
	for i--; ; i-- {
		w := mirror(t.word(i))
		if taken := fallBy(w, drop); taken > 0 {
			return ((i+1)<<6 - taken + level) >> 1
		}
		drop += change(w)
	}
}

// CommonDepth returns the depth of the lowest common ancestor-or-self of the
// nodes a < b, which are at the given depths.
func (t *Tree) CommonDepth(a, aDepth, b, bDepth int) int {
	p, stop := 2*a-aDepth+1, 2*b-bDepth
	excess := aDepth + 1
	lowest := excess
	for p < stop {
		if i, last := p>>6, stop>>6; t.levels > 0 && p&63 == 0 && i < last {
			lowest = min(lowest, t.lowest(i, last))
			p, excess = last<<6, t.excess(last)
			continue
		}
		taken := min(64-p&63, stop-p)
		w := t.word(p>>6)>>(p&63) | ^uint64(0)<<taken
		lowest = min(lowest, excess-deepest(w))
		excess += change(w) - (64 - taken)
		p += taken
	}
	return lowest - 1
}

// LeftDepth returns how many nodes open directly after n, each the first child
// of the one before. n is at the given depth.
func (t *Tree) LeftDepth(n, depth int) int {
	start := 2*n - depth + 1
	for p := start; ; p += 64 - p&63 {
		if closes := ^t.word(p>>6) >> (p & 63); closes != 0 {
			return p + bits.TrailingZeros64(closes) - start
		}
	}
}

// A Writer collects the parentheses of a tree.
type Writer struct {
	words   []byte
	pending uint64
	used    uint
}

// Open writes an opening parenthesis.
func (w *Writer) Open() {
	w.pending |= 1 << (w.used & 63)
	w.Close()
}

// Close writes a closing parenthesis.
func (w *Writer) Close() {
	if w.used++; w.used == 64 {
		w.flush()
	}
}

func (w *Writer) flush() {
	w.words = binary.LittleEndian.AppendUint64(w.words, w.pending)
	w.pending, w.used = 0, 0
}

// Finish returns the parentheses, padded with zeros to whole words.
func (w *Writer) Finish() []byte {
	if w.used > 0 {
		w.flush()
	}
	return w.words
}

// Reset empties w and keeps its memory.
func (w *Writer) Reset() { *w = Writer{words: w.words[:0]} }
