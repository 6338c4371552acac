package serialize

import (
	"context"
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/pathtrie"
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

// NewPathTable lists the paths of an ordinary index; see Alone. It holds on to nothing of d.
func NewPathTable(ctx context.Context, d *index.Doc) *PathTable {
	poll := func() { fault.Poll(ctx) }
	var trie pathtrie.Trie
	if d.HasSummary() {
		trie = pathtrie.FromSummary(d)
	} else {
		trie = pathtrie.Trace(d.Tree(), math.MaxInt, poll, func(int, int) {})
	}

	// Paths that differ only in their prefixes are one path to XPath.
	type edge struct {
		parent int32
		test   string
	}
	var names stepNames
	names.reset(d)
	merged, mergedAs, edges := pathtrie.Trie{{}}, make([]int32, len(trie)), map[edge]int32{}
	for p := 1; p < len(trie); p++ {
		if p%fault.PollEvery == 0 {
			poll()
		}
		e := edge{mergedAs[trie[p].Parent], names.test(d, trie[p].Label)}
		if edges[e] == 0 {
			edges[e] = int32(len(merged))
			merged = append(merged, pathtrie.Path{Label: trie[p].Label, Parent: e.parent})
		}
		mergedAs[p] = edges[e]
		merged[mergedAs[p]].Count += trie[p].Count
	}
	number, _, byNumber := merged.Preorder()
	table := &PathTable{make([]pathRow, len(merged))}
	for row, p := range byNumber {
		table.rows[row] = pathRow{names.test(d, merged[p].Label), number[merged[p].Parent], int(merged[p].Count)}
	}
	return table
}
