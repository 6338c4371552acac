package stream

// How much of a document must be in memory for a query to get its right answer.
//
// The leading steps of the path of the rows are a pattern, such as /a/b//c. A
// node is at level k if it is in the subtree of an element that matches the
// first k of those steps; each step further down adds one, and the root is at
// level 0. Going through a query, the analysis keeps a lower bound on the level
// of each node-set, and notes the lowest level of which a subtree is read. The
// names and attributes of ancestors cost nothing, since every group has them.
// For the rows /a/b/c, the column ../@id leaves the level at 3, ../title lowers
// it to 2, and following::x to 0, which is the whole document.
//
// Whatever the analysis does not know counts as reading the whole document.

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/lower"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A place is what is known of some nodes.
type place struct {
	level       int  // of an attribute, that of its element
	isAttribute bool // or a namespace node
	isRoot      bool
}

type analysis struct{ lowest int }

// read notes that the subtrees at a level are read.
func (a *analysis) read(level int) { a.lowest = max(min(a.lowest, level), 0) }

func (a *analysis) readValue(p place) {
	if !p.isAttribute {
		a.read(p.level)
	}
}

// rows returns the pattern of a path of rows, and the place of its nodes.
func (a *analysis) rows(e syntax.Expr) (pattern []step, at place) {
	path, ok := e.(*syntax.Path)
	if !ok || path.Start != nil {
		a.read(0)
		return nil, place{}
	}
	rest := path.Steps
	for {
		next, used := patternStep(rest)
		if used == 0 {
			break
		}
		pattern, at = append(pattern, next), place{level: len(pattern) + 1}
		for _, predicate := range rest[used-1].Predicates {
			if isPositional(predicate) {
				a.read(at.level - 1)
			}
			a.nodes(predicate, at)
		}
		rest = rest[used:]
	}
	at = a.steps(rest, at)
	a.read(min(at.level, len(pattern)))
	return pattern, at
}

// patternStep returns the step of a pattern that the first one or two steps make, and how many that is.
func patternStep(steps []syntax.Step) (_ step, used int) {
	if len(steps) == 0 {
		return step{}, 0
	}
	s, anyDepth := steps[0], false
	if len(steps) > 1 && s.Axis == syntax.DescendantOrSelf && s.Test.Kind == syntax.AnyNode && len(s.Predicates) == 0 {
		s, anyDepth, used = steps[1], true, 1
	}
	if s.Test.Kind != syntax.NameTest || s.Axis != syntax.Child && s.Axis != syntax.Descendant {
		return step{}, 0
	}
	return step{s.Test.Local, anyDepth || s.Axis == syntax.Descendant}, used + 1
}

func isPositional(predicate syntax.Expr) bool {
	found := !slices.Contains([]syntax.Type{syntax.NodeSetType, syntax.BooleanType, syntax.StringType}, lower.TypeOf(predicate))
	syntax.Walk(predicate, func(e syntax.Expr) bool {
		call, ok := e.(*syntax.Call)
		found = found || ok && (call.Name == "position" || call.Name == "last")
		return !found
	})
	return found
}

// value goes through an expression of whose nodes the string-values are read.
func (a *analysis) value(e syntax.Expr, context place) {
	if at, ok := a.nodes(e, context); ok {
		a.readValue(at)
	}
}

func (a *analysis) values(context place, list ...syntax.Expr) {
	for _, e := range list {
		a.value(e, context)
	}
}

// nodes goes through an expression, and returns the place of its nodes if it has any.
func (a *analysis) nodes(e syntax.Expr, context place) (_ place, ok bool) {
	switch e := e.(type) {
	case *syntax.Literal, *syntax.Number, *syntax.Variable:
	case *syntax.Negate:
		a.value(e.X, context)
	case *syntax.Call:
		a.call(e, context)
	case *syntax.Chain:
		return a.chain(e, context)
	case *syntax.Filter:
		at := a.start(e.X, context)
		a.predicates(e.Predicates, at)
		return at, true
	case *syntax.Path:
		if e.Start != nil {
			context = a.start(e.Start, context)
		} else if e.Absolute {
			context = place{isRoot: true}
		}
		return a.steps(e.Steps, context), true
	case *syntax.Map:
		return a.nodes(e.Right, a.start(e.Left, context))
	case *syntax.Sequence:
		a.values(context, e.Items...)
	case *syntax.If:
		a.nodes(e.Condition, context)
		a.values(context, e.Then, e.Else)
	case *syntax.Clause:
		a.values(context, e.In, e.Body)
	default:
		a.read(0)
	}
	return place{}, false
}

// start goes through an expression from whose nodes more is found.
func (a *analysis) start(e syntax.Expr, context place) place {
	at, known := a.nodes(e, context)
	if !known {
		a.read(0)
	}
	return at
}

func (a *analysis) predicates(predicates []syntax.Expr, at place) {
	for _, predicate := range predicates {
		a.nodes(predicate, at)
	}
}

func (a *analysis) chain(e *syntax.Chain, context place) (_ place, ok bool) {
	switch op := e.Ops[0]; {
	case op == syntax.Union && !slices.ContainsFunc(e.Ops, func(other syntax.Op) bool { return other != op }):
		all := a.start(e.Operands[0], context)
		for _, operand := range e.Operands[1:] {
			at := a.start(operand, context)
			all = place{min(all.level, at.level), all.isAttribute && at.isAttribute, all.isRoot && at.isRoot}
		}
		return all, true
	case op == syntax.And, op == syntax.Or:
		a.predicates(e.Operands, context)
	default: // any nodes of the result are among those of the operands, and the place of none is kept
		a.values(context, e.Operands...)
	}
	return place{}, false
}

func (a *analysis) call(e *syntax.Call, context place) {
	switch e.Name {
	case "id", "root":
		a.read(0)
	case "name", "local-name", "namespace-uri", "count", "boolean", "not", "exists", "empty", "true", "false", "position", "last":
		a.predicates(e.Args, context)
	default:
		if len(e.Args) == 0 {
			a.readValue(context)
		}
		a.values(context, e.Args...)
	}
}

func (a *analysis) steps(steps []syntax.Step, at place) place {
	for _, s := range steps {
		at = a.step(s, at)
		a.predicates(s.Predicates, at)
	}
	return at
}

func (a *analysis) step(s syntax.Step, from place) place {
	switch s.Axis {
	case syntax.Self:
		return from
	case syntax.Attribute, syntax.Namespace:
		return place{level: from.level, isAttribute: true}
	case syntax.Parent:
		if from.isAttribute {
			return place{level: from.level}
		}
		return place{level: from.level - 1}
	case syntax.Ancestor, syntax.AncestorOrSelf:
		return place{}
	case syntax.Child, syntax.Descendant:
		if from.isRoot && s.Axis == syntax.Child && s.Test.Kind == syntax.NameTest {
			return place{} // the document element is an ancestor
		}
		a.read(from.level)
		return place{level: from.level + 1}
	case syntax.DescendantOrSelf:
		a.read(from.level)
		return place{level: from.level}
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		a.read(from.level - 1)
		return place{level: from.level}
	}
	a.read(0)
	return place{}
}
