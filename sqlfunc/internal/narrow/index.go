package narrow

import (
	"cmp"
	"slices"
	"sort"
)

// An Index has the rows of a column by their keys, for the inner loop of a join.
// The zero value is empty.
type Index struct {
	// Chains of the rows that have the same word or integer, from the last one back.
	chains   map[chainKey]chain
	previous []uint32
	// These are sorted when they are first searched. Integers are needed only for a REAL operand.
	reals, integers numbers
	anything        []uint32
}

type chainKey struct {
	class, exact int64
}

type chain struct{ last, length uint32 }

type numbers struct {
	entries []entry
	sorted  bool
}

type entry struct {
	number float64
	row    uint32
}

// Len returns the number of rows.
func (x *Index) Len() int { return len(x.previous) }

// Add adds the next row.
func (x *Index) Add(k Key) {
	row, previous := uint32(x.Len()), uint32(0)
	switch k.class {
	case fraction:
		x.reals = numbers{entries: append(x.reals.entries, entry{k.number, row})}
	case anything:
		x.anything = append(x.anything, row)
	case integer:
		x.integers = numbers{entries: append(x.integers.entries, entry{k.number, row})}
	}
	if k.class == word || k.class == integer {
		if x.chains == nil {
			x.chains = map[chainKey]chain{}
		}
		key := chainKey{int64(k.class), k.exact}
		c := x.chains[key]
		previous, x.chains[key] = c.last, chain{row, c.length + 1}
	}
	x.previous = append(x.previous, previous)
}

// near returns the entries that a number may equal.
func (n *numbers) near(k Key) []entry {
	low, high, ok := k.Bounds()
	if !ok {
		return nil
	}
	if !n.sorted {
		slices.SortFunc(n.entries, func(a, b entry) int { return cmp.Compare(a.number, b.number) })
		n.sorted = true
	}
	rest := n.entries[sort.Search(len(n.entries), func(i int) bool { return n.entries[i].number >= low }):]
	return rest[:sort.Search(len(rest), func(i int) bool { return rest[i].number > high })]
}

// A Match is the rows that may equal an operand.
type Match struct {
	index *Index
	all   bool
	chain chain
	near  [2][]entry
	extra []uint32
}

// Find takes constant time for a word, and logarithmic time for a number.
func (x *Index) Find(k Key) Match {
	m := Match{index: x, all: k.class == anything}
	if k.class == anything || k.class == nothing {
		return m
	}
	m.extra, m.near[0] = x.anything, x.reals.near(k)
	if k.class == fraction {
		m.near[1] = x.integers.near(k)
	} else {
		m.chain = x.chains[chainKey{int64(k.class), k.exact}]
	}
	return m
}

// Len returns the number of rows.
func (m *Match) Len() int {
	if m.all {
		return m.index.Len()
	}
	return int(m.chain.length) + len(m.near[0]) + len(m.near[1]) + len(m.extra)
}

// Rows returns the rows in order, in the memory of buffer.
func (m *Match) Rows(buffer []uint32) []uint32 {
	rows := buffer[:0]
	if m.all {
		for row := range m.index.Len() {
			rows = append(rows, uint32(row))
		}
		return rows
	}
	for row := m.chain.last; len(rows) < int(m.chain.length); row = m.index.previous[row] {
		rows = append(rows, row)
	}
	slices.Reverse(rows)
	for _, entries := range m.near {
		for _, e := range entries {
			rows = append(rows, e.row)
		}
	}
	rows = append(rows, m.extra...)
	if len(rows) > int(m.chain.length) {
		slices.Sort(rows)
	}
	return rows
}
