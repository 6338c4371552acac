package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/paths"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/positions"
)

// The expressions whose value is a node-set.

var rootSet = []index.Node{0}

func root(*frame.Frame, frame.Focus, int) []index.Node { return rootSet }

func contextNode(f *frame.Frame, at frame.Focus, _ int) []index.Node { return nodeset.Of(f, at.Node) }

// A selector gives the result of a path.
type selector func(f *frame.Frame, at frame.Focus, want plan.Demand) plan.Result

func (s selector) expr() frame.Expr {
	return frame.Expr{
		Nodes: func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
			return s(f, at, plan.Demand{Limit: limit}).Nodes
		},
		Count: func(f *frame.Frame, at frame.Focus) float64 {
			return float64(s(f, at, plan.Demand{Limit: frame.Unlimited, OnlyCount: true}).Count)
		},
		Any: func(f *frame.Frame, at frame.Focus) bool {
			mark := f.Mark()
			found := s(f, at, plan.Demand{Limit: 1, AnyOne: true}).Count > 0
			f.Release(mark)
			return found
		},
	}
}

func follow(start frame.NodesFunc, steps []*plan.Step) selector {
	return func(f *frame.Frame, at frame.Focus, want plan.Demand) plan.Result {
		mark, selected := f.Mark(), f.Report.Selected()
		result := paths.Follow(f, steps, start(f, at, frame.Unlimited), want)
		f.Report.SetSelected(selected + result.Count)
		result.Nodes = f.KeepNodes(mark, result.Nodes)
		return result
	}
}

func path(start frame.NodesFunc, steps []*plan.Step) frame.Expr { return follow(start, steps).expr() }

// column takes a cell if its check has fetched the column, and follows the path otherwise.
func column(c *plan.Column) frame.Expr {
	walk := follow(contextNode, c.Steps)
	return selector(func(f *frame.Frame, at frame.Focus, want plan.Demand) plan.Result {
		if cells := c.Cells.Get(f); cells.Fetched() {
			return plan.ResultOf(cells.Of(at.Node))
		}
		return walk(f, at, want)
	}).expr()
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
			start = rootSet[0]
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
		all := operands[0](f, at, limit)
		for _, operand := range operands[1:] {
			all = f.KeepNodes(mark, nodeset.Union(f, all, operand(f, at, limit)))
		}
		// Past the limit an operand may have stopped while another went on.
		all = all[:min(len(all), limit)]
		f.Report.SetSelected(selected + len(all))
		return all
	}
}
