// Package lower turns a syntax tree into the plain intermediate form. It applies
// the rules of the recommendation, and no optimisation: it makes conversions and
// default arguments explicit, and decides what each comparison compares.
package lower

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Query lowers the tree that was parsed from text. typeOf gives the type of each
// variable. It is an error if a variable that is no node-set stands where one must.
func Query(text string, tree syntax.Expr, typeOf func(variable string) syntax.Type) (*ir.Query, error) {
	if err := syntax.Check(text, tree, typeOf); err != nil {
		return nil, err
	}
	l := lowerer{query: &ir.Query{Text: text}, typeOf: typeOf, variables: map[string]int{}, prefixes: map[string]bool{}}
	l.query.Expr = l.expr(tree)
	return l.query, nil
}

type lowerer struct {
	query     *ir.Query
	typeOf    func(variable string) syntax.Type
	variables map[string]int // their places in query.Variables
	prefixes  map[string]bool
}

func (l *lowerer) expr(e syntax.Expr) ir.Expr {
	switch e := e.(type) {
	case *syntax.Number:
		return &ir.NumberLiteral{Value: e.Value}
	case *syntax.Literal:
		return &ir.StringLiteral{Value: e.Value}
	case *syntax.Variable:
		return l.variable(e.Name)
	case *syntax.Call:
		return functions.Named(e.Name).Lower(e, l.list(e.Args))
	case *syntax.Negate:
		x := ir.Converted(l.expr(e.X), ir.Number)
		if e.Signs%2 == 0 {
			return x
		}
		return &ir.Negate{X: x}
	case *syntax.Chain:
		return chain(e.Ops, l.list(e.Operands))
	case *syntax.Filter:
		return &ir.Filter{X: l.expr(e.X), Predicates: l.predicates(e.Predicates)}
	case *syntax.Path:
		return l.path(e)
	}
	panic(ir.Unknown(e))
}

func (l *lowerer) list(list []syntax.Expr) []ir.Expr {
	lowered := make([]ir.Expr, len(list))
	for i, e := range list {
		lowered[i] = l.expr(e)
	}
	return lowered
}

func (l *lowerer) variable(name string) ir.Expr {
	index, known := l.variables[name]
	if !known {
		index = len(l.query.Variables)
		l.variables[name] = index
		l.query.Variables = append(l.query.Variables, name)
	}
	return &ir.Variable{Name: name, Index: index, Of: l.typeOf(name)}
}

func (l *lowerer) path(e *syntax.Path) ir.Expr {
	var start ir.Expr
	switch {
	case e.Start != nil:
		start = l.expr(e.Start)
	case e.Absolute:
		start = &ir.Root{}
	default:
		start = &ir.ContextNode{}
	}
	if len(e.Steps) == 0 {
		return start
	}
	steps := make([]ir.Step, len(e.Steps))
	for i := range e.Steps {
		steps[i] = l.step(&e.Steps[i])
	}
	return &ir.Path{Start: start, Steps: steps}
}

func (l *lowerer) step(s *syntax.Step) ir.Step {
	if prefix := s.Test.Qualifier; s.Test.Space == syntax.Prefixed && !l.prefixes[prefix] {
		l.prefixes[prefix] = true
		l.query.Prefixes = append(l.query.Prefixes, ir.PrefixUse{Prefix: prefix, At: s.Offset()})
	}
	axis, kinds := s.Axis, ir.Children
	switch s.Axis {
	case syntax.Attribute:
		axis, kinds = syntax.Child, ir.Attributes
	case syntax.Namespace:
		kinds = ir.Namespaces
	case syntax.Self, syntax.Parent, syntax.Ancestor, syntax.AncestorOrSelf:
		kinds = ir.AnyKind
	}
	return ir.Step{Axis: axis, Test: ir.NewTest(s.Test, kinds), Predicates: l.predicates(s.Predicates), AmongSiblings: axis == syntax.Child}
}

func (l *lowerer) predicates(list []syntax.Expr) (out ir.Predicates) {
	tests := l.list(list)
	for i, e := range tests {
		if e.Type() == ir.Number { // [3] is [position() = 3]
			tests[i] = &ir.Compare{Op: syntax.Equal, Left: &ir.Position{}, Right: e}
		} else {
			tests[i] = ir.Converted(e, ir.Boolean)
		}
	}
	for i, e := range tests {
		positional := ir.DepsOf(e).Positional()
		if positional && len(out.Positional) > 0 { // those since the last positional one join the run
			for _, between := range tests[i-len(out.After) : i] {
				out.Positional = append(out.Positional, &ir.Positional{Rest: between})
			}
			out.After = nil
		}
		if positional {
			out.Positional = append(out.Positional, &ir.Positional{Rest: e})
		} else {
			out.Append(&ir.Check{X: e})
		}
	}
	return out
}

// chain lowers a run of operators of one precedence.
func chain(ops []syntax.Op, operands []ir.Expr) ir.Expr {
	switch op := ops[0]; {
	case op == syntax.Union:
		return &ir.Union{Operands: operands}
	case op == syntax.And || op == syntax.Or:
		return &ir.Logic{Op: op, Operands: allConverted(operands, ir.Boolean)}
	case !op.IsComparison():
		return &ir.Arithmetic{Ops: ops, Operands: allConverted(operands, ir.Number)}
	}
	first := comparison(ops[0], operands[0], operands[1])
	if len(ops) == 1 {
		return first
	}
	rest := slices.Concat([]ir.Expr{first}, operands[2:])
	for i, op := range ops[1:] {
		rest[i+1] = besideBoolean(op, rest[i+1])
	}
	return &ir.CompareChain{Ops: ops[1:], Operands: rest}
}

func allConverted(list []ir.Expr, to ir.Type) []ir.Expr {
	for i, e := range list {
		list[i] = ir.Converted(e, to)
	}
	return list
}

// comparison follows section 3.4 of the recommendation.
func comparison(op syntax.Op, left, right ir.Expr) ir.Expr {
	if left.Type() == ir.Boolean || right.Type() == ir.Boolean {
		return &ir.Compare{Op: op, Left: besideBoolean(op, left), Right: besideBoolean(op, right)}
	}
	if right.Type() == ir.NodeSet && left.Type() != ir.NodeSet {
		op, left, right = op.Mirrored(), right, left
	}
	switch {
	case left.Type() == ir.NodeSet && (op.IsEquality() || right.Type() == ir.NodeSet):
		return &ir.SetCompare{Op: op, Left: left, Right: right}
	case left.Type() == ir.NodeSet:
		return &ir.SetCompare{Op: op, Left: left, Right: ir.Converted(right, ir.Number)}
	case op.IsEquality() && left.Type() == ir.String && right.Type() == ir.String:
		return &ir.Compare{Op: op, Left: left, Right: right}
	}
	return &ir.Compare{Op: op, Left: ir.Converted(left, ir.Number), Right: ir.Converted(right, ir.Number)}
}

// besideBoolean returns the number that e stands for when it is compared with a boolean.
func besideBoolean(op syntax.Op, e ir.Expr) ir.Expr {
	if op.IsEquality() || e.Type() == ir.NodeSet {
		e = ir.Converted(e, ir.Boolean)
	}
	return ir.Converted(e, ir.Number)
}
