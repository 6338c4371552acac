package compile

import (
	"bytes"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// A subject is the value of an [ir.Subject].
type subject struct {
	text  []byte
	count float64
}

func (c *compiler) subjectLeaf(e *ir.Subject) frame.Expr {
	slot := c.subject
	if e.Of == ir.String {
		return frame.Expr{Text: func(f *frame.Frame, _ frame.Focus) []byte { return f.WorkOn(slot.Get(f).text) }}
	}
	return frame.Expr{Number: func(f *frame.Frame, _ frame.Focus) float64 { return slot.Get(f).count }}
}

// bySubject compiles a check that has a subject, both for one node and for many.
func (c *compiler) bySubject(check *plan.Check, p *ir.Check) {
	read, outer, slot := c.expr(p.Subject), c.subject, frame.NewSlot[subject](c.layout)
	c.subject = slot
	x := c.expr(p.X).Boolean
	c.subject = outer
	given := func(f *frame.Frame, value subject) bool {
		mark, current := f.Mark(), slot.Get(f)
		*current = value
		truth := x(f, frame.Focus{})
		current.text = nil
		f.Release(mark)
		return truth
	}
	if call, counts := p.Subject.(*ir.Call); counts {
		check.Holds = func(f *frame.Frame, at frame.Focus) bool { return given(f, subject{count: read.Number(f, at)}) }
		if counted, ok := call.Args[0].(*ir.Column); ok {
			check.Counted = c.columns[counted]
			check.HoldsForCount = func(f *frame.Frame, count int) bool { return given(f, subject{count: float64(count)}) }
		}
		return
	}
	check.Holds = func(f *frame.Frame, at frame.Focus) bool { return given(f, subject{text: read.Text(f, at)}) }
	condition := values.Condition{Least: p.Least, Holds: func(f *frame.Frame, text []byte) bool { return given(f, subject{text: text}) }}
	c.batchOn(check, p.Subject.(*ir.Convert).X, func(f *frame.Frame) bool { return condition.Holds(f, nil) }, condition.Batch)
}

// filled compiles a check that only asks whether its subject has a character.
func (c *compiler) filled(check *plan.Check, p *ir.Check) {
	nodes, test := p.Subject.(*ir.Convert).X, values.Filled{IgnoresSpace: p.IgnoresSpace}
	find := c.expr(nodes).Nodes
	check.Holds = func(f *frame.Frame, at frame.Focus) bool {
		first := find(f, at, 1)
		return len(first) > 0 && test.Holds(f, first[0])
	}
	c.batchOn(check, nodes, func(*frame.Frame) bool { return false }, test.Batch)
}

// batchOn gives a check a batch, if it decides by the value of the context node or of the first
// in a column. forNone is its answer where the column has no node.
func (c *compiler) batchOn(check *plan.Check, nodes ir.Expr, forNone func(*frame.Frame) bool, batch plan.BatchFunc) {
	switch nodes := nodes.(type) {
	case *ir.ContextNode:
		check.Batch, check.OnOwnValue = batch, true
	case *ir.Column:
		column := c.columns[nodes]
		check.Batch = func(f *frame.Frame, candidates []index.Node, _ int) values.Verdict {
			all, cells := values.AllOf(len(candidates)), column.Cells.Get(f)
			firsts, present, filled := cells.Firsts(f, candidates)
			if !filled {
				return values.Verdict{Undecided: all}
			}
			v := batch(f, firsts, cells.Depth()).Spread(present)
			if present != all && forNone(f) {
				v.Passed |= all &^ present
			}
			return v
		}
	default:
	}
}

// A soughtWord is an [ir.Word] in one evaluation.
type soughtWord struct {
	known bool
	text  []byte
	// replaced says that bytes is in use.
	replaced bool
	bytes    scalar.ByteMap
}

// Reset keeps the memory.
func (w *soughtWord) Reset() { w.known = false }

func (c *compiler) word(e *ir.Word) *plan.Word {
	optional := func(e ir.Expr) frame.TextFunc {
		if e == nil {
			return nil
		}
		return c.expr(e).Text
	}
	textOf, flags, from, to := optional(e.Text), optional(e.Flags), optional(e.From), optional(e.To)
	patterns := frame.NewSlot[requiredLiteral](c.layout)
	find := func(f *frame.Frame, w *soughtWord) []byte {
		text, folded := textOf(f, frame.Focus{}), false
		if flags != nil {
			text, folded = patterns.Get(f).of(text, flags(f, frame.Focus{}))
		}
		w.replaced = from != nil || e.Lowered || folded
		switch {
		case from != nil && folded:
			return nil
		case from != nil:
			return w.bytes.Translating(from(f, frame.Focus{}), to(f, frame.Focus{}), text)
		case w.replaced:
			return w.bytes.Lowering(text, folded)
		}
		return scalar.LongestWord(text)
	}
	parts := slices.DeleteFunc([]ir.Expr{e.Text, e.Flags, e.From, e.To}, func(part ir.Expr) bool { return part == nil })
	local := frame.NewLocalFor[soughtWord](c.layout, parts...)
	word := &plan.Word{Kinds: e.Kinds, First: contextNode, Sought: func(f *frame.Frame) ([]byte, *[256]byte) {
		w := local.Get(f)
		if !w.known {
			mark := f.Mark()
			text := find(f, w)
			w.known, w.text = true, append(w.text[:0], text[:min(len(text), frame.KeptByLocal)]...)
			f.Release(mark)
		}
		if w.replaced {
			return w.text, (*[256]byte)(&w.bytes)
		}
		return w.text, nil
	}}
	if in, ok := e.In.(*ir.Column); ok {
		word.Column, word.First = c.columns[in], column(c.columns[in]).Nodes
	}
	return word
}

// A requiredLiteral is the last pattern that one call was given, and text that all its matches have.
type requiredLiteral struct {
	pattern, flags, text []byte
	folded               bool
}

// of gives no text for a bad pattern, which is the call's to report.
func (r *requiredLiteral) of(pattern, flags []byte) (text []byte, folded bool) {
	if !bytes.Equal(pattern, r.pattern) || !bytes.Equal(flags, r.flags) {
		*r = requiredLiteral{pattern: bytes.Clone(pattern), flags: bytes.Clone(flags)}
		r.text, r.folded = scalar.RequiredLiteral(string(pattern), string(flags))
	}
	return r.text, r.folded
}
