package index

import "github.com/xpathlite/xpathlite/internal/index/format"

// A Tree is a document whose structure, the parentheses and the label of each
// node, is loaded. It has the moves, which therefore need not ask. Get one from
// Doc.Tree; it is good until the document is reset, attached or released.
//
// Each move checks that it goes the way it should, so that no loop over moves
// can hang on an inconsistent index.
type Tree struct{ *Doc }

// Tree loads the structure, unless it is there already.
func (d *Doc) Tree() Tree {
	if !d.hasTree {
		d.loadTree()
	}
	return Tree{d}
}

//go:noinline
func (d *Doc) loadTree() {
	d.load(format.WithTree)
	d.openTree()
}

func (d *Doc) openTree() {
	d.pointAtTree(d.sections[format.TreeSection], d.sections[format.DirectorySection], d.sections[format.LabelsSection])
	d.hasTree = true
}

func (d *Doc) pointAtTree(words, directory, labels []byte) {
	d.low, d.high = format.ReadLabels(labels, d.head.Nodes, d.Labels())
	d.parens.Reset(words, directory, d.head.Nodes)
}

// Depth returns the depth of node n; the root's is 0.
func (t Tree) Depth(n int) int { return t.parens.Depth(n) }

// Fetch brings the labels and the tree around some nodes into the cache.
//
//go:noinline
func (t Tree) Fetch(nodes []Node) (ignored byte) {
	for _, n := range nodes {
		ignored += t.low[n.Pre()] + t.parens.Fetch(n.Pre())
	}
	return ignored
}

// End returns the first node after the subtree of n, or Len.
func (t Tree) End(n int) int {
	if n == 0 {
		return t.head.Nodes
	}
	return t.EndAt(n, t.parens.Depth(n))
}

// EndAt is End for a node whose depth is known.
func (t Tree) EndAt(n, depth int) int {
	if t.parens.IsLeaf(n, depth) {
		return n + 1
	}
	return t.AncestorEnd(n, depth, depth)
}

// AncestorEnd returns the End of n's ancestor-or-self at depth level. n is at the given depth.
func (t Tree) AncestorEnd(n, depth, level int) int {
	if level == 0 {
		return t.head.Nodes
	}
	end := t.parens.FindClose(n, depth, level)
	if end <= n || end > t.head.Nodes {
		Inconsistent("tree")
	}
	return end
}

// Parent returns the parent of n, or -1 for the root.
func (t Tree) Parent(n int) int {
	if n == 0 {
		return -1
	}
	depth := t.parens.Depth(n)
	return t.Ancestor(n, depth, depth-1)
}

// Ancestor returns n's ancestor-or-self at depth level. n is at the given depth.
func (t Tree) Ancestor(n, depth, level int) int {
	switch level {
	case depth:
		return n
	case 0:
		return 0
	}
	ancestor := t.parens.Ancestor(n, depth, level)
	if ancestor >= n || ancestor < 0 {
		Inconsistent("tree")
	}
	return ancestor
}

// CommonDepth returns the depth of the lowest common ancestor-or-self of the
// nodes a < b, which are at the given depths.
func (t Tree) CommonDepth(a, aDepth, b, bDepth int) int {
	level := t.parens.CommonDepth(a, aDepth, b, bDepth)
	if level < 0 || level >= bDepth {
		Inconsistent("tree")
	}
	return level
}

// PreviousSibling returns the node before n, at the given depth, that has the
// same parent, attributes included, or -1.
func (t Tree) PreviousSibling(n, depth int) int {
	if n == 0 || t.parens.Opens(2*n-depth-1) {
		return -1
	}
	return t.Ancestor(n-1, t.parens.Depth(n-1), depth)
}

// AttributesEnd returns the first node after n that is not one of its attributes, or Len.
func (t Tree) AttributesEnd(n int) int {
	if t.Kind(n) != Element {
		return n + 1
	}
	for n++; n < t.head.Nodes && t.Kind(n) == Attribute; {
		n++
	}
	return n
}

// LeftmostLeaf returns where the path of first children from n, at the given
// depth, ends. An attribute counts as a child.
func (t Tree) LeftmostLeaf(n, depth int) int { return n + t.parens.LeftDepth(n, depth) }
