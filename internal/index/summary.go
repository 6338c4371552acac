package index

// The path summary is the tree of the distinct label paths of elements and
// attributes. The nodes of one path all have the same depth, so none contains
// another, and the ancestor that a node has on a path above is simply the last
// node of that path before it.

// A Path is a node of the summary, numbered in preorder. Path 0 is the root's.
type Path int32

const pathSize = 22

// HasSummary reports whether the index has a path summary.
func (d *Doc) HasSummary() bool { return len(d.summary) >= pathSize && d.has(postingsSection) }

// VerifySummary makes sure that the summary is a shallow tree with no more nodes
// than the document, on which the bounds on the work of a query rest.
func (d *Doc) VerifySummary() {
	nodes := d.PathCount(0)
	expect(int(d.PathEnd(0)) == d.Paths() && d.PathDepth(0) == 0, "summary")
	for p := Path(1); int(p) < d.Paths(); p++ {
		parent := d.PathParent(p)
		nodes += d.PathCount(p)
		if d.PathEnd(p) > d.PathEnd(parent) || d.PathDepth(p) != d.PathDepth(parent)+1 || d.PathDepth(p) > maxSummaryDepth+1 ||
			parent < p-1 && d.PathEnd(p-1) > p {
			Inconsistent("summary")
		}
	}
	expect(nodes <= d.nodes, "summary")
}

// Paths returns the number of paths.
func (d *Doc) Paths() int { return len(d.summary) / pathSize }

// PathLabel returns the last label of p.
func (d *Doc) PathLabel(p Path) Label { return Label(u32(d.summary, int(p)*pathSize)) }

// PathCount returns the number of nodes on p.
func (d *Doc) PathCount(p Path) int { return min(u32(d.summary, int(p)*pathSize+4), d.nodes) }

// PathParents returns the number of nodes that have a child or an attribute on p.
func (d *Doc) PathParents(p Path) int { return u32(d.summary, int(p)*pathSize+8) }

// PathParent returns p without its last label. p is not the root's path.
func (d *Doc) PathParent(p Path) Path {
	parent := Path(u16(d.summary, int(p)*pathSize+16))
	if parent >= p {
		Inconsistent("summary")
	}
	return parent
}

// PathEnd returns the first path after those that start with p.
func (d *Doc) PathEnd(p Path) Path { return max(p+1, Path(u16(d.summary, int(p)*pathSize+18))) }

// PathDepth returns the depth of the nodes on p.
func (d *Doc) PathDepth(p Path) int { return u16(d.summary, int(p)*pathSize+20) }

// PathNodes returns the nodes on p.
func (d *Doc) PathNodes(p Path) List {
	d.Need(Postings)
	count, blocks := d.PathCount(p), u32(d.postings, 0)
	first := u32(d.summary, int(p)*pathSize+12)
	return List{
		heads: d.postings[4+first*headBytes:][:(count+listBlock-1)/listBlock*headBytes],
		bits:  d.postings[4+blocks*headBytes:],
		count: count,
	}
}
