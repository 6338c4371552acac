package compile

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/paths"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/sweep"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

func (c *compiler) sweep(e *ir.Sweep) frame.Expr {
	c.shares = true
	from := c.expr(e.From).Nodes
	if e.Left == nil {
		tableFor := c.sweepTable(e, func(f *frame.Frame, t *sweep.Table, _ int, nodes []index.Node) { t.AddToTotal(f, nodes, e.Sums) })
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) (total float64) {
			for _, context := range from(f, at, 1) {
				t, reach := tableFor(f, context)
				total = t.Total(reach)
			}
			return total
		}}
	}
	left := c.expr(e.Left)
	tableFor := c.sweepTable(e, func(f *frame.Frame, t *sweep.Table, member int, nodes []index.Node) {
		t.AddForComparison(f, member, nodes, e.Op, left.Number != nil)
	})
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool {
		var matches func(t *sweep.Table, reach int) bool
		switch {
		case left.Number != nil:
			x := left.Number(f, at)
			matches = func(t *sweep.Table, reach int) bool { return t.MatchesNumber(x, e.Op, reach) }
		case left.Text != nil:
			text := left.Text(f, at)
			matches = func(t *sweep.Table, reach int) bool { return t.MatchesText(text, e.Op, reach) }
		default:
			nodes := left.Nodes(f, at, frame.Unlimited)
			matches = func(t *sweep.Table, reach int) bool { return t.MatchesAny(f, nodes, e.Op, reach) }
		}
		for _, context := range from(f, at, frame.Unlimited) {
			f.Work(1)
			if t, reach := tableFor(f, context); reach > 0 && matches(t, reach) {
				return true
			}
		}
		return false
	}}
}

// noMembers is the table of a node without siblings.
var noMembers sweep.Table

// sweepTable returns a closure that gives the table for a context, and how many of
// its members are on that context's axis. The table is filled that far by add.
func (c *compiler) sweepTable(e *ir.Sweep, add func(f *frame.Frame, t *sweep.Table, member int, nodes []index.Node)) func(*frame.Frame, index.Node) (*sweep.Table, int) {
	members, nodesOf := c.steps(e.Members), frame.NodesFunc(contextNode)
	var columns []*plan.Column
	if len(e.Values) > 0 {
		columns = c.newColumns([]*ir.Column{{Steps: e.Values}})
		nodesOf = column(columns[0]).Nodes
	}
	fill := func(f *frame.Frame, t *sweep.Table, missing []index.Node, first int) {
		if len(missing) >= values.MinBatch {
			paths.FillColumns(f, columns, nodeset.Sort(f, append(f.Nodes(len(missing))[:0], missing...)))
		}
		mark := f.Mark()
		for i, member := range missing {
			add(f, t, first+i, nodesOf(f, frame.Focus{Node: member}, frame.Unlimited))
			f.Release(mark)
			f.Work(1)
		}
		plan.DropCells(f, columns)
	}
	local := frame.NewLocalFor[byAnchor[sweep.Table, *sweep.Table]](c.layout, ir.PartsOf(slices.Concat(e.Members, e.Values))...)
	return func(f *frame.Frame, context index.Node) (t *sweep.Table, reach int) {
		mark := f.Mark()
		scope, depth, ok := sweep.Scope(f, e.Axis, context)
		if !ok {
			return &noMembers, 0
		}
		f.Report.Enter()
		t = local.Get(f).get(f, scope[0].Pre(), depth)
		if !t.IsBuilt() {
			t.Arrange(f, e.Axis, paths.Follow(f, members, scope, plan.Everything).Nodes)
		}
		reach = t.Reach(f, context)
		if missing, first := t.Missing(reach); missing != nil {
			fill(f, t, missing, first)
		}
		f.Report.Leave()
		f.Release(mark)
		return t, reach
	}
}
