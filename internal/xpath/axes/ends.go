package axes

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
)

// EndChildren returns, of each context, the first few children that pass a test or, if
// count is 0, the last one. The contexts are at a depth or, if that is negative, at any.
func EndChildren(f *frame.Frame, test *frame.Test, contexts []index.Node, depth, count int) []index.Node {
	w, out := sweep{f, f.Doc.Subtrees(contexts), f.LabelSet(test)}, f.NodeBuffer()
	found := slices.Grow(*out, len(contexts))
	for i, c := range contexts {
		w.approach(contexts, i)
		n, own, child := c.Pre(), depth, -1
		if depth < 0 {
			own = w.tree.Depth(n)
		}
		switch {
		case c.IsNamespace():
		case count == 0:
			child = w.lastChild(n, own)
		default:
			child = w.tree.FirstChild(w.labels, n, own)
		}
		if child < 0 {
			continue
		}
		found = append(found, index.NodeAt(child))
		if count > 1 {
			found = w.appendNext(found, child, own+1, w.tree.EndAt(n, own), count-1)
		}
	}
	f.Visited += len(contexts)
	*out = found
	return nodeset.Sort(f, found)
}

// appendNext appends up to count siblings that follow node n, at a depth, before node end.
func (w sweep) appendNext(dst []index.Node, n, depth, end, count int) []index.Node {
	for ; count > 0; count-- {
		n = w.tree.NextSibling(w.labels, w.tree.EndAt(n, depth), depth, end)
		if n >= end {
			break
		}
		w.f.Visit(1)
		dst = append(dst, index.NodeAt(n))
	}
	return dst
}

// lastChild returns -1 if there is none with the labels.
func (w sweep) lastChild(n, depth int) int {
	t := w.tree
	last := t.EndAt(n, depth) - 1
	if last == n {
		return -1
	}
	for child := t.Ancestor(last, t.Depth(last), depth+1); child >= 0; child = t.PreviousSibling(child, depth+1) {
		w.f.Visit(1)
		if w.labels.Has(t.Label(child)) {
			return child
		}
	}
	return -1
}
