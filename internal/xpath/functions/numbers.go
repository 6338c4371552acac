package functions

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// ofFirstNumber is the result of a function that gives nothing for an empty sequence. An empty node-set is NaN.
func ofFirstNumber(args []ir.Static) ir.Static { return oneUnlessEmpty(sequence.Number)(args[:1]) }

// mapNumber makes the body of a function from one number to another.
func mapNumber(apply func(float64) float64) func(call) frame.Expr {
	return func(c call) frame.Expr {
		if x := c.args[0].Number; x != nil {
			return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 { return apply(x(f, at)) }}
		}
		numberOf := c.optionalNumber(0)
		return c.optional(func(f *frame.Frame, at frame.Focus) (sequence.Atomic, bool) {
			x, ok := numberOf(f, at)
			return sequence.NumberValue(apply(x)), ok
		})
	}
}

func round(c call) frame.Expr {
	if len(c.args) == 1 {
		return mapNumber(scalar.Round)(c)
	}
	numberOf, precision := c.optionalNumber(0), c.args[1].Number
	return c.optional(func(f *frame.Frame, at frame.Focus) (sequence.Atomic, bool) {
		x, ok := numberOf(f, at)
		return sequence.NumberValue(scalar.RoundTo(x, precision(f, at))), ok
	})
}

func count(c call) frame.Expr { return frame.Expr{Number: c.args[0].Counter()} }

// totals describes some numbers. One NaN among them makes all but the count NaN.
type totals struct {
	count                int
	sum, least, greatest float64
}

var noTotals = totals{least: math.Inf(1), greatest: math.Inf(-1)}

func (t *totals) add(x float64) {
	t.count, t.sum, t.least, t.greatest = t.count+1, t.sum+x, min(t.least, x), max(t.greatest, x)
}

// totalsOf evaluates an expression of any type, and takes the number() of each item.
func totalsOf(f *frame.Frame, e *frame.Expr, at frame.Focus) totals {
	t := noTotals
	if e.Nodes != nil {
		values.EachNumber(f, e.Nodes(f, at, frame.Unlimited), t.add)
		return t
	}
	items.EachValue(f, e, at, func(a sequence.Atomic) bool {
		t.add(items.NumberOf(f, a))
		return true
	})
	return t
}

func (t totals) total() float64   { return t.sum }
func (t totals) mean() float64    { return t.unlessEmpty(t.sum / float64(t.count)) }
func (t totals) minimum() float64 { return t.unlessEmpty(t.least) }
func (t totals) maximum() float64 { return t.unlessEmpty(t.greatest) }

func (t totals) unlessEmpty(x float64) float64 {
	if t.count == 0 {
		return math.NaN()
	}
	return x
}

// aggregate makes the body of a function of the number() of each item.
func aggregate(result func(totals) float64) func(call) frame.Expr {
	return func(c call) frame.Expr {
		if c.args[0].Number != nil {
			return c.args[0]
		}
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 { return result(totalsOf(f, &c.args[0], at)) }}
	}
}

// sumResult is a number, or what the second argument gives for no items.
func sumResult(args []ir.Static) ir.Static {
	if len(args) == 1 || args[1].Type == ir.Number || !args[0].Optional {
		return ir.Plain(ir.Number)
	}
	return ir.Static{Type: ir.Sequence, Kinds: sequence.Number | args[1].Kinds.Atomized(), Optional: args[1].Optional}
}

func sumItems(c call) frame.Expr {
	if len(c.args) == 1 {
		return aggregate(totals.total)(c)
	}
	zero := c.items(1)
	sum := func(f *frame.Frame, at frame.Focus, _ int) sequence.Sequence {
		if t := totalsOf(f, &c.args[0], at); t.count > 0 {
			return items.One(f, sequence.NumberValue(t.sum))
		}
		return items.Atomized(f, zero(f, at, 1).First(1))
	}
	if c.expr.Type() == ir.Sequence {
		return frame.Expr{Items: sum}
	}
	return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 { return items.FirstNumber(f, sum(f, at, 1)) }}
}

// numeric is the kinds that min() and max() take as numbers.
const numeric = sequence.Node | sequence.Untyped | sequence.Number

func haveNoOrder(kinds sequence.Kind) bool {
	return !kinds.Only(numeric) && kinds != sequence.String && kinds != sequence.Boolean
}

// extreme makes the row of min() or max() of a sequence, which may also be all strings or all booleans.
// sign is that of the order of a better item beside a worse.
func extreme(ofNumbers func(totals) float64, sign int) *Function {
	static := func(args []ir.Static) ir.Static {
		if args[0].Kinds.Only(numeric) {
			return ir.Plain(ir.Number)
		}
		return ir.Static{Type: ir.Sequence, Kinds: args[0].Kinds&^numeric | sequence.Number}
	}
	body := func(c call) frame.Expr {
		if c.expr.Type() == ir.Number {
			return aggregate(ofNumbers)(c)
		}
		return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, _ int) sequence.Sequence {
			s, t, best := c.args[0].Items(f, at, frame.Unlimited), noTotals, sequence.Atomic{}
			kinds := s.Kinds()
			if haveNoOrder(kinds) {
				c.failf("%s() cannot compare items of several types; convert them first, with ! number() or ! string()", c.expr.Source.Name)
			}
			items.EachValueOf(f, s, func(a sequence.Atomic) bool {
				if kinds.Only(numeric) {
					t.add(items.NumberOf(f, a))
				} else if best.Kind == 0 || order(a, best) == sign {
					best = a
				}
				return true
			})
			if best.Kind == 0 {
				best = sequence.NumberValue(ofNumbers(t))
			}
			return items.One(f, best)
		}}
	}
	mayMix := func(args []ir.Static) bool { return haveNoOrder(args[0].Kinds) }
	return &Function{static: static, params: params{anything}, body: body, fails: mayMix}
}
