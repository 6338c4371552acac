package index

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index/format"
)

// A forest is one index of many documents, which share its names, symbol tables,
// summary and look-up by value. Node 0 is no node of any document. Its children
// are the documents' roots, so every node lies one level deeper than in an index
// of its own. In the summary those roots are path 1.
//
// An ordinary index reads here as one document whose root is node 0.

// ForestDocumentLabel is the label of the documents' roots in a forest. Its kind is Root.
const ForestDocumentLabel Label = 1

// ErrForest is a forest that was given as a document.
var ErrForest = errors.Newf("%w: it is a segment of a collection, not a document", format.ErrNotIndex)

// IsForest reports whether the index is a forest.
func (d *Doc) IsForest() bool { return d.head.Has(format.DocumentsSection) }

// DocumentLabel returns the label of the documents' roots: 0 in an ordinary index.
func (d *Doc) DocumentLabel() Label {
	if d.IsForest() {
		return ForestDocumentLabel
	}
	return 0
}

// DocumentDepth returns the depth of the documents' roots: 0 in an ordinary index.
func (d *Doc) DocumentDepth() int {
	if d.IsForest() {
		return 1
	}
	return 0
}

// Documents returns the number of documents.
func (d *Doc) Documents() int {
	if d.IsForest() {
		return d.roots.count
	}
	return 1
}

// DocumentAt returns the root of document i, and the first node after that document.
func (d *Doc) DocumentAt(i int) (root, end int) {
	if !d.IsForest() {
		return 0, d.head.Nodes
	}
	root, end = d.roots.At(i), d.head.Nodes
	if i+1 < d.roots.count {
		end = d.roots.At(i + 1)
	}
	if root < 1 || end <= root || end > d.head.Nodes {
		Inconsistent("documents")
	}
	return root, end
}

// DocumentNumber returns the number of the document that has node n.
func (d *Doc) DocumentNumber(n int) int {
	if !d.IsForest() {
		return 0
	}
	return max(0, d.roots.Rank(n+1, 0)-1)
}

// DocumentOf returns the root of the document that has node n, and the first
// node after that document. For node 0 of a forest it returns 0 and Len. It does
// not load the tree.
func (d *Doc) DocumentOf(n int) (root, end int) {
	if n == 0 || !d.IsForest() {
		return 0, d.head.Nodes
	}
	return d.documentInForest(n)
}

func (d *Doc) documentInForest(n int) (root, end int) {
	root, end = d.DocumentAt(d.DocumentNumber(n))
	if n < root || n >= end {
		Inconsistent("documents")
	}
	return root, end
}

// AppendDocuments appends the root of every document.
func (d *Doc) AppendDocuments(dst []Node) []Node {
	if !d.IsForest() {
		return append(dst, 0)
	}
	return d.roots.AppendTo(dst)
}

// DeclarationsIn returns the numbers, from..to-1, of the namespace declarations
// that the nodes root..end-1 make.
func (d *Doc) DeclarationsIn(root, end int) (from, to int) {
	return d.declarationsUpTo(root - 1), d.declarationsUpTo(end - 1)
}

// openForest reads the list of the documents' roots.
func (d *Doc) openForest() {
	count := d.LabelCount(ForestDocumentLabel)
	if count < 1 || d.LabelKind(ForestDocumentLabel) != Root {
		Inconsistent("documents")
	}
	d.roots = List{format.ReadBlocks(d.sections[format.DocumentsSection], 0, count), count}
}
