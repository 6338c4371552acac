package plan

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
)

// A Column is a downward path in a check.
//
// The check in //item[count(mailbox/mail) > 5] runs a node at a time, but its path
// need not. If none of the candidates contains another, the path can be followed
// from all of them at once; the cell of each is then the stretch of the result
// between it and the next candidate.
type Column struct {
	Steps []*Step
	Cells frame.Slot[Cells]
}

// Cells are the nodes of a column for some candidates. The zero value is a
// column that has not been fetched.
type Cells struct {
	Candidates, Nodes []index.Node
	// Where the last cell that was asked for starts, and the next candidate.
	// Candidates are asked about nearly in order.
	from, next int
}

// Fetched reports whether there are cells to ask for.
func (c *Cells) Fetched() bool { return c.Candidates != nil }

// Of returns the nodes of one candidate.
func (c *Cells) Of(candidate index.Node) []index.Node {
	if c.next > 0 && c.Candidates[c.next-1] > candidate {
		c.from, c.next = nodeset.Rank(c.Nodes, candidate), nodeset.Rank(c.Candidates, candidate)
	}
	c.from, c.next = nodeset.Seek(c.Nodes, candidate, c.from), nodeset.Seek(c.Candidates, candidate+1, c.next)
	if c.next == len(c.Candidates) {
		return c.Nodes[c.from:]
	}
	return c.Nodes[c.from:nodeset.Seek(c.Nodes, c.Candidates[c.next], c.from)]
}

// Firsts returns the first node of each of at most 64 candidates, or the root
// where present has no bit for one.
func (c *Cells) Firsts(f *frame.Frame, candidates []index.Node) (firsts []index.Node, present uint64) {
	firsts = f.Nodes(len(candidates))
	clear(firsts)
	if len(c.Nodes) == 0 {
		return firsts, 0
	}
	for i, candidate := range candidates {
		if cell := c.Of(candidate); len(cell) > 0 {
			firsts[i], present = cell[0], present|1<<i
		}
	}
	return firsts, present
}
