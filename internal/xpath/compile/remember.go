package compile

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
)

// The two ways in which an evaluation remembers: the value of a constant, and
// the answers of a predicate.

// A constant is the value of an [ir.Once] in one evaluation, or of an [ir.Shared] at one anchor.
type constant struct {
	value
	known bool
	limit int        // with which nodes or items were asked for
	node  index.Node // the context, where that matters
	held  items.Holding
}

// Reset keeps a little memory for the next evaluation.
func (k *constant) Reset() {
	k.known = false
	k.held.Release()
	if cap(k.nodes)+cap(k.text)+cap(k.items.Items)+cap(k.items.Text) > frame.KeptByLocal {
		*k = constant{}
	}
}

func (k *constant) compute(f *frame.Frame, e *frame.Expr, at frame.Focus, limit int) {
	if k.known { // with a lower limit, and that shorter result may still be in use
		k.value, limit = value{}, frame.Unlimited
	}
	mark := f.Mark()
	f.Report.Enter()
	v := evaluate(f, e, at, limit)
	k.held.Grow(f, 8*len(v.nodes)+len(v.text)+v.items.CopySize())
	k.nodes, k.text, k.number, k.boolean = append(k.nodes[:0], v.nodes...), append(k.text[:0], v.text...), v.number, v.boolean
	if e.Items != nil {
		k.items.Reset()
		k.items.Items, k.items.Text = slices.Grow(k.items.Items, v.items.Len()), slices.Grow(k.items.Text, v.items.TextSize())
		k.items.AddAll(v.items)
	}
	f.Report.Leave()
	f.Release(mark)
	k.known, k.limit, k.node = true, limit, at.Node
}

func (c *compiler) once(e *ir.Once) frame.Expr {
	var x frame.Expr
	onNode := !ir.DepsOf(e).Constant()
	c.within(onNode || ir.Innermost(e) != nil, func() { x = c.expr(e.X) })
	local := frame.NewLocalFor[constant](c.layout, e)
	return remembered(e.Type(), x, func(f *frame.Frame, at frame.Focus) *constant {
		k := local.Get(f)
		if onNode && k.node != at.Node {
			k.Reset()
		}
		return k
	})
}

// remembered computes x unless the constant that belongs to the focus is known.
func remembered(t ir.Type, x frame.Expr, constantFor func(*frame.Frame, frame.Focus) *constant) frame.Expr {
	return reader(t, func(f *frame.Frame, at frame.Focus, limit int) *value {
		k := constantFor(f, at)
		if !k.known || k.limit < limit {
			k.compute(f, &x, at, limit)
		}
		return &k.value
	})
}

// maxAnswers bounds one predicate's table to some hundred megabytes. It is over
// the nodes of most documents, so only one keyed by positions too fills it.
const maxAnswers = 1 << 22

// memoised makes a predicate remember its answers until the evaluation ends, or a variable in it changes.
func (c *compiler) memoised(e ir.Expr, holds frame.BooleanFunc) frame.BooleanFunc {
	local := frame.NewLocalFor[map[frame.Focus]bool](c.layout, e)
	return func(f *frame.Frame, at frame.Focus) bool {
		answers := local.Get(f)
		truth, known := (*answers)[at]
		if known {
			return truth
		}
		truth = holds(f, at)
		if *answers == nil {
			*answers = map[frame.Focus]bool{}
		} else if len(*answers) >= maxAnswers {
			clear(*answers)
		}
		(*answers)[at] = truth
		return truth
	}
}
