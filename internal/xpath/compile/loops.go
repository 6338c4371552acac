package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/paths"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// A loop binds a variable to one item after another. It takes nodes in batches,
// and follows the paths of //order/concat(@id, total) from a whole batch at once.
type loop struct {
	binding
	in        frame.Expr
	of        ir.Type // of the variable
	setsFocus bool
	columns   []*plan.Column
}

// A loop that may stop early starts with a small batch.
const (
	firstBatch = 16
	fullBatch  = 4096
)

func (c *compiler) loop(e *ir.Loop) frame.Expr {
	l := &loop{in: c.expr(e.In), binding: c.bind(e.Variable), of: e.Variable.Static.Type, setsFocus: e.SetsFocus}
	if l.in.Nodes == nil {
		l.in = frame.Expr{Items: items.Of(l.in)}
	}
	var body frame.Expr
	c.within(true, func() {
		l.columns = c.newColumns(e.Variable.Columns)
		body = c.expr(e.Body)
	})
	switch e.Kind {
	case ir.Some:
		return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) (found bool) {
			l.each(f, at, firstBatch, func(at frame.Focus, _ *value) bool {
				found = body.Boolean(f, at)
				return !found
			})
			return found
		}}
	case ir.Keep:
		return l.gathering(func(f *frame.Frame, at frame.Focus, item *value, out items.Builder, _ int) {
			if body.Boolean(f, at) {
				out.AddNodes(item.nodes)
				out.AddAll(item.items)
			}
		})
	}
	return l.gathering(func(_ *frame.Frame, at frame.Focus, _ *value, out items.Builder, limit int) {
		out.AddResult(&body, at, limit)
	})
}

// gathering returns the closure of a loop that gives what add adds for each item.
func (l *loop) gathering(add func(f *frame.Frame, at frame.Focus, item *value, out items.Builder, limit int)) frame.Expr {
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		out := items.New(f)
		l.each(f, at, min(max(limit, firstBatch), fullBatch), func(at frame.Focus, item *value) bool {
			add(f, at, item, out, limit-out.Len())
			return out.Len() < limit
		})
		return out.Sequence()
	}}
}

// each calls visit for each item until it returns false, and leaves no scratch
// memory behind. The item is in the nodes of its value, or else in its items.
func (l *loop) each(f *frame.Frame, at frame.Focus, batch int, visit func(frame.Focus, *value) bool) {
	outer, ahead := f.Mark(), f.Ahead
	in := evaluate(f, &l.in, at, frame.Unlimited)
	f.Report.Enter()
	switch {
	case l.of != ir.NodeSet:
		l.eachItem(f, at, in.items, batch, visit)
	case l.in.Nodes != nil:
		l.eachNode(f, at, in.nodes, batch, visit)
	default:
		l.eachNode(f, at, items.Nodes(f, in.items), batch, visit)
	}
	f.Report.Leave()
	*l.slot.Get(f), f.Ahead = value{}, ahead
	f.Release(outer)
}

// likelyRuns is frame.Frame.Ahead at item i. A loop that takes full batches is not expected to stop early.
func likelyRuns(i, items, batch int) int {
	if batch < fullBatch {
		return min(items-i-1, batch)
	}
	return items - i - 1
}

func (l *loop) eachItem(f *frame.Frame, at frame.Focus, in sequence.Sequence, batch int, visit func(frame.Focus, *value) bool) {
	v, mark := l.slot.Get(f), f.Mark()
	for i, more := 0, true; i < in.Len() && more; i++ {
		f.EndLifetime(l.lifetime)
		v.items, f.Ahead = in.Slice(i, i+1), likelyRuns(i, in.Len(), batch)
		if l.of != ir.Sequence {
			a := in.Atomic(i)
			v.text, v.number, v.boolean = a.Text, a.Number, a.Truth()
		}
		if l.setsFocus {
			at = frame.Focus{Node: index.NodeAt(f.Document.Root), Position: i + 1, Size: in.Len()}
			if it := in.Items[i]; it.Kind == sequence.Node {
				at.Node = it.Node()
			}
		}
		more = visit(at, v)
		f.Release(mark)
		f.Work(1)
	}
}

func (l *loop) eachNode(f *frame.Frame, at frame.Focus, in []index.Node, batch int, visit func(frame.Focus, *value) bool) {
	v, outer := l.slot.Get(f), f.Mark()
	for i, more := 0, true; i < len(in) && more; batch = min(4*batch, fullBatch) {
		end := min(i+batch, len(in))
		if len(l.columns) > 0 {
			paths.FillColumns(f, l.columns, l.asSet(f, in[i:end]))
		}
		for mark := f.Mark(); i < end && more; i++ {
			f.EndLifetime(l.lifetime)
			v.nodes, f.Ahead = in[i:i+1], likelyRuns(i, len(in), batch)
			if l.setsFocus {
				at = frame.Focus{Node: in[i], Position: i + 1, Size: len(in)}
			}
			more = visit(at, v)
			f.Release(mark)
			f.Work(1)
		}
		plan.DropCells(f, l.columns)
		f.Release(outer)
	}
}

func (l *loop) asSet(f *frame.Frame, nodes []index.Node) []index.Node {
	if l.in.Nodes != nil {
		return nodes
	}
	return nodeset.Sort(f, append(f.Nodes(len(nodes))[:0], nodes...))
}

func (c *compiler) variableColumn(e *ir.VariableColumn) frame.Expr {
	slot, cell := c.bindings[e.Variable].slot, column(c.columns[e.Column])
	from := func(f *frame.Frame) frame.Focus { return frame.Focus{Node: slot.Get(f).nodes[0]} }
	return frame.Expr{
		Nodes: func(f *frame.Frame, _ frame.Focus, limit int) []index.Node { return cell.Nodes(f, from(f), limit) },
		Count: func(f *frame.Frame, _ frame.Focus) float64 { return cell.Count(f, from(f)) },
		Any:   func(f *frame.Frame, _ frame.Focus) bool { return cell.Any(f, from(f)) },
	}
}
