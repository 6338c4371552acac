package index

import (
	"context"
	"math"
	"slices"
)

// A PathTable is the distinct element and attribute paths of a document, in
// preorder, siblings by first appearance. Each is an XPath that needs no bindings.
type PathTable struct{ rows []pathRow }

type pathRow struct {
	test          string
	parent, count int
}

// Len returns the number of paths.
func (t *PathTable) Len() int { return len(t.rows) - 1 }

// Count returns the number of nodes on path i.
func (t *PathTable) Count(i int) int { return t.rows[i+1].count }

// AppendPath appends the text of path i.
func (t *PathTable) AppendPath(dst []byte, i int) []byte {
	size := 0
	for row := i + 1; row > 0; row = t.rows[row].parent {
		size += 1 + len(t.rows[row].test)
	}
	at := len(dst) + size
	dst = slices.Grow(dst, size)[:at]
	for row := i + 1; row > 0; row = t.rows[row].parent {
		at -= 1 + len(t.rows[row].test)
		dst[at] = '/'
		copy(dst[at+1:], t.rows[row].test)
	}
	return dst
}

// PathTable lists the paths of the whole document. It holds on to nothing of d.
func (d *Doc) PathTable(ctx context.Context) (_ *PathTable, err error) {
	defer Recover(&err)
	poll := func() { Poll(ctx) }
	var trie pathTrie
	if d.HasSummary() {
		d.VerifySummary()
		trie = pathTrie{{}}
		for p := Path(1); int(p) < d.Paths(); p++ {
			trie = append(trie, trieNode{label: d.PathLabel(p), parent: int32(d.PathParent(p)), count: int32(d.PathCount(p))})
		}
	} else {
		d.Need(Structure)
		trie = d.tracePaths(math.MaxInt, poll, func(int, int) {})
	}

	// Paths that differ only in their prefixes are one path to XPath.
	type edge struct {
		parent int32
		test   string
	}
	var names stepNames
	names.reset(d)
	merged, mergedAs, edges := pathTrie{{}}, make([]int32, len(trie)), map[edge]int32{}
	for p := 1; p < len(trie); p++ {
		if p%pollEvery == 0 {
			poll()
		}
		e := edge{mergedAs[trie[p].parent], names.test(d, trie[p].label)}
		if edges[e] == 0 {
			edges[e] = int32(len(merged))
			merged = append(merged, trieNode{label: trie[p].label, parent: e.parent})
		}
		mergedAs[p] = edges[e]
		merged[mergedAs[p]].count += trie[p].count
	}
	number, _, byNumber := merged.preorder()
	table := &PathTable{make([]pathRow, len(merged))}
	for row, p := range byNumber {
		table.rows[row] = pathRow{names.test(d, merged[p].label), number[merged[p].parent], int(merged[p].count)}
	}
	return table, nil
}
