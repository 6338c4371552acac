package index

import "github.com/xpathlite/xpathlite/internal/index/format"

// The path summary is the tree of the distinct label paths of elements and
// attributes. The nodes of one path all have the same depth, so none contains
// another, and the ancestor that a node has on a path above is simply the last
// node of that path before it.

// A Path is a node of the summary, numbered in preorder. Path 0 is the root's.
type Path int32

func (d *Doc) summary() format.Summary { return d.sections[format.SummarySection] }

// HasSummary reports whether the index has a path summary.
func (d *Doc) HasSummary() bool { return d.Paths() > 0 && d.Has(format.PostingsSection) }

// VerifySummary makes sure that the summary is a shallow tree with no more nodes
// than the document, on which the bounds on the work of a query rest.
func (d *Doc) VerifySummary() {
	nodes := d.PathCount(0)
	if int(d.PathEnd(0)) != d.Paths() || d.PathDepth(0) != 0 {
		Inconsistent("summary")
	}
	for p := Path(1); int(p) < d.Paths(); p++ {
		parent := d.PathParent(p)
		nodes += d.PathCount(p)
		if d.PathEnd(p) > d.PathEnd(parent) || d.PathDepth(p) != d.PathDepth(parent)+1 || d.PathDepth(p) > format.MaxSummaryDepth+1 ||
			parent < p-1 && d.PathEnd(p-1) > p {
			Inconsistent("summary")
		}
	}
	if nodes > d.head.Nodes {
		Inconsistent("summary")
	}
}

// Paths returns the number of paths.
func (d *Doc) Paths() int { return d.summary().Len() }

// PathLabel returns the last label of p.
func (d *Doc) PathLabel(p Path) Label { return Label(d.summary().Label(int(p))) }

// PathCount returns the number of nodes on p.
func (d *Doc) PathCount(p Path) int { return min(d.summary().Count(int(p)), d.head.Nodes) }

// PathParents returns the number of nodes that have a child or an attribute on p.
func (d *Doc) PathParents(p Path) int { return d.summary().Parents(int(p)) }

// PathParent returns p without its last label. p is not the root's path.
func (d *Doc) PathParent(p Path) Path {
	parent := Path(d.summary().Parent(int(p)))
	if parent >= p {
		Inconsistent("summary")
	}
	return parent
}

// PathEnd returns the first path after those that start with p.
func (d *Doc) PathEnd(p Path) Path { return max(p+1, Path(d.summary().End(int(p)))) }

// PathDepth returns the depth of the nodes on p.
func (d *Doc) PathDepth(p Path) int { return d.summary().Depth(int(p)) }

// PathNodes returns the nodes on p.
func (d *Doc) PathNodes(p Path) List {
	postings, first, count := d.sections[format.PostingsSection], d.summary().FirstBlock(int(p)), d.PathCount(p)
	if postings == nil {
		postings = d.postingsWith(first, count)
	}
	return List{format.ReadBlocks(postings, first, count), count}
}
