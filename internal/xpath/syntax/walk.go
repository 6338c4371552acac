package syntax

// Walk calls visit for e and then, if visit returns true, walks the
// expressions within e, predicates included, in the order of the query.
func Walk(e Expr, visit func(Expr) bool) {
	if !visit(e) {
		return
	}
	switch e := e.(type) {
	case *Number, *Literal, *Variable:
	case *Call:
		walkAll(e.Args, visit)
	case *Negate:
		Walk(e.X, visit)
	case *Chain:
		walkAll(e.Operands, visit)
	case *Filter:
		Walk(e.X, visit)
		walkAll(e.Predicates, visit)
	case *Path:
		if e.Start != nil {
			Walk(e.Start, visit)
		}
		for i := range e.Steps {
			walkAll(e.Steps[i].Predicates, visit)
		}
	case *Map:
		walkAll([]Expr{e.Left, e.Right}, visit)
	case *Sequence:
		walkAll(e.Items, visit)
	case *If:
		walkAll([]Expr{e.Condition, e.Then, e.Else}, visit)
	case *Clause:
		walkAll([]Expr{e.In, e.Body}, visit)
	}
}

func walkAll(list []Expr, visit func(Expr) bool) {
	for _, e := range list {
		Walk(e, visit)
	}
}
