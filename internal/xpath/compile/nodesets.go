package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/paths"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/positions"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// The expressions whose value is a node-set.

var nodeZero = []index.Node{0}

func root(f *frame.Frame, _ frame.Focus, _ int) []index.Node {
	if f.Document.Root == 0 {
		return nodeZero
	}
	return nodeset.Of(f, index.NodeAt(f.Document.Root))
}

func contextNode(f *frame.Frame, at frame.Focus, _ int) []index.Node { return nodeset.Of(f, at.Node) }

func path(start frame.NodesFunc, steps []*plan.Step) frame.Expr {
	follow := func(f *frame.Frame, at frame.Focus, want plan.Demand) plan.Result {
		mark, selected := f.Mark(), f.Report.Selected()
		result := paths.Follow(f, steps, start(f, at, frame.Unlimited), want)
		f.Report.SetSelected(selected + result.Count)
		result.Nodes = f.KeepNodes(mark, result.Nodes)
		return result
	}
	return frame.Expr{
		Nodes: func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
			return follow(f, at, plan.Demand{Limit: limit}).Nodes
		},
		Count: func(f *frame.Frame, at frame.Focus) float64 {
			return float64(follow(f, at, plan.Demand{Limit: frame.Unlimited, OnlyCount: true}).Count)
		},
		Any: func(f *frame.Frame, at frame.Focus) bool {
			mark := f.Mark()
			found := follow(f, at, plan.Demand{Limit: 1, AnyOne: true}).Count > 0
			f.Release(mark)
			return found
		},
	}
}

// pathFrom is path, but walks a short one from a single node without a plan, if that happens for many nodes.
func pathFrom(start frame.NodesFunc, steps []*plan.Step) frame.Expr {
	if !steps[0].PerNode || !axes.IsDirect(steps) {
		return path(start, steps)
	}
	return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
		mark, from := f.Mark(), start(f, at, frame.Unlimited)
		if len(from) == 1 && !from[0].IsNamespace() && f.Use(technique.DirectWalk) {
			return f.KeepNodes(mark, axes.Direct(f, steps, from[0].Pre(), limit))
		}
		return f.KeepNodes(mark, paths.Follow(f, steps, from, plan.Demand{Limit: limit}).Nodes)
	}}
}

// relativePath is a path from the context node. One that is asked for at many nodes, and is short, is walked without a plan.
func relativePath(steps []*plan.Step) frame.Expr {
	e := path(contextNode, steps)
	planned := e
	walks := func(f *frame.Frame, at frame.Focus) bool {
		return !at.Node.IsNamespace() && f.Use(technique.DirectWalk)
	}
	switch {
	case !steps[0].PerNode:
	case axes.IsDirect(steps):
		return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
			if walks(f, at) {
				return axes.Direct(f, steps, at.Node.Pre(), limit)
			}
			return planned.Nodes(f, at, limit)
		}}
	case axes.CountsByDepth(steps):
		e.Count = func(f *frame.Frame, at frame.Focus) float64 {
			if walks(f, at) {
				return float64(axes.CountAncestors(f, steps[0], at.Node.Pre()))
			}
			return planned.Count(f, at)
		}
	}
	return e
}

// column takes a cell if that has been filled, and follows the path otherwise.
func column(c *plan.Column) frame.Expr {
	walk := relativePath(c.Steps)
	walk.Count, walk.Any = walk.Counter(), asBoolean(walk)
	return frame.Expr{
		Nodes: func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
			if cell, filled := c.Cells.Get(f).Of(at.Node); filled {
				return cell
			}
			return walk.Nodes(f, at, limit)
		},
		Count: func(f *frame.Frame, at frame.Focus) float64 {
			if cell, filled := c.Cells.Get(f).Of(at.Node); filled {
				return float64(len(cell))
			}
			return walk.Count(f, at)
		},
		Any: func(f *frame.Frame, at frame.Focus) bool {
			if cell, filled := c.Cells.Get(f).Of(at.Node); filled {
				return len(cell) > 0
			}
			return walk.Any(f, at)
		},
	}
}

func (c *compiler) filter(e *ir.Filter) frame.NodesFunc {
	nodes := c.expr(e.X).Nodes
	before := plan.Combine(c.layout, plan.And, c.predicates(e.Predicates.Before))
	positional := c.positionals(e.Predicates.Positional)
	after := plan.Combine(c.layout, plan.And, c.predicates(e.Predicates.After))
	return func(f *frame.Frame, at frame.Focus, _ int) []index.Node {
		mark, limit := f.Mark(), frame.Unlimited
		if before == nil {
			limit = positional[0].Reach(f)
		}
		set := paths.Filter(f, nodes(f, at, limit), before)
		if positional != nil {
			set = positions.InDocumentOrder(f, positional, set)
		}
		return f.KeepNodes(mark, paths.Filter(f, set, after))
	}
}

func (c *compiler) union(e *ir.Union) frame.NodesFunc {
	operands, plans := make([]frame.NodesFunc, len(e.Operands)), make([][]*plan.Step, len(e.Operands))
	fromRoot, fromContext := 0, 0
	for i, operand := range e.Operands {
		start := operand
		if p, ok := operand.(*ir.Path); ok {
			start, plans[i] = p.Start, c.steps(p.Steps)
			operands[i] = path(c.expr(start).Nodes, plans[i]).Nodes
		} else {
			operands[i] = c.expr(operand).Nodes
		}
		_, isRoot := start.(*ir.Root)
		_, isContext := start.(*ir.ContextNode)
		fromRoot, fromContext = fromRoot+nodeset.OneIf(isRoot), fromContext+nodeset.OneIf(isContext)
	}
	apart := merged(operands)
	if max(fromRoot, fromContext) < len(operands) {
		return apart
	}
	together := plan.NewUnion(c.layout, plans)
	if together == nil {
		return apart
	}
	return func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
		start := at.Node
		if fromRoot > 0 {
			start = index.NodeAt(f.Document.Root)
		}
		all, ran := paths.Union(f, together, start, limit)
		if !ran {
			return apart(f, at, limit)
		}
		f.Report.SetSelected(f.Report.Selected() + len(all))
		return all
	}
}

func merged(operands []frame.NodesFunc) frame.NodesFunc {
	return func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
		mark, selected := f.Mark(), f.Report.Selected()
		var all []index.Node
		stopped := false
		for _, operand := range operands {
			nodes := operand(f, at, limit)
			stopped = stopped || len(nodes) == limit
			all = f.KeepNodes(mark, nodeset.Union(f, all, nodes))
		}
		if stopped { // and another operand may have gone on
			all = all[:limit]
		}
		f.Report.SetSelected(selected + len(all))
		return all
	}
}
