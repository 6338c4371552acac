package rewrite

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// hashJoins finds a set that is filtered again and again by another value of a variable,
// as //person[@id = $a/@buyer] is in a loop over $a. One hash table then serves them all.
func hashJoins(e ir.Expr, scope ir.Scope) ir.Expr {
	if scope.Repeats == 0 || ir.DepsOf(e)&ir.OnLocals == 0 {
		return e
	}
	switch e := e.(type) {
	case *ir.Filter:
		members := func(all ir.Predicates) ir.Expr { return filterOf(e.X, all) }
		if join, rest := joinOf(e.Predicates, members, scope); join != nil {
			return filterOf(join, rest)
		}
	case *ir.Path:
		for i, s := range e.Steps {
			if len(s.Predicates.Positional) > 0 && !s.AmongSiblings { // those count from each context node
				continue
			}
			members := func(all ir.Predicates) ir.Expr {
				last := ir.Step{Axis: s.Axis, Test: s.Test, Predicates: all, AmongSiblings: s.AmongSiblings}
				return &ir.Path{Start: e.Start, Steps: append(e.Steps[:i:i], last)}
			}
			if join, rest := joinOf(s.Predicates, members, scope); join != nil {
				steps := e.Steps[i+1:]
				if !rest.Empty() {
					steps = slices.Insert(slices.Clone(steps), 0, ir.Step{Axis: syntax.Self, Test: ir.AnyNode, Predicates: rest, AmongSiblings: true})
				}
				return extended(join, steps)
			}
			if ir.OrderOf(ir.PartsOf(e.Steps[i:i+1])...) >= scope.Repeats { // and so all later sets change too
				break
			}
		}
	default:
	}
	return e
}

func filterOf(x ir.Expr, all ir.Predicates) ir.Expr {
	if all.Empty() {
		return x
	}
	return &ir.Filter{X: x, Predicates: all}
}

// joinOf returns the join for the first of some predicates that makes one, and
// those that are left; or else nil. membersWith gives the set with other predicates.
func joinOf(all ir.Predicates, membersWith func(ir.Predicates) ir.Expr, scope ir.Scope) (_ ir.Expr, rest ir.Predicates) {
	tests := checkedConjuncts(all.Before)
	i := slices.IndexFunc(tests, func(test ir.Expr) bool { key, _ := sidesOf(test, scope); return key != nil })
	if i < 0 {
		return nil, rest
	}
	key, probe := sidesOf(tests[i], scope)
	var fixed ir.Predicates
	for _, test := range tests[:i] {
		if ir.OrderOf(test) < min(scope.Repeats, ir.OrderOf(probe)) {
			fixed.Append(&ir.Check{X: test})
		} else {
			rest.Append(&ir.Check{X: test})
		}
	}
	members := membersWith(fixed)
	if scope.Varies(members) >= min(scope.Repeats, ir.OrderOf(probe)) || !rest.Empty() && ir.IsGuarded(tests[:i+1]...) {
		return nil, rest
	}
	for _, test := range tests[i+1:] {
		rest.Append(&ir.Check{X: test})
	}
	rest.Positional, rest.After = all.Positional, all.After
	return withPlainPath(&ir.Join{Members: members, Key: key, Probe: probe}), rest
}

// checkedConjuncts returns the booleans that must all hold, or none unless all the predicates are checks.
func checkedConjuncts(list []ir.Predicate) (tests []ir.Expr) {
	for _, p := range list {
		check, ok := p.(*ir.Check)
		if !ok {
			return nil
		}
		if all, ok := check.X.(*ir.Logic); ok && all.Op == syntax.And {
			tests = append(tests, all.Operands...)
		} else {
			tests = append(tests, check.X)
		}
	}
	return tests
}

// sidesOf takes an equality apart, if one side depends on the node and the other on a variable that changes more often.
func sidesOf(test ir.Expr, scope ir.Scope) (key, probe ir.Expr) {
	var op syntax.Op
	switch e := test.(type) {
	case *ir.SetCompare:
		op, key, probe = e.Op, e.Left, e.Right
	case *ir.Compare:
		op, key, probe = e.Op, e.Left, e.Right
	default:
		return nil, nil
	}
	if ir.DepsOf(key).Constant() {
		key, probe = probe, key
	}
	v := ir.Innermost(probe)
	if op != syntax.Equal || ir.DepsOf(key).Constant() || !ir.DepsOf(probe).Constant() ||
		v == nil || v.IsSought || ir.OrderOf(key) >= min(scope.Repeats, v.Order) {
		return nil, nil
	}
	return key, probe
}

// withPlainPath gives a join the path that it stands for, if the look-up by value
// could serve that. Such a path has no predicates, and so is simple to copy.
func withPlainPath(join *ir.Join) ir.Expr {
	members, isPath := join.Members.(*ir.Path)
	keySteps, isRelative := downwardSteps(join.Key)
	if !isPath || !isRelative || len(ir.PartsOf(members.Steps))+len(ir.PartsOf(keySteps)) > 0 {
		return join
	}
	static := ir.StaticOf(join.Probe)
	if _, fromRoot := members.Start.(*ir.Root); !fromRoot || static.Kinds == sequence.Number || ir.IsGuarded(join.Probe) {
		return join
	}
	let := &ir.Let{Variable: &ir.Binding{Name: "sought", Static: static, Order: ir.LastOrder, IsSought: true}, Value: join.Probe, Body: join}
	steps := slices.Clone(members.Steps)
	steps[len(steps)-1].Predicates.Append(&ir.Check{X: &ir.SetCompare{
		Op: syntax.Equal, Left: extended(&ir.ContextNode{}, slices.Clone(keySteps)), Right: &ir.Local{Variable: let.Variable},
	}})
	join.Probe, join.Plain = &ir.Local{Variable: let.Variable}, &ir.Path{Start: &ir.Root{}, Steps: steps}
	return let
}
