package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
)

// The two ways in which an evaluation remembers: the value of a constant, and
// the answers of a predicate.

// A constant is the value of an [ir.Once] in one evaluation, or of an [ir.Shared] at one anchor.
type constant struct {
	known   bool
	limit   int // with which nodes were selected
	nodes   []index.Node
	text    []byte
	number  float64
	boolean bool
}

// Reset keeps a little memory for the next evaluation.
func (k *constant) Reset() {
	k.known = false
	if cap(k.nodes)+cap(k.text) > frame.KeptByLocal {
		*k = constant{}
	}
}

// Size returns the bytes that k holds.
func (k *constant) Size() int { return 8*len(k.nodes) + len(k.text) }

func (k *constant) compute(f *frame.Frame, e *frame.Expr, at frame.Focus, limit int) {
	if k.known { // with a lower limit, and that shorter set may still be in use
		k.nodes, limit = nil, frame.Unlimited
	}
	mark := f.Mark()
	f.Report.Enter()
	switch {
	case e.Nodes != nil:
		k.nodes = append(k.nodes[:0], e.Nodes(f, at, limit)...)
	case e.Text != nil:
		k.text = append(k.text[:0], e.Text(f, at)...)
	case e.Number != nil:
		k.number = e.Number(f, at)
	default:
		k.boolean = e.Boolean(f, at)
	}
	f.Report.Leave()
	f.Release(mark)
	k.known, k.limit = true, limit
}

func (c *compiler) once(e *ir.Once) frame.Expr {
	var x frame.Expr
	c.within(false, func() { x = c.expr(e.X) })
	local := frame.NewLocal[constant](c.layout)
	return remembered(x, func(f *frame.Frame, _ frame.Focus) *constant { return local.Get(f) })
}

// remembered computes x unless the constant that belongs to the focus is known.
func remembered(x frame.Expr, constantFor func(*frame.Frame, frame.Focus) *constant) frame.Expr {
	get := func(f *frame.Frame, at frame.Focus, limit int) *constant {
		k := constantFor(f, at)
		if !k.known || k.limit < limit {
			k.compute(f, &x, at, limit)
		}
		return k
	}
	switch {
	case x.Nodes != nil:
		return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, limit int) []index.Node { return get(f, at, limit).nodes }}
	case x.Text != nil:
		return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte { return f.WorkOn(get(f, at, 0).text) }}
	case x.Number != nil:
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 { return get(f, at, 0).number }}
	}
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool { return get(f, at, 0).boolean }}
}

// maxAnswers bounds one predicate's table to some hundred megabytes. It is over
// the nodes of most documents, so only one keyed by positions too fills it.
const maxAnswers = 1 << 22

// memoised makes a predicate remember its answers until the evaluation ends.
func (c *compiler) memoised(holds frame.BooleanFunc) frame.BooleanFunc {
	local := frame.NewLocal[map[frame.Focus]bool](c.layout)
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
