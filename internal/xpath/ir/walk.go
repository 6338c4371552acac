package ir

import "fmt"

// Unknown is what a switch panics with when it meets a node that it lacks.
func Unknown(node any) string { return fmt.Sprintf("no case for a node of type %T", node) }

// EachOperand calls visit with the place of each expression that e evaluates
// directly, with its own focus. That leaves out predicates, the body of a loop that
// sets the focus, and the inside of a [Once].
func EachOperand(e Expr, visit func(*Expr)) {
	var list []Expr
	switch e := e.(type) {
	case *NumberLiteral, *StringLiteral, *BooleanLiteral, *Variable, *Root, *ContextNode, *Position, *Size, *Once, *Column, *Subject,
		*Local, *VariableColumn:
	case *Let:
		visit(&e.Value)
		visit(&e.Body)
	case *Loop:
		visit(&e.In)
		if !e.SetsFocus {
			visit(&e.Body)
		}
	case *If:
		visit(&e.Condition)
		visit(&e.Then)
		visit(&e.Else)
	case *Join:
		visit(&e.Members)
		for _, on := range e.On {
			visit(&on.Probe)
		}
		if e.Plain != nil {
			visit(&e.Plain)
		}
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

// EachPart is EachOperand for all the expressions that stand directly in e, whatever their focus.
func EachPart(e Expr, visit func(*Expr)) {
	EachOperand(e, visit)
	switch e := e.(type) {
	case *Once:
		visit(&e.X)
	case *Path:
		eachInSteps(e.Steps, visit)
	case *Column:
		eachInSteps(e.Steps, visit)
	case *VariableColumn:
		eachInSteps(e.Column.Steps, visit)
	case *Filter:
		eachInPredicates(&e.Predicates, visit)
	case *Sweep:
		eachInSteps(e.Members, visit)
		eachInSteps(e.Values, visit)
	case *Loop:
		if e.SetsFocus {
			visit(&e.Body)
		}
	case *Join:
		for _, on := range e.On {
			visit(&on.Key)
		}
	case *NumberLiteral, *StringLiteral, *BooleanLiteral, *Variable, *Root, *ContextNode, *Position, *Size, *Convert, *Negate, *Arithmetic,
		*Logic, *Not, *Compare, *SetCompare, *CompareChain, *Call, *Union, *Subject, *Shared, *Local, *Let, *If:
	}
}

// PartsOf returns the expressions that stand directly in the predicates of some steps.
func PartsOf(steps []Step) (parts []Expr) {
	eachInSteps(steps, func(part *Expr) { parts = append(parts, *part) })
	return parts
}

func eachInSteps(steps []Step, visit func(*Expr)) {
	for i := range steps {
		eachInPredicates(&steps[i].Predicates, visit)
	}
}

func eachInPredicates(all *Predicates, visit func(*Expr)) {
	eachInList(all.Before, visit)
	for _, p := range all.Positional {
		for i := range p.Bounds {
			visit(&p.Bounds[i].Limit)
		}
		if p.Rest != nil {
			visit(&p.Rest)
		}
	}
	eachInList(all.After, visit)
}

func eachInList(list []Predicate, visit func(*Expr)) {
	for _, p := range list {
		switch p := p.(type) {
		case *Check:
			visit(&p.X)
			if p.Subject != nil {
				visit(&p.Subject)
			}
		case *ValueTest:
			visit(&p.Constant)
		case *Exists:
			eachInSteps(p.Steps, visit)
		case *Junction:
			eachInList(p.Operands, visit)
		case *Negation:
			eachInList([]Predicate{p.X}, visit)
		}
	}
}
