package plan

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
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
}

// Cells are the nodes of a column for some candidates, each of which has a row.
// They are scratch memory. The zero value has no rows.
type Cells struct {
	candidates []index.Node
	nodes      *[]index.Node
	spans      []int32 // for each row: where its cell starts and ends in nodes, or -1
	row        int     // the last that was asked for; candidates are asked about nearly in order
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
// candidates, of which none contains another.
func (c *Cells) Fill(group, nodes []index.Node) {
	at, row, base := 0, 0, len(*c.nodes)
	*c.nodes = append(*c.nodes, nodes...)
	for i, candidate := range group {
		end := len(nodes)
		if i+1 < len(group) {
			end = at
			if end < len(nodes) && nodes[end] < group[i+1] { // most cells have one node or none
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

// Firsts returns the first node of the cell of each of at most 64 candidates.
// It has a bit in present for each that has one, and in unfilled for each without
// a cell. The root stands in for those.
func (c *Cells) Firsts(f *frame.Frame, candidates []index.Node) (firsts []index.Node, present, unfilled uint64) {
	firsts = f.Nodes(len(candidates))
	clear(firsts)
	for i, candidate := range candidates {
		if cell, filled := c.Of(candidate); !filled {
			unfilled |= 1 << i
		} else if len(cell) > 0 {
			firsts[i], present = cell[0], present|1<<i
		}
	}
	return firsts, present, unfilled
}

// DropCells empties columns, before their scratch memory is released.
func DropCells(f *frame.Frame, columns []*Column) {
	for _, column := range columns {
		*column.Cells.Get(f) = Cells{}
	}
}
