package engine

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
)

// Sets of parts, and the way between them and plain node sets.

func wordsFor(bits int) int { return (bits + 63) / 64 }

// A gathering collects nodes of one path.
type gathering struct {
	part
	size  int // of the path
	whole bool
}

func (m *machine) newGathering(path index.Path) gathering {
	return gathering{part: part{path: path}, size: m.Doc.PathCount(path)}
}

func (g *gathering) bits(m *machine) []uint64 {
	if g.mask == nil {
		g.mask = m.zeroWords(wordsFor(g.size))
	}
	return g.mask
}

func (g *gathering) add(m *machine, place int) { g.bits(m)[place>>6] |= 1 << (place & 63) }

// setBits sets the bits from..to-1.
func setBits(mask []uint64, from, to int) {
	for ; from < to; from = (from | 63) + 1 {
		mask[from>>6] |= ^uint64(0) >> max(64-(to-from), 0) << (from & 63)
	}
}

// spread turns a bit for each node of a part, whose mask is given, into a mask of its path.
func (m *machine) spread(dense, mask []uint64) []uint64 {
	if mask == nil {
		return dense
	}
	out, k := m.zeroWords(len(mask)), int32(0)
	for i, word := range mask {
		for ; word != 0; word, k = word&(word-1), k+1 {
			out[i] |= word & -word * hasBit(dense, k)
		}
	}
	return out
}

// isNested reports whether some nodes of a set may contain others.
func (m *machine) isNested(set []part) bool {
	for i := 1; i < len(set); i++ {
		if set[i].path < m.Doc.PathEnd(set[i-1].path) {
			return true
		}
	}
	return false
}

// restrictTo drops the nodes that are not in p, a part of the same path.
func (g *gathering) restrictTo(p part) {
	switch {
	case p.mask == nil:
	case g.whole:
		g.whole, g.mask = false, p.mask
	default:
		for i := range g.mask {
			g.mask[i] &= p.mask[i]
		}
	}
}

// appendTo appends what was gathered as a part, unless it is empty.
func (g *gathering) appendTo(set []part) []part {
	switch count := countBits(g.mask); {
	case g.whole || count == g.size:
		return append(set, part{path: g.path})
	case count > 0:
		return append(set, g.part)
	}
	return set
}

func countBits(mask []uint64) int {
	count := 0
	for _, word := range mask {
		count += bits.OnesCount64(word)
	}
	return count
}

func (m *machine) countPart(p part) int {
	if p.mask == nil {
		return m.Doc.PathCount(p.path)
	}
	return countBits(p.mask)
}

func (m *machine) countParts(set []part) int {
	count := 0
	for _, p := range set {
		count += m.countPart(p)
	}
	return count
}

// places yields the places of p's nodes in the list of its path.
func (m *machine) places(p part) iter.Seq[int] {
	return func(yield func(int) bool) {
		size := m.Doc.PathCount(p.path)
		for i := range wordsFor(size) {
			word := ^uint64(0) >> max(64*(i+1)-size, 0)
			if p.mask != nil {
				word = p.mask[i]
			}
			for ; word != 0; word &= word - 1 {
				if !yield(i*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// without returns the nodes of a set that are not in a subset of it.
func (m *machine) without(set, subset []part) []part {
	out := m.parts.take()
	for _, p := range set {
		if len(subset) == 0 || subset[0].path != p.path {
			*out = append(*out, p)
			continue
		}
		if dropped := subset[0].mask; dropped != nil {
			left := m.newGathering(p.path)
			setBits(left.bits(m), 0, left.size)
			for i := range left.mask {
				left.mask[i] &^= dropped[i]
			}
			left.restrictTo(p)
			*out = left.appendTo(*out)
		}
		subset = subset[1:]
	}
	return *out
}

func (m *machine) appendNodesOf(dst []node, p part) []node {
	list, start := m.Doc.PathNodes(p.path), len(dst)
	if p.mask == nil {
		dst = list.AppendTo(dst)
	} else {
		dst = list.AppendChosen(dst, p.mask)
	}
	m.Work(1 + (len(dst)-start)/8)
	return dst
}

func (m *machine) nodesOf(p part) []node {
	out := m.sets.take()
	*out = m.appendNodesOf(*out, p)
	return *out
}

// flatten returns the nodes of a set of parts in document order.
func (m *machine) flatten(set []part) []node {
	out, count := m.sets.take(), m.countParts(set)
	if count > m.Doc.Len() {
		index.Inconsistent("summary")
	}
	*out = slices.Grow(*out, count)
	m.Visited += count
	if labels := m.wholeLabel(set, count); labels != nil {
		m.Doc.Tree()
		*out = m.Doc.Tree().AppendLabelled(*out, labels, 0, m.Doc.Len())
		return *out
	}
	sorted := true
	for _, p := range set {
		start := len(*out)
		*out = m.appendNodesOf(*out, p)
		sorted = sorted && (start == 0 || (*out)[start-1] < (*out)[start])
	}
	if sorted {
		return *out
	}
	return m.ordered(*out)
}

// wholeLabel returns the label of a set that has all the nodes of that label,
// on so many paths that a scan of the labels costs less than merging their lists.
func (m *machine) wholeLabel(set []part, count int) *index.LabelSet {
	const labelsPerNode = 128 // scanned in the time that it takes to merge one node
	d := m.Doc
	if len(set) < 2 || count*labelsPerNode < d.Len() {
		return nil
	}
	label := d.PathLabel(set[0].path)
	if d.LabelCount(label) != count || slices.ContainsFunc(set, func(p part) bool { return d.PathLabel(p.path) != label }) || d.Labels() > 256 {
		return nil
	}
	m.oneLabel = index.LabelSet{}
	d.Include(&m.oneLabel, label)
	return &m.oneLabel
}

// firstOf returns the first node of a set of parts, if any.
func (m *machine) firstOf(set []part) []node {
	if len(set) == 0 {
		return nil
	}
	first := m.Doc.Len()
	for _, p := range set {
		list := m.Doc.PathNodes(p.path)
		for place := range m.places(p) {
			first = min(first, list.At(place))
			break
		}
	}
	m.Visit(1)
	return m.singleton(index.NodeAt(first))
}

// viaNodes narrows a set of parts by a function on plain node sets.
func (m *machine) viaNodes(set []part, narrow func([]node) []node) []part {
	mark := m.sets.used
	m.Doc.Tree()
	set = m.partsAmong(set, narrow(m.flatten(set)))
	m.sets.used = mark
	return set
}

// partsAmong returns the nodes of a set of parts that are in a plain set.
func (m *machine) partsAmong(set []part, nodes []node) []part {
	out := m.parts.take()
	for _, p := range set {
		list, found := m.Doc.PathNodes(p.path), m.newGathering(p.path)
		near := nodes[rank(nodes, index.NodeAt(list.At(0))):rank(nodes, index.NodeAt(list.At(list.Len()-1)+1))]
		if len(near)*seekCost < list.Len() {
			place := 0
			for _, n := range near {
				if place = list.Rank(n.Pre(), place); place < list.Len() && list.At(place) == n.Pre() {
					found.add(m, place)
				}
			}
			m.Work(len(near))
		} else if len(near) > 0 {
			mark, at := m.sets.used, 0
			for place, n := range m.nodesOf(part{path: p.path}) {
				if at = seek(near, n, at); at < len(near) && near[at] == n {
					found.add(m, place)
				}
			}
			m.sets.used = mark
		}
		found.restrictTo(p)
		*out = found.appendTo(*out)
	}
	return *out
}
