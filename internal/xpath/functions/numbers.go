package functions

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// mapNumber makes the body of a function from one number to another.
func mapNumber(apply func(float64) float64) func(call) frame.Expr {
	return func(c call) frame.Expr {
		x := c.args[0].Number
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 { return apply(x(f, at)) }}
	}
}

func count(c call) frame.Expr { return frame.Expr{Number: c.args[0].Counter()} }

// totals describes some numbers. One NaN among them makes all but the count NaN.
type totals struct {
	count                int
	sum, least, greatest float64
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

// aggregate makes the body of a function of the number() of each node.
func aggregate(result func(totals) float64) func(call) frame.Expr {
	return func(c call) frame.Expr {
		set := c.args[0]
		if set.Nodes == nil {
			return set
		}
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 {
			nodes := set.Nodes(f, at, frame.Unlimited)
			t := totals{count: len(nodes), least: math.Inf(1), greatest: math.Inf(-1)}
			values.EachNumber(f, nodes, func(x float64) { t.sum, t.least, t.greatest = t.sum+x, min(t.least, x), max(t.greatest, x) })
			return result(t)
		}}
	}
}
