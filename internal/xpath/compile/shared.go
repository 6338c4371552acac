package compile

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
)

// byAnchor holds a T for one node at each depth. Candidates come in document
// order, so that of a parent outlasts those of the nodes between its children.
type byAnchor[T any, P remembering[T]] struct {
	entries []*anchorEntry[T] // by depth
	last    *anchorEntry[T]   // which may have grown since it was measured
	held    int
}

type remembering[T any] interface {
	*T
	Reset()
	// Size is about the bytes that it holds.
	Size() int
}

type anchorEntry[T any] struct {
	inUse        bool
	anchor, size int
	value        T
}

// get returns the T of a node at a depth. It has been reset if it was another's.
func (b *byAnchor[T, P]) get(f *frame.Frame, anchor, depth int) P {
	if b.last != nil {
		size := P(&b.last.value).Size()
		b.held, b.last.size = b.held+size-b.last.size, size
	}
	for len(b.entries) <= depth {
		b.entries = append(b.entries, new(anchorEntry[T]))
	}
	e := b.entries[depth]
	b.last = e
	if e.inUse && e.anchor == anchor && anchor != unshared {
		return &e.value
	}
	b.forget(e)
	// There is room for all the nodes twice over, so only what nested nodes hold again and again fills it.
	if b.held > 16<<20+16*f.Doc.Len() {
		f.Work(len(b.entries) / 8)
		for _, other := range b.entries {
			b.forget(other)
		}
	}
	e.inUse, e.anchor = true, anchor
	return &e.value
}

func (b *byAnchor[T, P]) forget(e *anchorEntry[T]) {
	b.held, e.size, e.inUse = b.held-e.size, 0, false
	P(&e.value).Reset()
}

// Reset forgets them all.
func (b *byAnchor[T, P]) Reset() {
	const keptDepths = 32
	b.entries, b.last = slices.Delete(b.entries, min(len(b.entries), keptDepths), len(b.entries)), nil
	for _, e := range b.entries {
		b.forget(e)
	}
	b.held = 0
}

// The anchors that are no nodes.
const (
	noAnchor = -1
	unshared = -2
)

// sharedBy returns a closure that gives the T which a node shares with all that have its anchor.
func sharedBy[T any, P remembering[T]](c *compiler, e *ir.Shared) func(*frame.Frame, index.Node) P {
	local, anchor := frame.NewLocalFor[byAnchor[T, P]](c.layout, e), e.Anchor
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
		return local.Get(f).get(f, n, max(depth, 0))
	}
}

func (c *compiler) shared(e *ir.Shared) frame.Expr {
	entry := sharedBy[constant](c, e)
	return remembered(e.Type(), c.expr(e.X), func(f *frame.Frame, at frame.Focus) *constant { return entry(f, at.Node) })
}
