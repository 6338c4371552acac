package lower

import (
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// The expressions that bind a variable, set the focus or branch.

// bind makes a variable. Its Order leaves room for one that a rewrite binds just outside it.
func (l *lowerer) bind(name string, static ir.Static) *ir.Binding {
	l.bound++
	return &ir.Binding{Name: name, Static: static, Order: 2 * l.bound}
}

// loop starts one, without its body.
func (l *lowerer) loop(kind ir.LoopKind, name string, in ir.Expr) *ir.Loop {
	kinds := ir.StaticOf(in).Kinds
	if kinds == 0 { // it never runs
		kinds = sequence.Any
	}
	v := l.bind(name, ir.One(kinds))
	v.Iterates = kinds == sequence.Node
	return &ir.Loop{Kind: kind, Variable: v, In: in}
}

// focusLoop starts one that sets the focus, and returns the lowerer's item for its body.
func (l *lowerer) focusLoop(kind ir.LoopKind, in ir.Expr) (loop *ir.Loop, item *ir.Binding) {
	loop = l.loop(kind, ".", in)
	loop.SetsFocus = true
	if loop.Variable.Iterates {
		return loop, nil
	}
	return loop, loop.Variable
}

func (l *lowerer) clause(e *syntax.Clause) ir.Expr {
	in := l.expr(e.In)
	body := func(v *ir.Binding) ir.Expr {
		l.locals = append(l.locals, v)
		defer func() { l.locals = l.locals[:len(l.locals)-1] }()
		return l.expr(e.Body)
	}
	switch e.Keyword {
	case syntax.Let:
		v := l.bind(e.Name, ir.StaticOf(in))
		return &ir.Let{Variable: v, Value: in, Body: body(v)}
	case syntax.For:
		loop := l.loop(ir.Map, e.Name, in)
		loop.Body = body(loop.Variable)
		return loop
	}
	loop := l.loop(ir.Some, e.Name, in)
	loop.Body = truth(body(loop.Variable), e.Body)
	if e.Keyword == syntax.Some {
		return loop
	}
	loop.Body = &ir.Not{X: loop.Body}
	return &ir.Not{X: loop}
}

func (l *lowerer) mapping(e *syntax.Map) ir.Expr {
	in := l.expr(e.Left)
	if e.IsStep {
		in = l.nodes(in, e.Left, `"/"`)
	}
	loop, item := l.focusLoop(ir.Map, in)
	loop.Body = l.within(item, e.Right)
	switch kinds := ir.StaticOf(loop.Body).Kinds; {
	case !e.IsStep || kinds&sequence.Node == 0:
		return loop
	case kinds == sequence.Node:
		return functions.NewCall(functions.NodeSet, nil, loop)
	}
	return functions.NewCall(functions.StepResult, placeOf(e.Right, ""), loop)
}

func (l *lowerer) filter(x ir.Expr, predicates []syntax.Expr) ir.Expr {
	if x.Type() == ir.NodeSet && len(predicates) > 0 {
		return &ir.Filter{X: x, Predicates: l.predicates(predicates)}
	}
	for i, predicate := range predicates {
		if i == syntax.MaxDepth && l.err == nil { // each is a loop around those before it
			l.err = syntax.LimitErrorf(l.query.Text, predicate.Offset(), "a sequence has more predicates than the limit of %d", syntax.MaxDepth)
		}
		if l.err != nil {
			break
		}
		loop, item := l.focusLoop(ir.Keep, x)
		loop.Body = l.predicate(predicate, item)
		x = loop
	}
	return x
}

func (l *lowerer) conditional(e *syntax.If) ir.Expr {
	out := &ir.If{Condition: truth(l.expr(e.Condition), e.Condition), Then: l.expr(e.Then), Else: l.expr(e.Else)}
	a, b := ir.StaticOf(out.Then), ir.StaticOf(out.Else)
	out.Result = ir.Static{Type: ir.Sequence, Kinds: a.Kinds | b.Kinds, Optional: a.Optional || b.Optional, Many: a.Many || b.Many}
	switch {
	case a.Type == b.Type:
		out.Result.Type = a.Type
	case a.Type == ir.NodeSet && b.Kinds == 0, a.Kinds == 0 && b.Type == ir.NodeSet:
		out.Then, out.Else, out.Result.Type = l.nodeSet(out.Then, e, ""), l.nodeSet(out.Else, e, ""), ir.NodeSet
	}
	return out
}
