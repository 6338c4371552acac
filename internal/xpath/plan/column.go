package plan

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// A Column is a downward path in a check, or in the query of a batch.
//
// The check in //item[count(mailbox/mail) > 5] runs a node at a time, but its path
// need not. If none of the candidates contains another, the path can be followed
// from all of them at once; the cell of each is then the stretch of the result
// between it and the next candidate.
type Column struct {
	Steps []*Step
	Cells frame.Slot[Cells]
	// OnlyFirst says that a cell may lack any node but its first.
	OnlyFirst bool
}

// EndsInFirstChild reports whether the last step needs only one child of each node, and the summary cannot take it.
func (c *Column) EndsInFirstChild() bool {
	last := c.Steps[len(c.Steps)-1]
	return c.OnlyFirst && last.IsPlainChild() && !last.OnSummary
}

// Cells are the nodes of a column for some candidates, each of which has a row.
// They are scratch memory. The zero value has no rows.
type Cells struct {
	candidates []index.Node
	nodes      *[]index.Node
	spans      []int32 // for each row: where its cell starts and ends in nodes, or -1
	depth      int
	row        int // the last that was asked for; candidates are asked about nearly in order
}

// NewCells returns rows for a set of candidates, none of which has its cell yet.
func NewCells(f *frame.Frame, candidates []index.Node) Cells {
	c := Cells{candidates: candidates, nodes: f.NodeBuffer(), spans: f.Ints(2 * len(candidates))}
	for i := range c.spans {
		c.spans[i] = -1
	}
	return c
}

// Fill shares out the nodes that the column leads to from a group of the
// candidates, of which none contains another. depth is that of all the nodes, or
// values.UnknownDepth.
func (c *Cells) Fill(group, nodes []index.Node, depth int) {
	at, row, base := 0, 0, len(*c.nodes)
	if base > 0 && depth != c.depth {
		depth = values.UnknownDepth
	}
	c.depth = depth
	*c.nodes = append(*c.nodes, nodes...)
	for i, candidate := range group {
		end := len(nodes)
		if i+1 < len(group) {
			end = at
			if end < len(nodes) { // most cells have one node or none
				end += nodeset.OneIf(nodes[end] < group[i+1])
			}
			if end < len(nodes) && nodes[end] < group[i+1] {
				end = nodeset.Seek(nodes, group[i+1], end+1)
			}
		}
		if c.candidates[row] != candidate {
			row = nodeset.Seek(c.candidates, candidate, row)
		}
		c.spans[2*row], c.spans[2*row+1] = int32(base+at), int32(base+end)
		at, row = end, row+1
	}
}

// Of returns the cell of one candidate, if it has been filled.
func (c *Cells) Of(candidate index.Node) (cell []index.Node, filled bool) {
	if next := c.row + 1; next < len(c.candidates) && c.candidates[next] == candidate {
		c.row = next
	} else if len(c.candidates) == 0 {
		return nil, false
	} else if c.candidates[c.row] != candidate {
		c.row = nodeset.Rank(c.candidates, candidate)
	}
	from, to := c.spans[2*c.row], c.spans[2*c.row+1]
	if from < 0 {
		return nil, false
	}
	return (*c.nodes)[from:to], true
}

// Firsts returns the first node in the cell of each of at most 64 neighbouring
// candidates that has a bit in present. It reports false unless all are filled.
func (c *Cells) Firsts(f *frame.Frame, candidates []index.Node) (firsts []index.Node, present uint64, filled bool) {
	if _, filled := c.Of(candidates[0]); !filled {
		return nil, 0, false
	}
	firsts, spans, nodes, k := f.Nodes(len(candidates)), c.spans[2*c.row:], *c.nodes, 0
	for i := range candidates {
		from, to := spans[2*i], spans[2*i+1]
		if from < 0 {
			return nil, 0, false
		}
		if from < to {
			firsts[k], present, k = nodes[from], present|1<<i, k+1
		}
	}
	c.row += len(candidates) - 1
	return firsts[:k], present, true
}

// Depth returns the depth of all the nodes in the cells, or values.UnknownDepth.
func (c *Cells) Depth() int { return c.depth }

// DepthBelow returns the depth of the nodes that downward steps lead to from a depth, or values.UnknownDepth.
func DepthBelow(steps []*Step, depth int) int {
	for _, s := range steps {
		switch s.Axis {
		case syntax.Child:
			depth++
		case syntax.Descendant, syntax.DescendantOrSelf:
			return values.UnknownDepth
		}
	}
	return depth
}

// DropCells empties columns, before their scratch memory is released.
func DropCells(f *frame.Frame, columns []*Column) {
	for _, column := range columns {
		*column.Cells.Get(f) = Cells{}
	}
}
