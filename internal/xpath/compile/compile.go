// Package compile turns the intermediate form of a query into typed closures,
// and its paths into plans. It translates node by node; what is worth doing in
// another way has been decided by the rewrites, or will be by the planner.
package compile

import (
	"context"
	"math"
	"strings"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// A Compiled query is immutable. It runs on the frames of its Layout.
type Compiled struct {
	Layout *frame.Layout
	ir.Static
	// Expr has Text, Number and Boolean whatever the type, with XPath's conversions.
	frame.Expr
	// All gives the value, whatever its type, as a sequence.
	All frame.ItemsFunc
	// Columns are those that a batch may fill.
	Columns []*plan.Column
	// Whole is the one that is all of the query, or nil.
	Whole *plan.Column
	// Required is ir.RequiredValues, for the use ir.AtRoots. It is empty if the query can fail.
	Required []ir.Expr
	// Paths has the plan of each path, inner ones first.
	Paths [][]*plan.Step
}

// String prints the plans, a path to a line.
func (q *Compiled) String() string {
	lines := make([]string, len(q.Paths))
	for i, path := range q.Paths {
		steps := make([]string, len(path))
		for k, s := range path {
			steps[k] = s.String()
		}
		lines[i] = strings.Join(steps, ", ")
	}
	return strings.Join(lines, "\n")
}

// Query compiles q. It fails through package fault if ctx is cancelled.
func Query(ctx context.Context, q *ir.Query, strategy technique.Strategy) *Compiled {
	c := compiler{ctx: ctx, layout: frame.NewLayout(q, strategy), columns: map[*ir.Column]*plan.Column{}}
	c.perNode = q.Use != ir.AtOneNode
	columns := c.newColumns(q.Columns)
	e := c.expr(q.Expr)
	all := items.Of(e)
	e.Text, e.Number, e.Boolean = asText(e), asNumber(e), asBoolean(e)
	compiled := &Compiled{Layout: c.layout, Static: q.Static, Expr: e, All: all, Columns: columns, Paths: c.paths}
	if whole, ok := q.Expr.(*ir.Column); ok {
		compiled.Whole = c.columns[whole]
	}
	if q.Use == ir.AtRoots && !ir.CanFail(q) {
		compiled.Required = ir.RequiredValues(q.Expr)
	}
	return compiled
}

type compiler struct {
	ctx      context.Context
	layout   *frame.Layout
	paths    [][]*plan.Step
	columns  map[*ir.Column]*plan.Column
	bindings map[*ir.Binding]binding
	// perNode says that what is being compiled runs for each node of some set.
	perNode bool
	// subject is that of the check that is being compiled.
	subject frame.Slot[subject]
	// shares says that that has an ir.Shared or an ir.Sweep.
	shares bool
	work   int
}

// within compiles something that runs for each node of a set, or at most once.
func (c *compiler) within(perNode bool, compile func()) {
	outer := c.perNode
	c.perNode = perNode
	compile()
	c.perNode = outer
}

// poll looks for a cancellation now and then, for the sake of a very long query.
func (c *compiler) poll() {
	const every = 1 << 12
	c.work++
	if c.work%every == 0 {
		fault.Poll(c.ctx)
	}
}

func (c *compiler) list(list []ir.Expr) []frame.Expr {
	out := make([]frame.Expr, len(list))
	for i, e := range list {
		out[i] = c.expr(e)
	}
	return out
}

func (c *compiler) expr(e ir.Expr) frame.Expr {
	c.poll()
	switch e := e.(type) {
	case *ir.NumberLiteral:
		return frame.Expr{Number: func(*frame.Frame, frame.Focus) float64 { return e.Value }}
	case *ir.StringLiteral:
		text := []byte(e.Value)
		return frame.Expr{Text: func(f *frame.Frame, _ frame.Focus) []byte { return f.WorkOn(text) }}
	case *ir.BooleanLiteral:
		return frame.Expr{Boolean: func(*frame.Frame, frame.Focus) bool { return e.Value }}
	case *ir.Variable:
		return variable(e)
	case *ir.Root:
		return frame.Expr{Nodes: root}
	case *ir.ContextNode:
		return frame.Expr{Nodes: contextNode}
	case *ir.Position:
		return frame.Expr{Number: func(_ *frame.Frame, at frame.Focus) float64 { return float64(at.Position) }}
	case *ir.Size:
		return frame.Expr{Number: func(_ *frame.Frame, at frame.Focus) float64 { return float64(at.Size) }}
	case *ir.Convert:
		return convert(c.expr(e.X), e.To)
	case *ir.Negate:
		x := c.expr(e.X).Number
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 { return -x(f, at) }}
	case *ir.Not:
		x := c.expr(e.X).Boolean
		return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool { return !x(f, at) }}
	case *ir.Arithmetic:
		return frame.Expr{Number: arithmetic(e.Ops, c.list(e.Operands))}
	case *ir.Logic:
		return frame.Expr{Boolean: logic(e.Op, c.list(e.Operands))}
	case *ir.Compare:
		return frame.Expr{Boolean: compare(e.Op, c.expr(e.Left), c.expr(e.Right))}
	case *ir.CompareChain:
		return frame.Expr{Boolean: compareChain(e.Ops, c.list(e.Operands))}
	case *ir.SetCompare:
		return frame.Expr{Boolean: c.setCompare(e)}
	case *ir.Call:
		return functions.Named(e.Name).Compile(c.layout, e, c.list(e.Args))
	case *ir.Union:
		return frame.Expr{Nodes: c.union(e)}
	case *ir.Path:
		if _, relative := e.Start.(*ir.ContextNode); relative {
			return relativePath(c.steps(e.Steps))
		}
		return pathFrom(c.expr(e.Start).Nodes, c.steps(e.Steps))
	case *ir.Filter:
		return frame.Expr{Nodes: c.filter(e)}
	case *ir.Once:
		return c.once(e)
	case *ir.Column:
		return column(c.columns[e])
	case *ir.Subject:
		return c.subjectLeaf(e)
	case *ir.Shared:
		return c.shared(e)
	case *ir.Sweep:
		return c.sweep(e)
	case *ir.Local:
		return c.local(e)
	case *ir.Let:
		return c.let(e)
	case *ir.If:
		return c.conditional(e)
	case *ir.Loop:
		return c.loop(e)
	case *ir.VariableColumn:
		return c.variableColumn(e)
	case *ir.Join:
		return frame.Expr{Nodes: c.join(e)}
	}
	panic(ir.Unknown(e))
}

