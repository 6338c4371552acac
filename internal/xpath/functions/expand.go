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
	if args[0].Type() != ir.NodeSet {
		return &ir.BooleanLiteral{Value: true}
	}
	return ir.Converted(args[0], ir.Boolean)
}

func expandEmpty(args []ir.Expr) ir.Expr { return &ir.Not{X: expandExists(args)} }
