package rewrite

import (
	"cmp"
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// countsToExists turns count(a) > 0 into boolean(a), and count(a) = 0 into not(a).
// Those stop at a first node, and run on whole sets.
func countsToExists(e ir.Expr, _ ir.Scope) ir.Expr {
	call, positive, ok := testAgainstZero(e)
	if !ok || !functions.Named(call.Name).Counts {
		return e
	}
	return negatedUnless(positive, ir.Converted(call.Args[0], ir.Boolean))
}

// testForBlanks gives one form to the ways to ask whether a string is all whitespace, such as [normalize-space()],
// and one to those to ask whether a node's value is empty, such as [string-length(a) = 0]. A start decides both.
func testForBlanks(e ir.Expr, _ ir.Scope) ir.Expr {
	text, nonEmpty := testForEmpty(e)
	if call, ok := text.(*ir.Call); ok && call.Name == "normalize-space" {
		return negatedUnless(nonEmpty, functions.NewCall(functions.HasContent, call.Source, call.Args...))
	}
	if value, ok := text.(*ir.Convert); ok && value.To == ir.String && value.X.Type() == ir.NodeSet {
		return negatedUnless(nonEmpty, ir.Converted(value, ir.Boolean))
	}
	return e
}

// testForEmpty returns the string of which e says that it is empty or that it is not; or else nil.
func testForEmpty(e ir.Expr) (text ir.Expr, nonEmpty bool) {
	if call, positive, ok := testAgainstZero(e); ok && call.Name == "string-length" {
		return call.Args[0], positive
	}
	switch e := e.(type) {
	case *ir.Convert:
		if e.To == ir.Boolean {
			return e.X, true
		}
	case *ir.Compare:
		for _, sides := range [][2]ir.Expr{{e.Left, e.Right}, {e.Right, e.Left}} {
			if literal, ok := sides[1].(*ir.StringLiteral); ok && literal.Value == "" && e.Op.IsEquality() {
				return sides[0], e.Op == syntax.NotEqual
			}
		}
	default:
	}
	return nil, false
}

// testAgainstZero returns the call in a test that, if the call counts, tells only 0 from more: f() > 0, 1 > f(), boolean(f()).
func testAgainstZero(e ir.Expr) (call *ir.Call, positive, ok bool) {
	if convert, isConvert := e.(*ir.Convert); isConvert && convert.To == ir.Boolean {
		call, ok = convert.X.(*ir.Call)
		return call, true, ok
	}
	call, op, limit := comparedCall(e)
	if call == nil || op.IsEquality() && limit != 0 {
		return nil, false, false
	}
	positive = values.CompareNumbers(op, 1, limit)
	return call, positive, values.CompareNumbers(op, 0, limit) != positive
}

// comparedCall takes f() > 3 or 3 < f() apart. The call is nil for any other form.
func comparedCall(e ir.Expr) (call *ir.Call, op syntax.Op, limit float64) {
	c, ok := e.(*ir.Compare)
	if !ok {
		return nil, 0, 0
	}
	op, left, right := c.Op, c.Left, c.Right
	if _, ok := left.(*ir.NumberLiteral); ok {
		op, left, right = op.Mirrored(), right, left
	}
	literal, ok := right.(*ir.NumberLiteral)
	if !ok {
		return nil, 0, 0
	}
	call, _ = left.(*ir.Call)
	return call, op, literal.Value
}

// valuesToGeneral turns [@a eq 'x'] into [@a = 'x'], and [@a gt 'x'] into [@a[string(.) > 'x']].
// Where a boolean is wanted, an empty side makes either false.
func valuesToGeneral(e ir.Expr, _ ir.Scope) ir.Expr {
	convert, ok := e.(*ir.Convert)
	if !ok || convert.To != ir.Boolean {
		return e
	}
	for op := syntax.ValueEqual; op <= syntax.ValueGreaterEqual; op++ {
		if call := callOf(convert.X, functions.Operator(op)); call != nil {
			general, _ := op.General()
			return cmp.Or(asGeneral(general, call), e)
		}
	}
	return e
}

func asGeneral(op syntax.Op, call *ir.Call) ir.Expr {
	left, right := call.Args[0], call.Args[1]
	if left.Type() != ir.NodeSet {
		op, left, right = op.Mirrored(), right, left
	}
	single := func(e ir.Expr) ir.Expr {
		if ir.StaticOf(e).Many {
			return functions.NewCall(functions.AtMostOne, call.Source, e)
		}
		return e
	}
	_, isPath := left.(*ir.Path)
	switch {
	case left.Type() != ir.NodeSet || right.Type() != ir.NodeSet && right.Type() != ir.String:
	case op.IsEquality():
		return &ir.SetCompare{Op: op, Left: single(left), Right: single(right)}
	case isPath && !ir.StaticOf(left).Many && right.Type() == ir.String && ir.DepsOf(right).Constant():
		test := &ir.Compare{Op: op, Left: ir.Converted(&ir.ContextNode{}, ir.String), Right: right}
		return ir.Converted(withCheck(left, test), ir.Boolean)
	}
	return nil
}

// rangesToBounds turns [position() = 2 to last()] into two comparisons, which make no sequence.
func rangesToBounds(e ir.Expr, _ ir.Scope) ir.Expr {
	c, ok := e.(*ir.SetCompare)
	if !ok || c.Op != syntax.Equal {
		return e
	}
	span := callOf(c.Left, functions.Operator(syntax.Range))
	if _, isPosition := c.Right.(*ir.Position); !isPosition || span == nil || !isWhole(span.Args[0]) || !isWhole(span.Args[1]) {
		return e
	}
	return logic(syntax.And, []ir.Expr{
		&ir.Compare{Op: syntax.GreaterEqual, Left: &ir.Position{}, Right: span.Args[0]},
		&ir.Compare{Op: syntax.LessEqual, Left: &ir.Position{}, Right: span.Args[1]},
	})
}

// isWhole reports whether e is sure to be a whole number of moderate size.
func isWhole(e ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Size:
		return true
	case *ir.NumberLiteral:
		return e.Value == float64(int32(e.Value))
	case *ir.Arithmetic:
		return !slices.ContainsFunc(e.Ops, func(op syntax.Op) bool { return op != syntax.Add && op != syntax.Subtract }) &&
			!slices.ContainsFunc(e.Operands, func(operand ir.Expr) bool { return !isWhole(operand) })
	default:
		return false
	}
}

func negatedUnless(positive bool, e ir.Expr) ir.Expr {
	if positive {
		return e
	}
	return &ir.Not{X: e}
}