func logic(op syntax.Op, operands []frame.Expr) frame.BooleanFunc {
	decisive := op == syntax.Or
	return func(f *frame.Frame, at frame.Focus) bool {
		mark := f.Mark()
		for i := range operands {
			truth := operands[i].Boolean(f, at)
			f.Release(mark)
			if truth == decisive {
				return decisive
			}
		}
		return !decisive
	}
}

func arithmetic(ops []syntax.Op, operands []frame.Expr) frame.NumberFunc {
	return func(f *frame.Frame, at frame.Focus) float64 {
		mark := f.Mark()
		x := operands[0].Number(f, at)
		for i, op := range ops {
			y := operands[i+1].Number(f, at)
			f.Release(mark)
			switch op {
			case syntax.Add:
				x += y
			case syntax.Subtract:
				x -= y
			case syntax.Multiply:
				x *= y
			case syntax.Divide:
				x /= y
			default:
				x = modulo(x, y)
			}
		}
		f.Work(len(operands) / 16)
		return x
	}
}

// modulo is math.Mod, which is slow, with a short cut for small positive integers.
func modulo(x, y float64) float64 {
	if a, b := int32(x), int32(y); a > 0 && b > 0 && float64(a) == x && float64(b) == y {
		return float64(a % b)
	}
	return math.Mod(x, y)
}
