// Package lower turns a syntax tree into the plain intermediate form. It applies
// the rules of the recommendation, and no optimisation: it makes conversions and
// default arguments explicit, and decides what each comparison compares.
package lower

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Query lowers the tree that was parsed from text. staticOf describes each variable
// of the bindings. It is an error if an atomic value stands where nodes must.
func Query(text string, tree syntax.Expr, staticOf func(variable string) ir.Static) (*ir.Query, error) {
	l := lowerer{query: &ir.Query{Text: text}, staticOf: staticOf, variables: map[string]int{}, prefixes: map[string]bool{}}
	l.query.Expr = l.expr(tree)
	if l.err != nil {
		return nil, l.err
	}
	l.query.Static = ir.StaticOf(l.query.Expr)
	return l.query, nil
}

// Unbound is the staticOf for variables of which nothing is known yet.
func Unbound(string) ir.Static { return ir.AnySequence }

// TypeOf returns the type of a part of a query that has a node as its context: a sequence, unless it is sure to be another.
func TypeOf(e syntax.Expr) ir.Type {
	q, err := Query("", e, Unbound)
	if err != nil {
		return ir.Sequence
	}
	return q.Static.Type
}

type lowerer struct {
	query     *ir.Query
	err       error // the first
	staticOf  func(variable string) ir.Static
	variables map[string]int // their places in query.Variables
	prefixes  map[string]bool
	locals    []*ir.Binding // those in scope, the innermost last
	bound     int           // counts all that there have been
	// item has the context item, if that may be no node; otherwise it is nil.
	item *ir.Binding
}

func (l *lowerer) expr(e syntax.Expr) ir.Expr {
	lowered := l.byKind(e)
	l.query.HasSequences = l.query.HasSequences || l.bound > 0 || lowered.Type() == ir.Sequence
	return lowered
}

func (l *lowerer) byKind(e syntax.Expr) ir.Expr {
	switch e := e.(type) {
	case *syntax.Number:
		return &ir.NumberLiteral{Value: e.Value}
	case *syntax.Literal:
		return &ir.StringLiteral{Value: e.Value}
	case *syntax.Variable:
		return l.variable(e.Name)
	case *syntax.Call:
		return l.call(e)
	case *syntax.Negate:
		x := ir.Converted(l.expr(e.X), ir.Number)
		if e.Signs%2 == 0 {
			return x
		}
		return &ir.Negate{X: x}
	case *syntax.Chain:
		return l.chain(e)
	case *syntax.Filter:
		return l.filter(l.expr(e.X), e.Predicates)
	case *syntax.Path:
		return l.path(e)
	case *syntax.Map:
		return l.mapping(e)
	case *syntax.Sequence:
		return functions.NewCall(functions.Comma, nil, l.list(e.Items)...)
	case *syntax.If:
		return l.conditional(e)
	case *syntax.Clause:
		return l.clause(e)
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
	for _, v := range slices.Backward(l.locals) {
		if v.Name == name {
			return &ir.Local{Variable: v}
		}
	}
	index, known := l.variables[name]
	if !known {
		index = len(l.query.Variables)
		l.variables[name] = index
		l.query.Variables = append(l.query.Variables, name)
	}
	return &ir.Variable{Name: name, Index: index, Static: l.staticOf(name)}
}

func (l *lowerer) call(e *syntax.Call) ir.Expr {
	fn, args := functions.Named(e.Name), l.list(e.Args)
	if fn.TakesContext(len(args)) {
		args = append(args, l.contextItem())
	}
	lowered := functions.Lower(e.Name, e, args, func(i int, arg ir.Expr, to ir.Type) ir.Expr {
		var source syntax.Expr = e
		if i < len(e.Args) {
			source = e.Args[i]
		}
		return l.converted(arg, to, source, e.Name+"()")
	})
	if call, ok := lowered.(*ir.Call); ok && call.Reads&ir.OnNode != 0 {
		l.nodes(l.contextItem(), e, e.Name+"()")
	}
	return lowered
}

func (l *lowerer) contextItem() ir.Expr {
	if l.item != nil {
		return &ir.Local{Variable: l.item}
	}
	return &ir.ContextNode{}
}

func (l *lowerer) path(e *syntax.Path) ir.Expr {
	var start ir.Expr
	var source syntax.Expr = e
	rest, user := e.Steps, `"/"`
	switch {
	case e.Start != nil:
		start, source = l.expr(e.Start), e.Start
	case e.Absolute:
		start = &ir.Root{}
	case l.item != nil && rest[0].Axis == syntax.Self && rest[0].Test.Kind == syntax.AnyNode:
		start, rest = l.filter(l.contextItem(), rest[0].Predicates), rest[1:]
	default:
		start, user = l.contextItem(), "a step"
	}
	if len(rest) == 0 {
		return start
	}
	start = l.nodeSet(start, source, user)
	steps := make([]ir.Step, len(rest))
	for i := range rest {
		steps[i] = l.step(&rest[i])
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
	tests := make([]ir.Expr, len(list))
	for i, e := range list {
		tests[i] = l.predicate(e, nil)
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

// predicate returns the boolean of one. item is the lowerer's for its inside.
func (l *lowerer) predicate(source syntax.Expr, item *ir.Binding) ir.Expr {
	switch e := l.within(item, source); {
	case e.Type() == ir.Number: // [3] is [position() = 3]
		return &ir.Compare{Op: syntax.Equal, Left: &ir.Position{}, Right: e}
	case ir.StaticOf(e).Kinds&sequence.Number != 0:
		return functions.NewCall(functions.Selects, placeOf(source, ""), e, &ir.Position{})
	default:
		return truth(e, source)
	}
}

// within lowers an expression that has a focus of its own.
func (l *lowerer) within(item *ir.Binding, e syntax.Expr) ir.Expr {
	outer := l.item
	l.item = item
	lowered := l.expr(e)
	l.item = outer
	return lowered
}
