package syntax

import "fmt"

// TypeOf returns the type of e's value, in constant time. variable gives the
// type of a variable; if it is nil, every variable is Unknown.
func TypeOf(e Expr, variable func(name string) Type) Type {
	switch e := e.(type) {
	case *Number, *Negate:
		return NumberType
	case *Literal:
		return StringType
	case *Variable:
		if variable == nil {
			return Unknown
		}
		return variable(e.Name)
	case *Call:
		return e.Signature.Result
	case *Chain:
		return operators[e.Ops[0]].result
	case *Filter, *Path:
		return NodeSetType
	}
	panic(fmt.Sprintf("a syntax node of type %T", e))
}

// Check returns an *Error if some part of e, which was parsed from query, must
// be a node-set and is not. Nothing converts to a node-set, and these are the
// only type errors of XPath 1.0. variable is as for TypeOf; Unknown passes.
func Check(query string, e Expr, variable func(name string) Type) error {
	var err error
	needNodes := func(user string, operands ...Expr) {
		for _, x := range operands {
			t := TypeOf(x, variable)
			if t == NodeSetType || t == Unknown {
				continue
			}
			if v, ok := x.(*Variable); ok {
				err = Errorf(query, x.Offset(), "%s needs a node-set, but $%s is a %v", user, shorten(v.Name), t)
			} else {
				err = Errorf(query, x.Offset(), "%s needs a node-set, not a %v", user, t)
			}
			return
		}
	}
	Walk(e, func(e Expr) bool {
		if err != nil {
			return false
		}
		switch e := e.(type) {
		case *Number, *Literal, *Variable, *Negate:
		case *Call:
			if e.Signature.NeedsNodes {
				needNodes(e.Name+"()", e.Args...)
			}
		case *Chain:
			if e.Ops[0] == Union {
				needNodes(`"|"`, e.Operands...)
			}
		case *Filter:
			needNodes("a predicate", e.X)
		case *Path:
			if e.Start != nil {
				needNodes(`"/"`, e.Start)
			}
		}
		return true
	})
	return err
}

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
	}
}

func walkAll(list []Expr, visit func(Expr) bool) {
	for _, e := range list {
		Walk(e, visit)
	}
}
