package compile

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// ErrNotNodes is a request for the nodes of a query that gives other values.
var ErrNotNodes = errors.New("the query does not select nodes")

// Selected returns the first limit nodes of a node-set or else all, or all those of a sequence, in its order.
func (q *Compiled) Selected(f *frame.Frame, at frame.Focus, limit int) []index.Node {
	if q.Nodes != nil {
		return q.Nodes(f, at, limit)
	}
	s := q.Items(f, at, frame.Unlimited)
	nodes := items.Nodes(f, s)
	if len(nodes) < s.Len() {
		fault.Fail(errors.Newf("%w: item %d is a %v", ErrNotNodes, len(nodes)+1, s.Items[len(nodes)].Kind))
	}
	return nodes
}

// AppendFirst appends the string() of the result, and reports false if that has no item.
func (q *Compiled) AppendFirst(f *frame.Frame, dst []byte, at frame.Focus) (_ []byte, found bool) {
	switch {
	case q.Nodes != nil:
		if nodes := q.Nodes(f, at, 1); len(nodes) > 0 {
			return values.Append(f, dst, nodes[0]), true
		}
	case q.Items != nil:
		if s := q.Items(f, at, 1); s.Len() > 0 {
			items.ReserveText(f, s.First(1).TextSize())
			return items.AppendString(f, dst, s, 0), true
		}
	default:
		text := q.Text(f, at)
		items.ReserveText(f, len(text))
		return append(dst, text...), true
	}
	return dst, false
}
