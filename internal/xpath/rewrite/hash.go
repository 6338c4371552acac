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
	i := slices.IndexFunc(tests, func(test ir.Expr) bool { return equalitiesOf(test, scope) != nil })
	if i < 0 {
		return nil, rest
	}
	join := &ir.Join{On: equalitiesOf(tests[i], scope), Op: syntax.And}
	if len(join.On) > 1 {
		join.Op = syntax.Or
	}
	// The tables must outlast the value of a probe.
	lasting := min(scope.Repeats, ir.OrderOf(tests[i]))
	var fixed ir.Predicates
	for _, test := range tests[:i] {
		if ir.OrderOf(test) < lasting {
			fixed.Append(&ir.Check{X: test})
		} else {
			rest.Append(&ir.Check{X: test})
		}
	}
	join.Members = membersWith(fixed)
	if scope.Varies(join.Members) >= lasting || !rest.Empty() && ir.IsGuarded(tests[:i+1]...) {
		return nil, rest
	}
	for _, test := range tests[i+1:] {
		on := equalityOf(test, scope)
		if on != nil && join.Op == syntax.And && len(join.On) < maxEqualities && !ir.IsGuarded(test) && ir.OrderOf(on.Key) < lasting {
			join.On = append(join.On, on)
		} else {
			rest.Append(&ir.Check{X: test})
		}
	}
	rest.Positional, rest.After = all.Positional, all.After
	return withPlainPath(join), rest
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

// maxEqualities bounds the tables of one join.
const maxEqualities = 4

// equalitiesOf returns the equality that a test is, or those of which it is the "or"; or else nil.
func equalitiesOf(test ir.Expr, scope ir.Scope) (list []*ir.Equality) {
	tests := []ir.Expr{test}
	if either, ok := test.(*ir.Logic); ok && either.Op == syntax.Or && len(either.Operands) <= maxEqualities && !ir.IsGuarded(test) {
		tests = either.Operands
	}
	for _, test := range tests {
		on := equalityOf(test, scope)
		if on == nil {
			return nil
		}
		list = append(list, on)
	}
	return list
}

// equalityOf takes a test apart, if one side depends on the node and the other on a variable that changes more often.
func equalityOf(test ir.Expr, scope ir.Scope) *ir.Equality {
	var op syntax.Op
	var key, probe ir.Expr
	switch e := test.(type) {
	case *ir.SetCompare:
		op, key, probe = e.Op, e.Left, e.Right
	case *ir.Compare:
		op, key, probe = e.Op, e.Left, e.Right
	case *ir.Convert:
		return innerEquality(e.X, scope)
	default:
		return nil
	}
	if ir.DepsOf(key).Constant() {
		key, probe = probe, key
	}
	if op != syntax.Equal || ir.DepsOf(key).Constant() || !ir.DepsOf(probe).Constant() {
		return nil
	}
	return ifLasting(key, probe, scope)
}

func ifLasting(key, probe ir.Expr, scope ir.Scope) *ir.Equality {
	v := ir.Innermost(probe)
	if v == nil || v.IsSought || ir.OrderOf(key) >= min(scope.Repeats, v.Order) {
		return nil
	}
	return &ir.Equality{Key: key, Probe: probe}
}

// innerEquality reads the test address[city = $c] as address/city = $c, and address[upper-case(city) = $c] as address/upper-case(city) = $c.
func innerEquality(e ir.Expr, scope ir.Scope) *ir.Equality {
	steps, relative := downwardSteps(e)
	if !relative || len(steps) == 0 || len(steps[len(steps)-1].Predicates.Positional) > 0 || ir.IsGuarded(e) {
		return nil
	}
	tests := checkedConjuncts(steps[len(steps)-1].Predicates.Before)
	for i, test := range tests {
		inner := equalityOf(test, scope)
		if inner == nil {
			continue
		}
		steps = slices.Clone(steps)
		last := &steps[len(steps)-1]
		last.Predicates = ir.Predicates{}
		for _, other := range slices.Concat(tests[:i], tests[i+1:]) {
			last.Predicates.Append(&ir.Check{X: other})
		}
		if further, isPath := ir.RelativeSteps(inner.Key); isPath {
			return ifLasting(extended(&ir.ContextNode{}, append(steps, further...)), inner.Probe, scope)
		}
		node := &ir.Binding{Name: ".", Static: ir.One(sequence.Node), Order: ir.LastOrder, Iterates: true}
		each := &ir.Loop{Kind: ir.Map, Variable: node, SetsFocus: true, In: extended(&ir.ContextNode{}, steps), Body: inner.Key}
		return ifLasting(each, inner.Probe, scope)
	}
	return nil
}

// withPlainPath gives a join the path that it stands for, if the look-up by value
// could serve that. Such a path has no predicates, and so is simple to copy.
func withPlainPath(join *ir.Join) ir.Expr {
	members, isPath := join.Members.(*ir.Path)
	if !isPath || len(ir.PartsOf(members.Steps)) > 0 || slices.ContainsFunc(join.On, cannotLookUp) {
		return join
	}
	if _, fromRoot := members.Start.(*ir.Root); !fromRoot {
		return join
	}
	var result ir.Expr = join
	var tests []ir.Expr
	for _, on := range join.On {
		sought := &ir.Binding{Name: "sought", Static: ir.StaticOf(on.Probe), Order: ir.LastOrder, IsSought: true}
		result, on.Probe = &ir.Let{Variable: sought, Value: on.Probe, Body: result}, &ir.Local{Variable: sought}
		steps, _ := ir.RelativeSteps(on.Key)
		tests = append(tests, &ir.SetCompare{Op: syntax.Equal, Left: extended(&ir.ContextNode{}, slices.Clone(steps)), Right: &ir.Local{Variable: sought}})
	}
	join.Plain = withCheck(&ir.Path{Start: &ir.Root{}, Steps: slices.Clone(members.Steps)}, logic(join.Op, tests))
	return result
}

func cannotLookUp(on *ir.Equality) bool {
	steps, downward := downwardSteps(on.Key)
	return !downward || len(ir.PartsOf(steps)) > 0 || ir.StaticOf(on.Probe).Kinds == sequence.Number || ir.IsGuarded(on.Probe)
}
