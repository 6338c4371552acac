package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/paths"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/sweep"
)

func (c *compiler) sweep(e *ir.Sweep) frame.Expr {
	c.shares = true
	if e.Left == nil {
		tableFor := c.sweepTable(e, func(f *frame.Frame, t *sweep.Table, _ int, nodes []index.Node) { t.AddToTotal(f, nodes, e.Sums) })
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 {
			t, reach := tableFor(f, at.Node)
			return t.Total(reach)
		}}
	}
	left := c.expr(e.Left)
	tableFor := c.sweepTable(e, func(f *frame.Frame, t *sweep.Table, member int, nodes []index.Node) {
		t.AddForComparison(f, member, nodes, e.Op, left.Number != nil)
	})
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool {
		t, reach := tableFor(f, at.Node)
		switch {
		case left.Number != nil:
			return t.MatchesNumber(left.Number(f, at), e.Op, reach)
		case left.Text != nil:
			return t.MatchesText(left.Text(f, at), e.Op, reach)
		}
		return t.MatchesAny(f, left.Nodes(f, at, frame.Unlimited), e.Op, reach)
	}}
}

// noMembers is the table of a node without siblings.
var noMembers sweep.Table

// sweepTable returns a closure that gives the table for a context, and how many of
// its members are on that context's axis. A new table is filled by add.
func (c *compiler) sweepTable(e *ir.Sweep, add func(f *frame.Frame, t *sweep.Table, member int, nodes []index.Node)) func(*frame.Frame, index.Node) (*sweep.Table, int) {
	members, nodesOf := c.steps(e.Members), frame.NodesFunc(contextNode)
	var columns []*plan.Column
	if len(e.Values) > 0 {
		columns = c.newColumns([]*ir.Column{{Steps: e.Values}})
		nodesOf = column(columns[0]).Nodes
	}
	build := func(f *frame.Frame, t *sweep.Table, scope []index.Node) {
		f.Report.Enter()
		set := paths.Follow(f, members, scope, plan.Everything).Nodes
		paths.FillColumns(f, columns, set)
		order := t.Arrange(f, e.Axis, set)
		mark := f.Mark()
		for i, member := range order {
			add(f, t, i, nodesOf(f, frame.Focus{Node: member}, frame.Unlimited))
			f.Release(mark)
			f.Work(1)
		}
		plan.DropCells(f, columns)
		f.Report.Leave()
	}
	local := frame.NewLocal[byAnchor[sweep.Table, *sweep.Table]](c.layout)
	return func(f *frame.Frame, context index.Node) (*sweep.Table, int) {
		mark, t := f.Mark(), &noMembers
		if scope, depth, ok := sweep.Scope(f, e.Axis, context); ok {
			t = local.Get(f).get(scope[0].Pre(), depth)
			if !t.IsBuilt() {
				build(f, t, scope)
			}
		}
		f.Release(mark)
		return t, t.Reach(f, context)
	}
}
