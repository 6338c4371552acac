package axes

import "github.com/xpathlite/xpathlite/internal/index"

// Moves for any node of XPath. The tree itself has no namespace nodes; one stands
// between its element and that element's attributes.

// End returns the first preorder number after n and all inside it.
func End(t index.Tree, n index.Node) int {
	if n.IsNamespace() {
		return n.Pre() + 1
	}
	return t.End(n.Pre())
}

// Parent returns the preorder number of n's parent, or -1.
func Parent(t index.Tree, n index.Node) int {
	if n.IsNamespace() {
		return n.Pre()
	}
	return t.Parent(n.Pre())
}

// ParentBy is Parent for one node after another.
func ParentBy(cursor *index.Cursor, n index.Node) int {
	if n.IsNamespace() {
		return n.Pre()
	}
	return cursor.ParentOf(n.Pre())
}

// HasSiblings reports whether n is a child of its parent, and so can have siblings.
func HasSiblings(t index.Tree, n index.Node) bool {
	kind := t.Kind(n.Pre())
	return kind != index.Root && kind != index.Attribute && !n.IsNamespace()
}

// IsLeafOfElement reports whether n is an attribute or a namespace node, which is no descendant of its parent.
func IsLeafOfElement(t index.Tree, n index.Node) bool {
	return n.IsNamespace() || t.Kind(n.Pre()) == index.Attribute
}

// firstEnd returns the least End of the nodes of a set that is not empty.
func firstEnd(t index.Tree, set []index.Node) int {
	end := t.Len()
	for _, n := range set {
		if n.Pre() >= end {
			break
		}
		end = min(end, End(t, n))
	}
	return end
}

// byDepth holds one number for each depth, at first -1, for a sweep over a set.
type byDepth struct{ values *[]int32 }

func (b byDepth) get(depth int) int {
	for len(*b.values) <= depth {
		*b.values = append(*b.values, -1)
	}
	return int((*b.values)[depth])
}

func (b byDepth) set(depth, value int) {
	b.get(depth)
	(*b.values)[depth] = int32(value)
}
