package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/join"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// A joinState is the table of an [ir.Join], and what was spent without it.
type joinState struct {
	join.Table
	node           index.Node // the context of the members, if they depend on one
	spent, members int
}

// Reset keeps a little memory.
func (s *joinState) Reset() {
	s.Table.Reset()
	s.spent, s.members = 0, 0
}

// plainCost is the members that go into a table in the time that a look-up by value takes.
const plainCost = 32

// join runs the plain path until that has cost, or is about to cost, as much as the table
// will. So a short loop does not read all the members, and a long one takes twice the best time at most.
func (c *compiler) join(e *ir.Join) frame.NodesFunc {
	var members, plain frame.Expr
	key := &join.Key{Numeric: ir.StaticOf(e.Key).Kinds == sequence.Number || ir.StaticOf(e.Probe).Kinds == sequence.Number}
	c.within(false, func() { members = c.expr(e.Members) })
	c.within(true, func() {
		key.Columns = c.newColumns(e.Columns)
		key.Expr = c.expr(e.Key)
	})
	if e.Plain != nil {
		plain = c.expr(e.Plain)
	}
	probe, count := c.expr(e.Probe), members.Counter()
	local, onNode := frame.NewLocalFor[joinState](c.layout, e.Members, e.Key), !ir.DepsOf(e.Members).Constant()
	return func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
		s := local.Get(f)
		if onNode && s.node != at.Node {
			s.Reset()
			s.node = at.Node
		}
		if s.IsBuilt() {
			return s.Find(f, &probe, at)
		}
		if plain.Nodes != nil && f.Use(technique.LookUp) {
			if s.spent > 0 && s.members == 0 {
				s.members = int(count(f, at))
			}
			if s.spent == 0 || s.spent+plainCost*f.Ahead <= s.members {
				visited := f.Visited
				nodes := plain.Nodes(f, at, limit)
				s.spent += plainCost + f.Visited - visited
				return nodes
			}
		}
		mark := f.Mark()
		s.Build(f, key, members.Nodes(f, at, frame.Unlimited))
		f.Release(mark)
		if f.Report != nil && f.Report.IsNew(e, "hash join") {
			f.Report.AddLine("hash join", ir.Format(e.Members)+" by "+ir.Format(e.Key))
		}
		return s.Find(f, &probe, at)
	}
}
