package plan

import (
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A Positional is a compiled [ir.Positional].
type Positional struct {
	Source   *ir.Positional
	Bounds   []Bound           // all must hold
	Rest     frame.BooleanFunc // and this, unless it is nil
	UsesSize bool
}

// A Bound compares position() with a number that depends at most on last().
type Bound struct {
	Op    syntax.Op
	Limit frame.NumberFunc
}

// Window returns the positions from+1..to that the bounds allow among some number of nodes.
func (p *Positional) Window(f *frame.Frame, size int) (from, to int) {
	low, high := 1.0, float64(size)
	for _, b := range p.Bounds {
		x := b.Limit(f, frame.Focus{Size: size})
		switch b.Op {
		case syntax.Equal:
			low, high = max(low, math.Ceil(x)), min(high, math.Floor(x))
		case syntax.Less:
			high = min(high, math.Ceil(x)-1)
		case syntax.LessEqual:
			high = min(high, math.Floor(x))
		case syntax.Greater:
			low = max(low, math.Floor(x)+1)
		default:
			low = max(low, math.Ceil(x))
		}
	}
	if low <= high { // and neither is NaN
		return int(low) - 1, int(high)
	}
	return 0, 0
}

// Reach returns how many nodes, from the first, decide what p keeps: 3 for
// [position() < 4], and frame.Unlimited for [last()].
func (p *Positional) Reach(f *frame.Frame) int {
	if !p.UsesSize {
		if _, to := p.Window(f, math.MaxInt32); to < math.MaxInt32 {
			return max(to, 1)
		}
	}
	return frame.Unlimited
}

// only returns what position() must equal, if that is all that p asks; or else nil.
func (p *Positional) only() ir.Expr {
	if len(p.Bounds) != 1 || p.Rest != nil || p.Bounds[0].Op != syntax.Equal {
		return nil
	}
	return p.Source.Bounds[0].Limit
}

// near returns the position that p names, if it is written out and near the front; or else 0.
func (p *Positional) near() int {
	if literal, ok := p.only().(*ir.NumberLiteral); ok && slices.Contains([]float64{1, 2, 3, 4}, literal.Value) {
		return int(literal.Value)
	}
	return 0
}

// namesAnEnd reports whether p is [last()], or near the front.
func (p *Positional) namesAnEnd() bool { return p.IsLast() || p.near() > 0 }

// IsLast reports whether p is [last()].
func (p *Positional) IsLast() bool {
	_, isLast := p.only().(*ir.Size)
	return isLast
}
