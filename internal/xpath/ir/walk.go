package ir

import "fmt"

// Unknown is what a switch panics with when it meets a node that it lacks.
func Unknown(node any) string { return fmt.Sprintf("no case for a node of type %T", node) }

// EachOperand calls visit with the place of each expression that e evaluates
// directly, with its own focus. That leaves out predicates, and the inside of a [Once].
func EachOperand(e Expr, visit func(*Expr)) {
	var list []Expr
	switch e := e.(type) {
	case *NumberLiteral, *StringLiteral, *BooleanLiteral, *Variable, *Root, *ContextNode, *Position, *Size, *Once, *Column, *Subject:
	case *Shared:
		visit(&e.X)
	case *Sweep:
		visit(&e.From)
		if e.Left != nil {
			visit(&e.Left)
		}
	case *Convert:
		visit(&e.X)
	case *Negate:
		visit(&e.X)
	case *Not:
		visit(&e.X)
	case *Filter:
		visit(&e.X)
	case *Path:
		visit(&e.Start)
	case *Compare:
		visit(&e.Left)
		visit(&e.Right)
	case *SetCompare:
		visit(&e.Left)
		visit(&e.Right)
	case *Arithmetic:
		list = e.Operands
	case *Logic:
		list = e.Operands
	case *CompareChain:
		list = e.Operands
	case *Union:
		list = e.Operands
	case *Call:
		list = e.Args
	}
	for i := range list {
		visit(&list[i])
	}
}

// A Scope tells where a part of a query stands.
type Scope struct {
	// PerNode counts the predicates around it that run a node at a time, out to
	// the nearest [Once]. A batch counts as one.
	PerNode int
	// Anchor is that of the nearest [Shared] around it with the same focus, or zero.
	Anchor Anchor
	// Kinds are those of the nodes that a predicate may be asked about.
	Kinds Kinds
}

func (s Scope) perNode() Scope { return Scope{PerNode: s.PerNode + 1} }

// A Rewriter goes through a query from the top down. Its functions, of which
// any may be nil, may change a node or return another in its place; it then goes
// on into the result.
type Rewriter struct {
	Query      func(*Query)
	Expr       func(Expr, Scope) Expr
	Step       func(*Step, Scope)
	Predicates func(*Predicates, Scope)
	Predicate  func(Predicate, Scope) Predicate
	Positional func(*Positional, Scope)
}

// Apply rewrites q in place.
func (r *Rewriter) Apply(q *Query) {
	if r.Query != nil {
		r.Query(q)
	}
	var scope Scope
	if q.Use != AtOneNode {
		scope = scope.perNode()
	}
	r.expr(&q.Expr, scope)
}

func (r *Rewriter) expr(place *Expr, scope Scope) {
	if r.Expr != nil {
		*place = r.Expr(*place, scope)
	}
	if shared, ok := (*place).(*Shared); ok {
		scope.Anchor = shared.Anchor
	}
	EachOperand(*place, func(operand *Expr) { r.expr(operand, scope) })
	switch e := (*place).(type) {
	case *Once:
		r.expr(&e.X, Scope{})
	case *Path:
		r.steps(e.Steps, scope)
	case *Column:
		r.steps(e.Steps, scope)
	case *Filter:
		scope.Kinds = AnyKind
		r.predicates(&e.Predicates, scope)
	case *Sweep:
		r.steps(e.Members, scope)
		r.steps(e.Values, scope)
	case *NumberLiteral, *StringLiteral, *BooleanLiteral, *Variable, *Root, *ContextNode, *Position, *Size,
		*Convert, *Negate, *Arithmetic, *Logic, *Not, *Compare, *SetCompare, *CompareChain, *Call, *Union, *Subject, *Shared:
	}
	(*place).cachedDeps().known = false
}

func (r *Rewriter) steps(steps []Step, scope Scope) {
	for i := range steps {
		if r.Step != nil {
			r.Step(&steps[i], scope)
		}
		scope.Kinds = steps[i].Reaches()
		r.predicates(&steps[i].Predicates, scope)
	}
}

func (r *Rewriter) predicates(all *Predicates, scope Scope) {
	if r.Predicates != nil {
		r.Predicates(all, scope)
	}
	r.list(all.Before, scope)
	for _, p := range all.Positional {
		if r.Positional != nil {
			r.Positional(p, scope)
		}
		for i := range p.Bounds {
			r.expr(&p.Bounds[i].Limit, scope.perNode())
		}
		if p.Rest != nil {
			r.expr(&p.Rest, scope.perNode())
		}
	}
	r.list(all.After, scope)
}

func (r *Rewriter) list(list []Predicate, scope Scope) {
	for i := range list {
		r.predicate(&list[i], scope)
	}
}

func (r *Rewriter) predicate(place *Predicate, scope Scope) {
	if r.Predicate != nil {
		*place = r.Predicate(*place, scope)
	}
	switch p := (*place).(type) {
	case *Check:
		r.expr(&p.X, scope.perNode())
		if p.Subject != nil {
			r.expr(&p.Subject, scope.perNode())
		}
	case *ValueTest:
		r.expr(&p.Constant, Scope{})
	case *Exists:
		r.steps(p.Steps, scope)
	case *Junction:
		r.list(p.Operands, scope)
	case *Negation:
		r.predicate(&p.X, scope)
	}
}
