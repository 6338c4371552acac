package rewrite

import (
	"cmp"
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A rank says how early a predicate is to be decided.
type rank uint8

const (
	sameEverywhere rank = iota
	equality            // [@id = 'x'], which is cheap and mostly leaves few nodes
	nearby              // [a/b], [@n > 3]
	farEquality         // [.//a = 'x']
	onAttributes        // [starts-with(@id, 'x')]
	costly              // [contains(., 'x')], [following::a]
	nested              // [count(a[b]) > 1]
)

// orderConjuncts puts cheap predicates before costly ones, wherever no position
// lies between them: in a[contains(., 'x')][@id = 'y'], only one a is then read.
// Predicates that can fail stay as written, since an earlier one may be their guard.
func orderConjuncts(all *ir.Predicates, _ ir.Scope) {
	all.Before, all.After = ordered(conjuncts(all.Before)), ordered(conjuncts(all.After))
}

func orderOperands(p ir.Predicate, _ ir.Scope) ir.Predicate {
	if j, ok := p.(*ir.Junction); ok {
		j.Operands = ordered(j.Operands)
	}
	return p
}

func ordered(list []ir.Predicate) []ir.Predicate {
	if len(list) < 2 || ir.PredicatesCanFail(list...) {
		return list
	}
	ranks := make(map[ir.Predicate]rank, len(list))
	for _, p := range list {
		ranks[p] = rankOf(p)
	}
	slices.SortStableFunc(list, func(a, b ir.Predicate) int { return cmp.Compare(ranks[a], ranks[b]) })
	return list
}

func rankOf(p ir.Predicate) rank {
	switch p := p.(type) {
	case *ir.Check:
		return checkRank(p.X)
	case *ir.ValueTest:
		if p.Op == syntax.Equal {
			return equality
		}
		return nearby
	case *ir.Negation:
		return max(nearby, rankOf(p.X))
	case *ir.Junction:
		return highestRank(p.Operands)
	case *ir.Exists:
		return pathRank(p.Steps)
	}
	panic(ir.Unknown(p))
}

func highestRank(list []ir.Predicate) (highest rank) {
	for _, p := range list {
		highest = max(highest, rankOf(p))
	}
	return highest
}

func checkRank(e ir.Expr) rank {
	isAttribute := func(e ir.Expr) bool {
		steps, relative := ir.RelativeSteps(e)
		return relative && len(steps) == 1 && steps[0].Axis == syntax.Child && steps[0].Test.Kinds == ir.Attributes
	}
	switch deps := ir.DepsOf(e); {
	case deps.Constant():
		return sameEverywhere
	case deps&ir.RunsPredicates != 0:
		return nested
	case readsOnly(e, isAttribute):
		return onAttributes
	}
	return costly
}

func pathRank(steps []ir.Step) rank {
	var inner rank
	far := false
	for i := range steps {
		s := &steps[i]
		far = far || s.Axis != syntax.Child && s.Axis != syntax.Self && s.Axis != syntax.Parent || len(s.Predicates.Positional) > 0
		inner = max(inner, highestRank(s.Predicates.Before), highestRank(s.Predicates.After))
	}
	switch {
	case far && inner == equality:
		return farEquality
	case far:
		return max(inner, costly)
	case inner == sameEverywhere:
		return nearby
	}
	return inner
}
