package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/join"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// A joinState is the tables of an [ir.Join], and what was spent without it.
type joinState struct {
	tables         []join.Table // by equality
	node           index.Node   // the context of the members, if they depend on one
	spent, members int
}

// Reset keeps a little memory.
func (s *joinState) Reset() {
	for i := range s.tables {
		s.tables[i].Reset()
	}
	s.spent, s.members = 0, 0
}

// plainCost returns the members that go into a table in the time that a look-up
// by value takes. That grows a little with them, as its masks have a bit for each.
func plainCost(members int) int { return 32 + members/2048 }

// join runs the plain path until that has cost, or is about to cost, as much as the table
// will. So a short loop does not read all the members, and a long one takes twice the best time at most.
func (c *compiler) join(e *ir.Join) frame.NodesFunc {
	var members, plain frame.Expr
	c.within(false, func() { members = c.expr(e.Members) })
	keys, probes, from := make([]join.Key, len(e.On)), make([]frame.Expr, len(e.On)), []ir.Expr{e.Members}
	for i, on := range e.On {
		keys[i].Numeric = ir.StaticOf(on.Key).Kinds == sequence.Number || ir.StaticOf(on.Probe).Kinds == sequence.Number
		c.within(true, func() {
			keys[i].Columns = c.newColumns(on.Columns)
			keys[i].Expr = c.expr(on.Key)
		})
		probes[i], from = c.expr(on.Probe), append(from, on.Key)
	}
	if e.Plain != nil {
		plain = c.expr(e.Plain)
	}
	count, find := members.Counter(), join.FindAll
	if e.Op == syntax.Or {
		find = join.FindAny
	}
	local, onNode := frame.NewLocalFor[joinState](c.layout, from...), !ir.DepsOf(e.Members).Constant()
	return func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
		s := local.Get(f)
		if onNode && s.node != at.Node {
			s.Reset()
			s.node = at.Node
		}
		if s.tables == nil {
			s.tables = make([]join.Table, len(keys))
		}
		if s.tables[0].IsBuilt() {
			return find(f, s.tables, probes, at)
		}
		if plain.Nodes != nil && f.Use(technique.LookUp) {
			if s.spent > 0 && s.members == 0 {
				s.members = int(count(f, at))
			}
			if s.spent == 0 || s.spent+plainCost(s.members)*f.Ahead <= s.members {
				visited := f.Visited
				nodes := plain.Nodes(f, at, limit)
				s.spent += plainCost(s.members) + f.Visited - visited
				return nodes
			}
		}
		mark := f.Mark()
		all := members.Nodes(f, at, frame.Unlimited)
		for i := range keys {
			s.tables[i].Build(f, &keys[i], all)
		}
		f.Release(mark)
		if f.Report != nil && f.Report.IsNew(e, "hash join") {
			for _, on := range e.On {
				f.Report.AddLine("hash join", ir.Format(e.Members)+" by "+ir.Format(on.Key))
			}
		}
		return find(f, s.tables, probes, at)
	}
}
