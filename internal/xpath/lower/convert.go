package lower

import (
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// The conversions that can fail. Each takes an expression, its source for the
// place of an error, and what it is that needs the value.

// placeOf returns the source of a call that the query does not spell out.
func placeOf(e syntax.Expr, name string) *syntax.Call {
	return &syntax.Call{Pos: syntax.Pos(e.Offset()), Name: name}
}

func (l *lowerer) converted(e ir.Expr, to ir.Type, source syntax.Expr, user string) ir.Expr {
	switch to {
	case ir.NodeSet:
		return l.nodeSet(e, source, user)
	case ir.Boolean:
		return truth(e, source)
	}
	return ir.Converted(e, to)
}

// truth is boolean(), which several atomic values do not have.
func truth(e ir.Expr, source syntax.Expr) ir.Expr {
	if e.Type() == ir.Sequence {
		if static := ir.StaticOf(e); static.Many && !static.Kinds.Only(sequence.Node) {
			return functions.NewCall(functions.Truth, placeOf(source, ""), e)
		}
	}
	return ir.Converted(e, ir.Boolean)
}

// nodeSet returns the nodes of e, in document order.
func (l *lowerer) nodeSet(e ir.Expr, source syntax.Expr, user string) ir.Expr {
	if e.Type() == ir.NodeSet {
		return e
	}
	l.refuseAtomic(e, source, user)
	return functions.NewCall(functions.NodeSet, placeOf(source, user), e)
}

// nodes returns them in their own order.
func (l *lowerer) nodes(e ir.Expr, source syntax.Expr, user string) ir.Expr {
	if ir.StaticOf(e).Kinds.Only(sequence.Node) {
		return e
	}
	l.refuseAtomic(e, source, user)
	return functions.NewCall(functions.OnlyNodes, placeOf(source, user), e)
}

// refuseAtomic notes an error if e is sure to have an item that is no node.
func (l *lowerer) refuseAtomic(e ir.Expr, source syntax.Expr, user string) {
	static := ir.StaticOf(e)
	if l.err != nil || static.Optional || static.Kinds == 0 || static.Kinds&sequence.Node != 0 {
		return
	}
	found := static.Type.String()
	if static.Type == ir.Sequence {
		found = "sequence of other values"
	}
	local, _ := e.(*ir.Local)
	switch v, isVariable := source.(*syntax.Variable); {
	case isVariable:
		l.err = syntax.Errorf(l.query.Text, source.Offset(), "%s needs a node-set, but $%.30s is a %s", user, v.Name, found)
	case local != nil && local.Variable == l.item:
		l.err = syntax.Errorf(l.query.Text, source.Offset(), "%s needs a context node, but the context item is no node here", user)
	default:
		l.err = syntax.Errorf(l.query.Text, source.Offset(), "%s needs a node-set, not a %s", user, found)
	}
}

// simplest returns a sequence that is sure to be one string, one number or one
// boolean, or at most one node, as that type. It is for operands that do not tell a value of a node from a string.
func simplest(e ir.Expr) ir.Expr {
	if e.Type() != ir.Sequence {
		return e
	}
	switch static := ir.StaticOf(e); {
	case static.Many || static.Kinds == 0:
	case static.Kinds == sequence.Node:
		return functions.NewCall(functions.NodeSet, nil, e)
	case static.Optional:
	case static.Kinds.Only(sequence.Textual):
		return ir.Converted(e, ir.String)
	default:
		return ir.Converted(e, ir.One(static.Kinds).Type)
	}
	return e
}
