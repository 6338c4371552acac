package rewrite

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// What several rewrites look for, or build.

// readsOnly reports whether e cannot fail, and depends on its focus only through parts that allowed accepts.
func readsOnly(e ir.Expr, allowed func(ir.Expr) bool) bool {
	if call, ok := e.(*ir.Call); ok && call.CanFail {
		return false
	}
	if ir.DepsOf(e).Constant() || allowed(e) {
		return true
	}
	switch e.(type) {
	case *ir.Let, *ir.Loop, *ir.Join: // a part may need their variable
		return false
	default:
		if !ir.OwnDeps(e).Constant() {
			return false
		}
	}
	only := true
	ir.EachOperand(e, func(operand *ir.Expr) { only = only && readsOnly(*operand, allowed) })
	return only
}

// replaceAll replaces the outermost parts of an expression that match.
func replaceAll(place *ir.Expr, matches func(ir.Expr) bool, with func(ir.Expr) ir.Expr) {
	if matches(*place) {
		*place = with(*place)
		return
	}
	ir.EachOperand(*place, func(operand *ir.Expr) { replaceAll(operand, matches, with) })
}

// downwardSteps returns the steps of a path from the context node that stays inside it.
func downwardSteps(e ir.Expr) ([]ir.Step, bool) {
	steps, relative := ir.RelativeSteps(e)
	return steps, relative && allDownward(steps)
}

// isSafeConstant reports whether e is constant, and may be evaluated before any node has been asked about.
func isSafeConstant(e ir.Expr) bool { return ir.DepsOf(e).Constant() && !ir.IsGuarded(e) }

func allDownward(steps []ir.Step) bool {
	return !slices.ContainsFunc(steps, func(s ir.Step) bool { return !s.Axis.Downward() })
}

// conjuncts takes the "and"s of a list apart: [a and b][c] is [a][b][c].
func conjuncts(list []ir.Predicate) (flat []ir.Predicate) {
	for _, p := range list {
		if j, ok := p.(*ir.Junction); ok && j.Op == syntax.And {
			flat = append(flat, conjuncts(j.Operands)...)
		} else {
			flat = append(flat, p)
		}
	}
	return flat
}

// logic returns the "and" or the "or" of one or more booleans.
func logic(op syntax.Op, operands []ir.Expr) ir.Expr {
	if len(operands) == 1 {
		return operands[0]
	}
	return &ir.Logic{Op: op, Operands: operands}
}
