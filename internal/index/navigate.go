package index

// Moves in the tree. All need Structure. Each checks that it goes the way it
// should, so that no loop over them can hang on an inconsistent index.

// Depth returns the depth of node n; the root's is 0.
func (d *Doc) Depth(n int) int { return d.tree.Depth(n) }

// Fetch brings the labels and the tree around some nodes into the cache.
//
//go:noinline
func (d *Doc) Fetch(nodes []Node) (ignored byte) {
	for _, n := range nodes {
		ignored += d.low[n.Pre()] + d.tree.Fetch(n.Pre())
	}
	return ignored
}

// End returns the first node after the subtree of n, or Len.
func (d *Doc) End(n int) int {
	if n == 0 {
		return d.nodes
	}
	return d.EndAt(n, d.tree.Depth(n))
}

// EndAt is End for a node whose depth is known.
func (d *Doc) EndAt(n, depth int) int {
	if d.tree.IsLeaf(n, depth) {
		return n + 1
	}
	return d.AncestorEnd(n, depth, depth)
}

// AncestorEnd returns the End of n's ancestor-or-self at depth level. n is at the given depth.
func (d *Doc) AncestorEnd(n, depth, level int) int {
	if level == 0 {
		return d.nodes
	}
	end := d.tree.FindClose(n, depth, level)
	if end <= n || end > d.nodes {
		Inconsistent("tree")
	}
	return end
}

// Parent returns the parent of n, or -1 for the root.
func (d *Doc) Parent(n int) int {
	if n == 0 {
		return -1
	}
	depth := d.tree.Depth(n)
	return d.Ancestor(n, depth, depth-1)
}

// Ancestor returns n's ancestor-or-self at depth level. n is at the given depth.
func (d *Doc) Ancestor(n, depth, level int) int {
	switch level {
	case depth:
		return n
	case 0:
		return 0
	}
	ancestor := d.tree.Ancestor(n, depth, level)
	if ancestor >= n || ancestor < 0 {
		Inconsistent("tree")
	}
	return ancestor
}

// CommonDepth returns the depth of the lowest common ancestor-or-self of the
// nodes a < b, which are at the given depths.
func (d *Doc) CommonDepth(a, aDepth, b, bDepth int) int {
	level := d.tree.CommonDepth(a, aDepth, b, bDepth)
	if level < 0 || level >= bDepth {
		Inconsistent("tree")
	}
	return level
}

// PreviousSibling returns the node before n, at the given depth, that has the
// same parent, attributes included, or -1.
func (d *Doc) PreviousSibling(n, depth int) int {
	if n == 0 || d.tree.Opens(2*n-depth-1) {
		return -1
	}
	return d.Ancestor(n-1, d.tree.Depth(n-1), depth)
}

// AttributesEnd returns the first node after n that is not one of its attributes, or Len.
func (d *Doc) AttributesEnd(n int) int {
	if d.Kind(n) != Element {
		return n + 1
	}
	for n++; n < d.nodes && d.Kind(n) == Attribute; {
		n++
	}
	return n
}

// LeftmostLeaf returns where the path of first children from n, at the given
// depth, ends. An attribute counts as a child.
func (d *Doc) LeftmostLeaf(n, depth int) int { return n + d.tree.LeftDepth(n, depth) }
