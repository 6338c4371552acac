package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
)

// byAnchor holds a T for each of a few nodes, one at each depth. Candidates come in
// document order, so that of a parent outlasts those of the nodes between its children.
type byAnchor[T any, P resettable[T]] struct{ entries []anchorEntry[T] }

type resettable[T any] interface {
	*T
	Reset()
}

type anchorEntry[T any] struct {
	inUse  bool
	anchor int
	value  T
}

// anchorDepths bounds the entries; nodes whose depths differ by it share one.
const anchorDepths = 32

// get returns the T of a node at a depth. It has been reset if it was another's.
func (b *byAnchor[T, P]) get(anchor, depth int) P {
	for len(b.entries) <= depth%anchorDepths {
		b.entries = append(b.entries, anchorEntry[T]{})
	}
	e := &b.entries[depth%anchorDepths]
	if !e.inUse || e.anchor != anchor || anchor == unshared {
		e.inUse, e.anchor = true, anchor
		P(&e.value).Reset()
	}
	return &e.value
}

// Reset forgets them all.
func (b *byAnchor[T, P]) Reset() {
	for i := range b.entries {
		b.entries[i].inUse = false
		P(&b.entries[i].value).Reset()
	}
}

// The anchors that are no nodes.
const (
	noAnchor = -1
	unshared = -2
)

// sharedBy returns a closure that gives the T which a node shares with all that have its anchor.
func sharedBy[T any, P resettable[T]](c *compiler, anchor ir.Anchor) func(*frame.Frame, index.Node) P {
	local := frame.NewLocal[byAnchor[T, P]](c.layout)
	c.shares = true
	var then *frame.Test
	if anchor.Then != (ir.Test{}) {
		then = c.test(anchor.Then)
	}
	return func(f *frame.Frame, context index.Node) P {
		t := f.Doc.Tree()
		n, depth := noAnchor, t.Depth(context.Pre())
		switch {
		case context.IsNamespace():
			n = unshared
		case depth >= anchor.Up:
			n, depth = t.Ancestor(context.Pre(), depth, depth-anchor.Up), depth-anchor.Up
			if then != nil {
				n, depth = t.LabelledAncestor(f.LabelSet(then), n, depth, 0)
			}
		}
		return local.Get(f).get(n, max(depth, 0))
	}
}

func (c *compiler) shared(e *ir.Shared) frame.Expr {
	entry := sharedBy[constant](c, e.Anchor)
	return remembered(c.expr(e.X), func(f *frame.Frame, at frame.Focus) *constant { return entry(f, at.Node) })
}
