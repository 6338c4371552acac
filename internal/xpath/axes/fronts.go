package axes

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
)

// Steps from many contexts that lie apart, which an index.Front takes for all at once.

// leastFront is the fewest contexts that are worth a front.
const leastFront = 16

func movesTogether(f *frame.Frame, contexts []index.Node) bool {
	return len(contexts) >= leastFront && !f.HasNamespaceNodes
}

const (
	// hopsPerSearch is the siblings that a front passes in the time of one search among them for a label.
	hopsPerSearch = 5
	// firstHops is how many it passes before they must pay.
	firstHops = 3
)

// appendChildrenTogether goes from child to child of all the contexts, for as long as
// that finds children or runs out of them faster than a search from each would. The result is in no order.
func (w sweep) appendChildrenTogether(dst, contexts []index.Node) []index.Node {
	t := w.tree
	var front index.Front
	for some := range slices.Chunk(contexts, index.FrontSize) {
		t.Start(&front, some)
		t.ToFirstChildren(&front, w.labels)
		for credit := firstHops * len(some); front.Len >= leastFront/4 && credit > 0; {
			active, start := front.Len, len(dst)
			dst = t.AppendFront(dst, &front, w.labels)
			t.ToNextSiblings(&front, w.labels)
			credit += hopsPerSearch*(len(dst)-start+active-front.Len) - active
			w.f.Work(1 + active/4)
			if len(dst) > t.Len() { // no node is the child of two
				index.Inconsistent("tree")
			}
		}
		for i, n := range front.Nodes[:front.Len] {
			depth := int(front.Depths[i])
			dst = w.appendRun(dst, int(n), depth, t.AncestorEnd(int(n), depth, depth-1))
		}
		w.f.Work(len(some))
	}
	return dst
}

// havingChild returns the contexts with a child that has the labels. It goes as appendChildrenTogether does.
func (w sweep) havingChild(contexts []index.Node) []index.Node {
	t, out, k := w.tree, w.f.Nodes(len(contexts)), 0
	var front index.Front
	for some := range slices.Chunk(contexts, index.FrontSize) {
		var found [index.FrontSize]int32
		t.Start(&front, some)
		t.ToFirstChildren(&front, w.labels)
		for credit := firstHops * len(some); front.Len >= leastFront/4 && credit > 0; {
			active := front.Len
			t.Drop(&front, w.labels, &found)
			t.ToNextSiblings(&front, w.labels)
			credit += hopsPerSearch*(active-front.Len) - active
		}
		for i, n := range front.Nodes[:front.Len] {
			depth := int(front.Depths[i])
			end := t.AncestorEnd(int(n), depth, depth-1)
			found[front.Places[i]] = int32(nodeset.OneIf(t.NextSibling(w.labels, int(n), depth, end) < end))
		}
		for i, c := range some {
			out[k] = c
			k += int(found[i])
		}
		w.f.Work(len(some))
	}
	return out[:k]
}

// eachParents calls visit with one run after another of some nodes, and the parent of each or -1.
func eachParents(f *frame.Frame, nodes []index.Node, visit func(some []index.Node, parents []int32)) {
	const gap = 3 // between nodes, up to which a cursor that passes all those between is faster than a front
	t, mark := f.Doc.Tree(), f.Mark()
	cursor, parents := f.Cursor(), f.Ints(min(len(nodes), index.FrontSize))
	for some := range slices.Chunk(nodes, index.FrontSize) {
		if movesTogether(f, some) && some[0] != 0 && some[len(some)-1].Pre()-some[0].Pre() > gap*len(some) {
			findParents(t, parents, some)
		} else {
			for i, n := range some {
				parents[i] = int32(ParentBy(&cursor, n))
			}
		}
		f.Work(len(some))
		visit(some, parents[:len(some)])
	}
	f.Release(mark)
}

func findParents(t index.Tree, parents []int32, nodes []index.Node) {
	var front index.Front
	t.Start(&front, nodes)
	t.ToParents(&front)
	copy(parents, front.Nodes[:front.Len])
}

// FromLastLabel takes steps such as descendant::a/b/c, without predicates, from
// contexts that are no namespace nodes. It scans for each c, and looks at the labels of its parents.
func FromLastLabel(f *frame.Frame, steps []*plan.Step, contexts []index.Node) []index.Node {
	last := len(steps) - 1
	t, out, covered := f.Doc.Subtrees(contexts), f.NodeBuffer(), 0
	outermost := f.IntBuffer() // for each such context: where its nodes end in out, and its depth
	for _, c := range contexts {
		if c.Pre() >= covered {
			depth := t.Depth(c.Pre())
			covered = t.EndAt(c.Pre(), depth)
			*out = t.AppendLabelled(*out, f.LabelSet(steps[last].Test), c.Pre()+1, covered)
			*outermost = append(*outermost, int32(len(*out)), int32(depth))
			f.Visit(1)
		}
	}
	kept, regions, done := (*out)[:0], *outermost, 0
	var front index.Front
	for some := range slices.Chunk(*out, index.FrontSize) {
		t.Start(&front, some)
		front.Len = 0
		for from := 0; from < len(some); {
			for int(regions[0]) <= done+from {
				regions = regions[2:]
			}
			to := min(len(some), int(regions[0])-done)
			front.Readmit(from, to, int(regions[1])+last) // only nodes so far below their context have room for the steps
			from = to
		}
		done += len(some)
		for _, s := range slices.Backward(steps[:last]) {
			t.ToParents(&front)
			t.Keep(&front, f.LabelSet(s.Test))
		}
		for _, place := range front.Places[:front.Len] {
			kept = append(kept, some[place])
		}
		f.Visit(len(some))
	}
	return kept
}

// havingDescendant returns the contexts with a descendant that has the labels. Nested contexts share one scan.
func (w sweep) havingDescendant(contexts []index.Node) []index.Node {
	t, out, k := w.tree, w.f.Nodes(len(contexts)), 0
	var front index.Front
	next := 0 // the first node after the context that has the labels, or where the scan for it has stopped
	for some := range slices.Chunk(contexts, index.FrontSize) {
		t.Start(&front, some)
		t.FindEnds(&front)
		limit := int(slices.Max(front.Ends[:front.Len]))
		if next > some[0].Pre() && next < limit {
			next = t.Next(w.labels, next, limit)
		}
		for i, c := range some {
			if next <= c.Pre() {
				next = t.Next(w.labels, c.Pre()+1, limit)
			}
			out[k] = c
			k += nodeset.OneIf(next < int(front.Ends[i]))
		}
		w.f.Work(len(some))
	}
	return out[:k]
}
