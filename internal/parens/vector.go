package parens

import "math/bits"

// The moves on a processor with vector code. A search of a word or of the directory, an entry
// at a time, ends at a place that the processor cannot predict in an irregular tree,
// and that costs more than the search. These look at a whole window or group at once.
// Near the ends of the tree, where none fits, the portable code takes over.

const (
	windowSize = 16
	windowBits = 8 * windowSize
	// maxDrop keeps every excess in a window within a signed byte.
	maxDrop = windowBits - 8
)

type (
	// A window is some parentheses.
	window [windowSize]byte
	// A group is neighbouring entries of one level of the directory.
	group [2 * fanOut]byte
)

// hasWindows reports whether the vector code serves t. A tree with a directory is longer than a window.
func (t *Tree) hasWindows() bool { return useVectors && t.levels > 0 }

// Depth returns the depth of node n; the root's is 0.
func (t *Tree) Depth(n int) int {
	if t.hasWindows() {
		skip := n & (sampleEvery - 1)
		p := 2*(n-skip) - entry(t.depths, int(uint(n)/sampleEvery))
		if at := p >> 3; at+windowSize <= len(t.words) {
			if found := selectIn((*window)(t.words[at:]), p&7, skip); found < windowBits {
				return 2*n - at<<3 - found
			}
		}
	}
	return t.depthByWords(n)
}

// FindClose returns the first node after the subtree of n's ancestor-or-self
// at depth level, or the number of nodes. n is at the given depth.
func (t *Tree) FindClose(n, depth, level int) int {
	p, drop := 2*n-depth+1, depth+1-level
	at := p >> 3
	if !t.hasWindows() || at+windowSize > len(t.words) || drop > maxDrop {
		return t.findCloseByWords(n, depth, level)
	}
	if found := fallAfter((*window)(t.words[at:]), p&7, drop); found > 0 {
		return (at<<3 + found + level) >> 1
	}
	return t.findFarClose(n, depth, level)
}

// findFarClose is FindClose where the window after node n has no answer, or does not fit.
func (t *Tree) findFarClose(n, depth, level int) int {
	after := (2*n-depth+1)>>3 + windowSize
	if after >= len(t.words) {
		return t.findCloseByWords(n, depth, level)
	}
	i := t.nextByGroups(after>>3, level)
	if 8*i+windowSize > len(t.words) { // no window starts with the last word
		return (i<<6 + fallBy(t.word(i), t.excess(i)-level) + level) >> 1
	}
	return (i<<6 + fallAfter((*window)(t.words[8*i:]), 0, t.excess(i)-level) + level) >> 1
}

// Ancestor returns n's ancestor at depth level. n is at the given, greater depth.
func (t *Tree) Ancestor(n, depth, level int) int {
	p, drop := 2*n-depth, depth-level
	end := (p + 7) >> 3
	if !t.hasWindows() || end < windowSize || drop > maxDrop {
		return t.ancestorByWords(n, depth, level)
	}
	if found := fallBefore((*window)(t.words[end-windowSize:]), -p&7, drop); found > 0 {
		return (end<<3 - found + level) >> 1
	}
	return t.farAncestor(n, depth, level)
}

// farAncestor is Ancestor where the window before node n has no answer, or does not fit.
func (t *Tree) farAncestor(n, depth, level int) int {
	before := (2*n-depth+7)>>3 - windowSize
	if before <= 0 {
		return t.ancestorByWords(n, depth, level)
	}
	i := t.previousByGroups((before-1)>>3, level)
	if i == 0 { // no window ends with the first word
		return (64 - fallBy(mirror(t.word(0)), t.excess(1)-level) + level) >> 1
	}
	return ((i+1)<<6 - fallBefore((*window)(t.words[8*i-8:]), 0, t.excess(i+1)-level) + level) >> 1
}

// groupAtMost returns a bit for each of up to fanOut entries of a level, from entry i on, that is at most target.
func (d *directory) groupAtMost(level, i, target int) (found uint16) {
	entries := d.mins[level][min(2*i, len(d.mins[level])):]
	if len(entries) >= len(group{}) {
		return atMost((*group)(entries), target)
	}
	for k := range len(entries) / 2 {
		found |= uint16(uint(entry(entries, k)-target-1)>>(bits.UintSize-1)) << k
	}
	return found
}

// nextByGroups is nextAtMost.
func (d *directory) nextByGroups(i, target int) int {
	level, found := 0, d.groupAtMost(0, i, target)
	for found == 0 {
		i, level = i/fanOut+1, level+1
		found = d.groupAtMost(level, i, target)
	}
	for i += bits.TrailingZeros16(found); level > 0; level-- {
		i = i*fanOut + bits.TrailingZeros16(d.groupAtMost(level-1, i*fanOut, target))
	}
	return i
}

// previousByGroups is previousAtMost.
func (d *directory) previousByGroups(i, target int) int {
	level := 0
	for ; ; i, level = i/fanOut-1, level+1 {
		first := max(i+1-fanOut, 0)
		if found := d.groupAtMost(level, first, target) & (1<<(i+1-first) - 1); found != 0 {
			i = first + bits.Len16(found) - 1
			break
		}
	}
	for ; level > 0; level-- {
		i = i*fanOut + bits.Len16(d.groupAtMost(level-1, i*fanOut, target)) - 1
	}
	return i
}
