package ir

import "math"

// A Scope tells where a part of a query stands.
type Scope struct {
	// PerNode counts the predicates around it that run a node at a time, out to
	// the nearest [Once]. A batch counts as one, and so does a loop that sets the focus.
	PerNode int
	// Anchor is that of the nearest [Shared] around it with the same focus, or zero.
	Anchor Anchor
	// Kinds are those of the nodes that a predicate may be asked about.
	Kinds Kinds
	// Repeats says that it is evaluated again and again while the variables of a lesser
	// Order keep their values. It is 0 if nothing repeats it. SameNode says that the context node stays too.
	Repeats  int
	SameNode bool
}

// Varies returns a number that is greater the more often the value of e changes here.
func (s Scope) Varies(e Expr) int {
	if deps := DepsOf(e); deps.Positional() || !deps.Constant() && !s.SameNode {
		return math.MaxInt
	}
	return OrderOf(e)
}

// IsInvariant reports whether e has the same value in evaluation after evaluation here.
func (s Scope) IsInvariant(e Expr) bool { return s.Varies(e) < s.Repeats }

func (s Scope) perNode() Scope { return Scope{PerNode: s.PerNode + 1, Repeats: math.MaxInt} }

// remembered is the scope of an e that is computed once for each value of its variables.
func remembered(e Expr) Scope { return Scope{Repeats: OrderOf(e)} }

func (s Scope) inLoop(e *Loop) Scope {
	if e.SetsFocus {
		s = s.perNode()
	}
	s.Repeats, s.SameNode = e.Variable.Order, !e.SetsFocus
	return s
}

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

// Changed must be called for each expression inside which a part was replaced, before DepsOf is asked again.
func Changed(e Expr) { e.cachedDeps().known = false }

func (r *Rewriter) expr(place *Expr, scope Scope) {
	if r.Expr != nil {
		*place = r.Expr(*place, scope)
	}
	operands := func() { EachOperand(*place, func(operand *Expr) { r.expr(operand, scope) }) }
	switch e := (*place).(type) {
	case *Shared:
		scope.Anchor = e.Anchor
		operands()
	case *Once:
		r.expr(&e.X, remembered(e.X))
	case *Path:
		operands()
		r.steps(e.Steps, scope)
	case *Column:
		r.steps(e.Steps, scope)
	case *VariableColumn:
		r.steps(e.Column.Steps, scope)
	case *Filter:
		operands()
		scope.Kinds = AnyKind
		r.predicates(&e.Predicates, scope)
	case *Sweep:
		operands()
		r.steps(e.Members, scope)
		r.steps(e.Values, scope)
	case *Let:
		r.expr(&e.Value, scope)
		scope.Repeats = min(scope.Repeats, e.Variable.Order)
		r.expr(&e.Body, scope)
	case *Loop:
		r.expr(&e.In, scope)
		r.expr(&e.Body, scope.inLoop(e))
	case *Join:
		r.expr(&e.Members, remembered(e.Members))
		for _, on := range e.On {
			r.expr(&on.Key, scope.perNode())
			r.expr(&on.Probe, scope)
		}
		if e.Plain != nil {
			r.expr(&e.Plain, scope)
		}
	case *NumberLiteral, *StringLiteral, *BooleanLiteral, *Variable, *Root, *ContextNode, *Position, *Size,
		*Convert, *Negate, *Arithmetic, *Logic, *Not, *Compare, *SetCompare, *CompareChain, *Call, *Union, *Subject, *Local, *If:
		operands()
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
		r.expr(&p.Constant, remembered(p.Constant))
	case *Exists:
		r.steps(p.Steps, scope)
	case *Junction:
		r.list(p.Operands, scope)
	case *Negation:
		r.predicate(&p.X, scope)
	}
}
