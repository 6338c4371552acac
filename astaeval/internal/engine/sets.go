package engine

import (
	"math/bits"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
)

// Node sets are sorted slices without duplicates.

func (m *machine) anyNamespaceNode(set []node) bool {
	return m.hasNamespaceNodes && slices.ContainsFunc(set, node.IsNamespace)
}

// checkNodeBudget refuses to hold over 128 MB of nodes, unless the document is large enough to explain it.
func (m *machine) checkNodeBudget(nodes int, why string) {
	if most := max(1<<24, 8*m.Doc.Len()); nodes > most {
		fault.Fail(errors.Newf("%w: it would hold over %d nodes at once: %s", syntax.ErrLimit, most, why))
	}
}

// merged returns the union of two sets.
func (m *machine) merged(a, b []node) []node {
	if len(a) == 0 {
		return b
	} else if len(b) == 0 {
		return a
	}
	out := m.sets.sized(len(a) + len(b))
	i, j, k := 0, 0, 0
	for ; i < len(a) && j < len(b); k++ {
		x, y := a[i], b[j]
		out[k] = min(x, y)
		i += oneIf(x <= y)
		j += oneIf(y <= x)
	}
	k += copy(out[k:], a[i:])
	k += copy(out[k:], b[j:])
	m.Work(k / 8)
	return out[:k]
}

// oneIf compiles to no branch.
func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// seek returns the number of nodes of a set that are before n, given that there
// are at least from. It takes time logarithmic in the difference.
func seek(set []node, n node, from int) int {
	step := 1
	for from+step <= len(set) && set[from+step-1] < n {
		from += step
		step *= 2
	}
	for step /= 2; step > 0; step /= 2 {
		if from+step <= len(set) && set[from+step-1] < n {
			from += step
		}
	}
	return from
}

// where returns the nodes of a set that keep accepts, which it is asked about in order.
func (m *machine) where(set []node, keep func(node) bool) []node {
	out, k := m.sets.sized(len(set)), 0
	for _, n := range set {
		m.Work(1)
		out[k] = n
		k += oneIf(keep(n))
	}
	return out[:k]
}

// common returns the nodes of a that are in b or, if wanted is false, that are not.
func (m *machine) common(a, b []node, wanted bool) []node {
	j := 0
	return m.where(a, func(n node) bool {
		j = seek(b, n, j)
		return (j < len(b) && b[j] == n) == wanted
	})
}

// ordered sorts nodes in place and drops duplicates.
func (m *machine) ordered(nodes []node) []node {
	m.Work(len(nodes) / 4)
	if slices.IsSorted(nodes) {
		return slices.Compact(nodes)
	}
	words := m.Doc.Len()/64 + 1
	switch {
	case m.hasNamespaceNodes:
		slices.Sort(nodes)
		return slices.Compact(nodes)
	case len(nodes) < words: // most of a bitmap would be read for nothing
		m.sortKeys(nodes)
		return slices.Compact(nodes)
	}
	if len(m.bitmap) < words {
		m.bitmap = make([]uint64, words)
	}
	bitmap := m.bitmap[:words]
	for _, n := range nodes {
		bitmap[n>>38] |= 1 << (n >> 32 & 63)
	}
	k := 0
	for i, word := range bitmap {
		if word == 0 {
			continue
		}
		for bitmap[i] = 0; word != 0; word &= word - 1 {
			nodes[k] = index.NodeAt(i*64 + bits.TrailingZeros64(word))
			k++
		}
	}
	return nodes[:k]
}

// sortKeys sorts numbers whose low halves are in order already, by a stable
// radix sort on the high halves.
func (m *machine) sortKeys(keys []node) {
	const digit = 11
	if len(keys) < 1<<digit/8 {
		slices.Sort(keys)
		return
	}
	mark := m.sets.used
	from, to := keys, m.sets.sized(len(keys))
	for shift := 32; m.Doc.Len()>>(shift-32) > 0; shift += digit {
		var starts [1 << digit]int32
		for _, key := range from {
			starts[key>>(shift&63)%(1<<digit)]++
		}
		sum := int32(0)
		for i, count := range &starts {
			starts[i], sum = sum, sum+count
		}
		for _, key := range from {
			at := &starts[key>>(shift&63)%(1<<digit)]
			to[*at] = key
			*at++
		}
		from, to = to, from
		m.Work(len(keys) / 8)
	}
	copy(keys, from)
	m.sets.used = mark
}
