package rewrite

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// rootIsContext makes /a/b relative in a batch of documents' roots, so that it
// can be followed from all of them at once.
func rootIsContext(q *ir.Query) {
	var replace func(*ir.Expr)
	replace = func(place *ir.Expr) {
		if _, ok := (*place).(*ir.Root); ok {
			*place = &ir.ContextNode{}
		}
		ir.EachOperand(*place, replace)
	}
	if q.Use == ir.AtRoots {
		replace(&q.Expr)
	}
}

// dropSelfSteps removes the steps that go nowhere: ./a/. becomes a.
func dropSelfSteps(e ir.Expr, scope ir.Scope) ir.Expr {
	path, ok := e.(*ir.Path)
	if !ok {
		return e
	}
	path.Steps = slices.DeleteFunc(path.Steps, func(s ir.Step) bool { return s.IsBare(syntax.Self) })
	if len(path.Steps) == 0 {
		return dropSelfSteps(path.Start, scope)
	}
	return path
}

// mergeDescent makes one step of the two that // stands for: //a becomes
// /descendant::a, which jumps to each a and not to every node.
func mergeDescent(e ir.Expr, _ ir.Scope) ir.Expr {
	path, ok := e.(*ir.Path)
	if !ok {
		return e
	}
	merged := path.Steps[:0]
	for _, s := range path.Steps {
		// Positions on other axes count from each context node, and the merged step has fewer of those.
		keepsPositions := s.AmongSiblings || len(s.Predicates.Positional) == 0
		last := len(merged) - 1
		if last < 0 || !merged[last].IsBare(syntax.DescendantOrSelf) || !s.Axis.Downward() || !keepsPositions {
			merged = append(merged, s)
			continue
		}
		switch s.Axis {
		case syntax.Child:
			s.Axis = syntax.Descendant
		case syntax.Self:
			s.Axis, s.Test = syntax.DescendantOrSelf, ir.NewTest(s.Test.NodeTest, ir.Children)
		}
		merged[last] = s
	}
	path.Steps = merged
	return path
}

// constantOnTheRight turns [//b > @n] into [@n < //b]. The right side of a
// comparison is the one that is digested, and a constant needs that only once.
// So does the //b of "for $x in ... return //b > $x".
func constantOnTheRight(e ir.Expr, scope ir.Scope) ir.Expr {
	c, ok := e.(*ir.SetCompare)
	if !ok || scope.Varies(c.Left) >= scope.Varies(c.Right) || !scope.IsInvariant(c.Left) && ir.DepsOf(c.Right).Constant() {
		return e
	}
	return &ir.SetCompare{Op: c.Op.Mirrored(), Left: c.Right, Right: c.Left}
}
