package lower

import (
	"slices"
	"strconv"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// chain lowers a run of operators of one precedence.
func (l *lowerer) chain(e *syntax.Chain) ir.Expr {
	operands, op := l.list(e.Operands), e.Ops[0]
	convert := func(to ir.Type) []ir.Expr {
		for i, operand := range operands {
			operands[i] = l.converted(operand, to, e.Operands[i], quoted(e.Ops[max(i-1, 0)]))
		}
		return operands
	}
	switch op {
	case syntax.Union:
		return &ir.Union{Operands: convert(ir.NodeSet)}
	case syntax.Intersect, syntax.Except:
		result := convert(ir.NodeSet)[0]
		for i, op := range e.Ops {
			result = operator(op, e, result, operands[i+1])
		}
		return result
	case syntax.And, syntax.Or:
		return &ir.Logic{Op: op, Operands: convert(ir.Boolean)}
	case syntax.Concatenate:
		return functions.NewCall("concat", nil, convert(ir.String)...)
	case syntax.Add, syntax.Subtract, syntax.Multiply, syntax.Divide, syntax.Modulo, syntax.IntegerDivide:
		return arithmetic(e, operands)
	case syntax.Range, syntax.Is, syntax.Precedes, syntax.Follows:
		return operator(op, e, operands...)
	}
	if !op.IsComparison() {
		return valueComparison(e, simplest(operands[0]), simplest(operands[1]))
	}
	first := comparison(op, e, simplest(operands[0]), simplest(operands[1]))
	if len(e.Ops) == 1 {
		return first
	}
	rest := slices.Concat([]ir.Expr{first}, operands[2:])
	for i, op := range e.Ops[1:] {
		rest[i+1] = besideBoolean(op, simplest(rest[i+1]), e.Operands[i+2])
	}
	return &ir.CompareChain{Ops: e.Ops[1:], Operands: rest}
}

// quoted names an operator in an error message.
func quoted(op syntax.Op) string {
	if op == syntax.Union {
		return `"|"`
	}
	return strconv.Quote(op.String())
}

func operator(op syntax.Op, source syntax.Expr, operands ...ir.Expr) ir.Expr {
	return functions.NewCall(functions.Operator(op), placeOf(source, quoted(op)), operands...)
}

// arithmetic keeps the operators between one idiv and the next in one node.
func arithmetic(e *syntax.Chain, operands []ir.Expr) ir.Expr {
	result := operands[0]
	var run *ir.Arithmetic
	for i, op := range e.Ops {
		if op == syntax.IntegerDivide {
			result, run = operator(op, e, result, operands[i+1]), nil
			continue
		}
		if run == nil {
			run = &ir.Arithmetic{Operands: []ir.Expr{ir.Converted(result, ir.Number)}}
			result = run
		}
		run.Ops, run.Operands = append(run.Ops, op), append(run.Operands, ir.Converted(operands[i+1], ir.Number))
	}
	return result
}

func valueComparison(e *syntax.Chain, left, right ir.Expr) ir.Expr {
	op, _ := e.Ops[0].General()
	a, b := ir.StaticOf(left), ir.StaticOf(right)
	switch kinds := (a.Kinds | b.Kinds).Atomized(); {
	case !a.IsOne() || !b.IsOne():
	case kinds.Only(sequence.Textual):
		return &ir.Compare{Op: op, Left: ir.Converted(left, ir.String), Right: ir.Converted(right, ir.String)}
	case kinds == sequence.Number, kinds == sequence.Boolean:
		return &ir.Compare{Op: op, Left: ir.Converted(left, ir.Number), Right: ir.Converted(right, ir.Number)}
	}
	return operator(e.Ops[0], e, left, right)
}

// comparison follows section 3.4 of XPath 1.0, which the compatibility mode of 3.1 extends to sequences.
func comparison(op syntax.Op, source syntax.Expr, left, right ir.Expr) ir.Expr {
	if (left.Type() == ir.Sequence || right.Type() == ir.Sequence) && (!isUniform(left) || !isUniform(right)) {
		return operator(op, source, left, right)
	}
	if left.Type() == ir.Boolean || right.Type() == ir.Boolean {
		return &ir.Compare{Op: op, Left: besideBoolean(op, left, source), Right: besideBoolean(op, right, source)}
	}
	if !isSet(left) && isSet(right) || left.Type() == ir.Sequence && right.Type() == ir.NodeSet {
		op, left, right = op.Mirrored(), right, left
	}
	switch {
	case isSet(left) && (isSet(right) || op.IsEquality() && ir.StaticOf(left).Kinds != sequence.Number):
		return &ir.SetCompare{Op: op, Left: left, Right: right}
	case isSet(left):
		return &ir.SetCompare{Op: op, Left: left, Right: ir.Converted(right, ir.Number)}
	case op.IsEquality() && left.Type() == ir.String && right.Type() == ir.String:
		return &ir.Compare{Op: op, Left: left, Right: right}
	}
	return &ir.Compare{Op: op, Left: ir.Converted(left, ir.Number), Right: ir.Converted(right, ir.Number)}
}

func isSet(e ir.Expr) bool { return e.Type() == ir.NodeSet || e.Type() == ir.Sequence }

// isUniform reports whether e has only numbers, or only nodes and strings.
func isUniform(e ir.Expr) bool {
	kinds := ir.StaticOf(e).Kinds
	return kinds == sequence.Number || kinds.Only(sequence.Node|sequence.Textual)
}

// besideBoolean returns the number that e stands for when it is compared with a boolean.
func besideBoolean(op syntax.Op, e ir.Expr, source syntax.Expr) ir.Expr {
	if op.IsEquality() || isSet(e) {
		e = truth(e, source)
	}
	return ir.Converted(e, ir.Number)
}
