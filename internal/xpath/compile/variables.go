package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// Variables, of the bindings and of the query, and conditionals.

// A value is the result of an expression, in the field for its type.
type value struct {
	nodes   []index.Node
	text    []byte
	number  float64
	boolean bool
	items   sequence.Sequence
}

// Size returns the bytes that v holds.
func (v *value) Size() int {
	return 8*len(v.nodes) + len(v.text) + sequence.ItemSize*v.items.Len() + len(v.items.Text)
}

// evaluate returns the value of e, which is scratch memory.
func evaluate(f *frame.Frame, e *frame.Expr, at frame.Focus, limit int) (v value) {
	switch {
	case e.Nodes != nil:
		v.nodes = e.Nodes(f, at, limit)
	case e.Text != nil:
		v.text = e.Text(f, at)
	case e.Number != nil:
		v.number = e.Number(f, at)
	case e.Boolean != nil:
		v.boolean = e.Boolean(f, at)
	default:
		v.items = e.Items(f, at, limit)
	}
	return v
}

// reader returns the closure of a value of some type that get finds. get is told how many nodes or items are wanted.
func reader(t ir.Type, get func(f *frame.Frame, at frame.Focus, limit int) *value) frame.Expr {
	switch t {
	case ir.NodeSet:
		return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, limit int) []index.Node { return get(f, at, limit).nodes }}
	case ir.String:
		return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte { return f.WorkOn(get(f, at, 0).text) }}
	case ir.Number:
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 { return get(f, at, 0).number }}
	case ir.Boolean:
		return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool { return get(f, at, 0).boolean }}
	}
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence { return get(f, at, limit).items }}
}

func variable(e *ir.Variable) frame.Expr {
	switch i := e.Index; e.Type() {
	case ir.String:
		return frame.Expr{Text: func(f *frame.Frame, _ frame.Focus) []byte { return f.WorkOn(f.Variables[i].Text) }}
	case ir.Number:
		return frame.Expr{Number: func(f *frame.Frame, _ frame.Focus) float64 { return f.Variables[i].Number }}
	case ir.Boolean:
		return frame.Expr{Boolean: func(f *frame.Frame, _ frame.Focus) bool { return f.Variables[i].Boolean }}
	case ir.Sequence:
		return frame.Expr{Items: func(f *frame.Frame, _ frame.Focus, _ int) sequence.Sequence { return f.Variables[i].Items }}
	}
	return frame.Expr{Nodes: func(*frame.Frame, frame.Focus, int) []index.Node { return nil }}
}

// A binding is a variable of the query. There is no recursion, so it has one value at a time.
type binding struct {
	slot frame.Slot[value]
	// lifetime is that of all that is remembered while it keeps its value.
	lifetime int
}

// bind must come before the expressions that use v are compiled.
func (c *compiler) bind(v *ir.Binding) binding {
	if c.bindings == nil {
		c.bindings = map[*ir.Binding]binding{}
	}
	c.bindings[v] = binding{frame.NewSlot[value](c.layout), c.layout.Lifetime(v)}
	return c.bindings[v]
}

func (c *compiler) local(e *ir.Local) frame.Expr {
	slot := c.bindings[e.Variable].slot
	return reader(e.Type(), func(f *frame.Frame, _ frame.Focus, _ int) *value { return slot.Get(f) })
}

// let leaves the variable's value in scratch memory, since the result may be a part of it.
func (c *compiler) let(e *ir.Let) frame.Expr {
	x, b := c.expr(e.Value), c.bind(e.Variable)
	body := c.expr(e.Body)
	_, isAlias := e.Value.(*ir.Local)
	enter := func(f *frame.Frame, at frame.Focus) (held int) {
		f.Report.Enter()
		v := evaluate(f, &x, at, frame.Unlimited)
		f.Report.Leave()
		f.EndLifetime(b.lifetime)
		*b.slot.Get(f) = v
		if x.Items == nil && !isAlias { // the arena counts sequences itself
			held = v.Size()
		}
		items.Hold(f, held)
		return held
	}
	leave := func(f *frame.Frame, held int) {
		*b.slot.Get(f) = value{}
		items.Hold(f, -held)
	}
	return frame.Expr{
		Nodes: limitedWithin(body.Nodes, enter, leave), Items: limitedWithin(body.Items, enter, leave),
		Text: within(body.Text, enter, leave), Number: within(body.Number, enter, leave), Boolean: within(body.Boolean, enter, leave),
		Count: within(body.Count, enter, leave), Any: within(body.Any, enter, leave),
	}
}

// within returns a closure that runs body, unless that is nil, between enter and leave.
func within[T any](body func(*frame.Frame, frame.Focus) T, enter func(*frame.Frame, frame.Focus) int, leave func(*frame.Frame, int)) func(*frame.Frame, frame.Focus) T {
	if body == nil {
		return nil
	}
	return func(f *frame.Frame, at frame.Focus) T {
		held := enter(f, at)
		result := body(f, at)
		leave(f, held)
		return result
	}
}

// limitedWithin is within for a body that takes a limit.
func limitedWithin[T any](body func(*frame.Frame, frame.Focus, int) T, enter func(*frame.Frame, frame.Focus) int, leave func(*frame.Frame, int)) func(*frame.Frame, frame.Focus, int) T {
	if body == nil {
		return nil
	}
	return func(f *frame.Frame, at frame.Focus, limit int) T {
		held := enter(f, at)
		result := body(f, at, limit)
		leave(f, held)
		return result
	}
}

func (c *compiler) conditional(e *ir.If) frame.Expr {
	condition, then, otherwise := c.expr(e.Condition).Boolean, c.expr(e.Then), c.expr(e.Else)
	branch := func(f *frame.Frame, at frame.Focus) *frame.Expr {
		mark := f.Mark()
		f.Report.Enter()
		truth := condition(f, at)
		f.Report.Leave()
		f.Release(mark)
		if truth {
			return &then
		}
		return &otherwise
	}
	switch e.Type() {
	case ir.NodeSet:
		return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, limit int) []index.Node { return branch(f, at).Nodes(f, at, limit) }}
	case ir.String:
		return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte { return branch(f, at).Text(f, at) }}
	case ir.Number:
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 { return branch(f, at).Number(f, at) }}
	case ir.Boolean:
		return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool { return branch(f, at).Boolean(f, at) }}
	}
	then.Items, otherwise.Items = items.Of(then), items.Of(otherwise)
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		return branch(f, at).Items(f, at, limit)
	}}
}
