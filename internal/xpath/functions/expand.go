package functions

import "github.com/xpathlite/xpathlite/internal/xpath/ir"

// The functions that are other nodes of the intermediate form.

func expandLast([]ir.Expr) ir.Expr     { return &ir.Size{} }
func expandPosition([]ir.Expr) ir.Expr { return &ir.Position{} }
func expandNot(args []ir.Expr) ir.Expr { return &ir.Not{X: args[0]} }

// itsArgument is for a function that only converts, which its parameter has done.
func itsArgument(args []ir.Expr) ir.Expr { return args[0] }

func always(value bool) func([]ir.Expr) ir.Expr {
	return func([]ir.Expr) ir.Expr { return &ir.BooleanLiteral{Value: value} }
}

func expandExists(args []ir.Expr) ir.Expr {
	switch args[0].Type() {
	case ir.NodeSet:
		return ir.Converted(args[0], ir.Boolean)
	case ir.Sequence:
		return NewCall(internal+"exists", nil, args[0])
	}
	return &ir.BooleanLiteral{Value: true}
}

func expandEmpty(args []ir.Expr) ir.Expr { return &ir.Not{X: expandExists(args)} }

func expandIDs(args []ir.Expr) ir.Expr {
	return NewCall("id", nil, NewCall(internal+"string-join", nil, args[0], &ir.StringLiteral{Value: " "}))
}

// expandContainsToken reads one item as a string, which a check can fetch for many candidates together.
func expandContainsToken(args []ir.Expr) ir.Expr {
	if !ir.StaticOf(args[0]).Many {
		args[0] = ir.Converted(args[0], ir.String)
	}
	return NewCall(internal+"contains-token", nil, args...)
}
