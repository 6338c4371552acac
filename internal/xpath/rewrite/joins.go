package rewrite

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// XPath 1.0 has recipes for distinct values, for the greatest and for joins, and
// as written each takes time quadratic in the document.

// sweepAxes answers [. = preceding::a], [@n < following-sibling::a/@n],
// count(preceding-sibling::*) and the like from one table of all the a.
func sweepAxes(e ir.Expr, scope ir.Scope) ir.Expr {
	if scope.PerNode == 0 {
		return e
	}
	switch e := e.(type) {
	case *ir.SetCompare:
		if sweep := comparingSweep(e.Op, e.Left, e.Right); sweep != nil {
			return sweep
		}
		if sweep := comparingSweep(e.Op.Mirrored(), e.Right, e.Left); sweep != nil {
			return sweep
		}
	case *ir.Call:
		if sweep := totallingSweep(e); sweep != nil {
			return sweep
		}
	default:
	}
	return e
}

func comparingSweep(op syntax.Op, left, right ir.Expr) *ir.Sweep {
	sweep := sweepOf(right)
	if sweep == nil || left.Type() == ir.Sequence || op == syntax.NotEqual && left.Type() == ir.Number {
		return nil
	}
	sweep.Op, sweep.Left = op, left
	return sweep
}

func totallingSweep(call *ir.Call) *ir.Sweep {
	counts, sums := functions.Named(call.Name).Counts, call.Name == "sum"
	if !counts && !sums {
		return nil
	}
	sweep := sweepOf(call.Args[0])
	switch {
	case sweep == nil || !isOneNode(sweep.From):
	case sums && sweep.Axis == syntax.PrecedingSibling: // the one axis on which a running total adds in document order
		sweep.Sums = true
		return sweep
	case counts:
		return sweep
	}
	return nil
}

func isOneNode(from ir.Expr) bool {
	steps, _ := ir.RelativeSteps(from)
	return allOnAxis(steps, syntax.Parent)
}

func allOnAxis(steps []ir.Step, axis syntax.Axis) bool {
	return !slices.ContainsFunc(steps, func(s ir.Step) bool { return s.Axis != axis })
}

// sweepOf returns the sweep for a path that goes perhaps up, then along a long axis, and then down; or nil.
func sweepOf(e ir.Expr) *ir.Sweep {
	steps, relative := ir.RelativeSteps(e)
	up := slices.IndexFunc(steps, func(s ir.Step) bool { return s.Axis != syntax.Parent && s.Axis != syntax.Ancestor })
	if !relative || up < 0 {
		return nil
	}
	var from ir.Expr = &ir.ContextNode{}
	if up > 0 {
		from, steps = &ir.Path{Start: from, Steps: steps[:up:up]}, steps[up:]
	}
	members, axis := steps[0], steps[0].Axis
	switch {
	case axis.Sideways():
		members.Axis = syntax.Child
	case axis == syntax.Preceding || axis == syntax.Following:
		members.Axis = syntax.Descendant
	default:
		return nil
	}
	if len(members.Predicates.Positional) > 0 || ir.StepsCanFail(steps) || ir.ChecksLookFar(steps) {
		return nil
	}
	// No node may be reached from two members, which can nest unless they are siblings.
	if !allDownward(steps[1:]) || !axis.Sideways() && !allOnAxis(steps[1:], syntax.Child) {
		return nil
	}
	return &ir.Sweep{From: from, Axis: axis, Members: []ir.Step{members}, Values: steps[1:]}
}

// shareByAncestor has the sum in a[@n > sum(../a/@n)] computed once for each parent, and not for each a.
func shareByAncestor(e ir.Expr, scope ir.Scope) ir.Expr {
	if _, shared := e.(*ir.Shared); shared || scope.PerNode == 0 {
		return e
	}
	anchor, anchored := anchorOf(e)
	if c, ok := e.(*ir.SetCompare); ok && !anchored {
		return withSharedRight(c)
	}
	if !anchored || anchor == scope.Anchor || isOnlyAnchor(e) || isQuick(e) {
		return e
	}
	return &ir.Shared{Anchor: anchor, X: e}
}

// withSharedRight puts a side that can be shared on the right, where it is digested once for all that share it.
func withSharedRight(c *ir.SetCompare) ir.Expr {
	if _, anchored := anchorOf(c.Left); anchored && !ir.DepsOf(c.Right).Constant() {
		c = &ir.SetCompare{Op: c.Op.Mirrored(), Left: c.Right, Right: c.Left}
	}
	if anchor, anchored := anchorOf(c.Right); anchored && isOnlyAnchor(c.Right) { // its value may be long
		c.Right = &ir.Shared{Anchor: anchor, X: c.Right}
	}
	return c
}

// isOnlyAnchor reports whether e is .. or the like, which is found as fast as it is looked up.
func isOnlyAnchor(e ir.Expr) bool {
	steps, relative := ir.RelativeSteps(e)
	return relative && len(steps) == 1 && steps[0].Axis == syntax.Parent && steps[0].Predicates.Empty()
}

// isQuick reports whether e asks only for the parent's name or for the depth, which take less than to find an anchor.
func isQuick(e ir.Expr) bool {
	return isAllAncestors(e) || readsOnly(e, func(e ir.Expr) bool {
		call, ok := e.(*ir.Call)
		if !ok {
			return false
		}
		fn := functions.Named(call.Name)
		return fn.OfName && isOnlyAnchor(call.Args[0]) || fn.Counts && isAllAncestors(call.Args[0])
	})
}

func isAllAncestors(e ir.Expr) bool {
	steps, relative := ir.RelativeSteps(e)
	if !relative || len(steps) != 1 || steps[0].Axis != syntax.Ancestor || !steps[0].Predicates.Empty() {
		return false
	}
	return steps[0].Test.IsWildcard()
}

// anchorOf returns the highest ancestor on which alone e depends, if there is one.
func anchorOf(e ir.Expr) (anchor ir.Anchor, anchored bool) {
	first := true
	anchored = readsOnly(e, func(e ir.Expr) bool {
		own, ok := pathAnchor(e)
		switch {
		case !ok:
		case first:
			anchor, first = own, false
		case own != anchor:
			anchor = ir.Anchor{Up: min(anchor.Lowest(), own.Lowest())}
		}
		return ok
	})
	return anchor, anchored && !first
}

func pathAnchor(e ir.Expr) (anchor ir.Anchor, ok bool) {
	steps, relative := ir.RelativeSteps(e)
	for _, s := range steps {
		if s.Axis == syntax.Ancestor {
			anchor.Then = s.Test
		}
		if s.Axis != syntax.Parent {
			break
		}
		anchor.Up++
		if !s.IsBare(syntax.Parent) { // what follows depends on this node too
			break
		}
	}
	return anchor, relative && anchor != ir.Anchor{}
}
