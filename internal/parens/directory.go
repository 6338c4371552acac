package parens

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// These three numbers are part of the stored format. Together they make the
// directory about 1.3 bits a node.
const (
	// maxUndirected is the most nodes that go without a directory: eight
	// words, which a plain scan crosses as fast as a directory would.
	maxUndirected = 256
	// sampleEvery puts a node within a word or two of a sampled one.
	sampleEvery = 32
	// fanOut makes a group of minima half a cache line.
	fanOut = 16
)

// maxLevels covers 2^31 nodes.
const maxLevels = 7

type directory struct {
	levels int               // 0 if there is no directory
	depths []byte            // 16 bits: the depth of every sampleEvery-th node
	mins   [maxLevels][]byte // 16 bits: the lowest excess in each word, then in each group of the level below
	rises  []byte            // 8 bits: the excess at the start of each word, less its lowest
}

func entry(column []byte, i int) int { return int(binary.LittleEndian.Uint16(column[2*i:])) }

func groups(n, size int) int { return (n + size - 1) / size }

// DirectorySize returns the bytes that the directory of a tree takes.
func DirectorySize(nodes int) int {
	if nodes <= maxUndirected {
		return 0
	}
	n := Size(nodes) / 8
	size := 2*groups(nodes, sampleEvery) + 3*n
	for n > fanOut {
		n = groups(n, fanOut)
		size += 2 * n
	}
	return size
}

func (d *directory) readDirectory(data []byte, nodes int) {
	if len(data) == 0 {
		if d.levels > 0 {
			*d = directory{}
		}
		return
	}
	take := func(size int) []byte {
		part := data[:size:size]
		data = data[size:]
		return part
	}
	n := Size(nodes) / 8
	*d = directory{levels: 1}
	d.depths = take(2 * groups(nodes, sampleEvery))
	d.rises = take(n)
	d.mins[0] = take(2 * n)
	for ; n > fanOut; d.levels++ {
		n = groups(n, fanOut)
		d.mins[d.levels] = take(2 * n)
	}
}

// BuildDirectory returns the directory of a tree, which is empty for a small one.
func BuildDirectory(words []byte, nodes int) []byte {
	if nodes <= maxUndirected {
		return nil
	}
	data := make([]byte, DirectorySize(nodes))
	var t Tree
	t.Reset(words, data, nodes)
	put := func(column []byte, i, v int) { binary.LittleEndian.PutUint16(column[2*i:], uint16(v)) }

	opened, sampled := 0, 0
	for i := range t.rises {
		w, excess := t.word(i), 2*opened-i<<6
		rise := min(deepest(w), excess) // the padding must not count below zero
		t.rises[i] = uint8(rise)
		put(t.mins[0], i, excess-rise)
		ones := bits.OnesCount64(w)
		for ; sampled < opened+ones; sampled += sampleEvery {
			put(t.depths, sampled/sampleEvery, 2*sampled-i<<6-selectOne(w, sampled-opened))
		}
		opened += ones
	}
	for level := 1; level < t.levels; level++ {
		below := t.mins[level-1]
		for i := range len(t.mins[level]) / 2 {
			put(t.mins[level], i, lowestEntry(below, i*fanOut, min((i+1)*fanOut, len(below)/2)))
		}
	}
	return data
}

// excess returns the excess at the start of word i.
func (d *directory) excess(i int) int { return entry(d.mins[0], i) + int(d.rises[i]) }

// nextAtMost returns the first word from i on in which the excess gets down to target.
func (d *directory) nextAtMost(i, target int) int {
	level := 0
	for entry(d.mins[level], i) > target {
		if i++; i%fanOut == 0 && level+1 < d.levels {
			i /= fanOut
			level++
		}
	}
	for level--; level >= 0; level-- {
		for i *= fanOut; entry(d.mins[level], i) > target; {
			i++
		}
	}
	return i
}

// previousAtMost returns the last word up to i in which the excess gets down to target.
func (d *directory) previousAtMost(i, target int) int {
	level := 0
	for entry(d.mins[level], i) > target {
		if i%fanOut == 0 && level+1 < d.levels {
			i /= fanOut
			level++
		}
		i--
	}
	for level--; level >= 0; level-- {
		for i = i*fanOut + fanOut - 1; entry(d.mins[level], i) > target; {
			i--
		}
	}
	return i
}

// lowest returns the lowest excess in the words from up to but excluding to.
func (d *directory) lowest(from, to int) int {
	lowest := math.MaxInt
	for level := 0; ; level++ {
		first, last := groups(from, fanOut), to/fanOut
		if first >= last || level+1 == d.levels {
			return min(lowest, lowestEntry(d.mins[level], from, to))
		}
		lowest = min(lowest, lowestEntry(d.mins[level], from, first*fanOut), lowestEntry(d.mins[level], last*fanOut, to))
		from, to = first, last
	}
}

func lowestEntry(column []byte, from, to int) int {
	lowest := math.MaxInt
	for i := from; i < to; i++ {
		lowest = min(lowest, entry(column, i))
	}
	return lowest
}
