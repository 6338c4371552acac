package positions

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
)

// amongSiblings returns the nodes of a set whose positions among their siblings in
// it are within some bounds, as for //*[last()]. It numbers them in one pass, and
// need not group them: between two siblings, every node of their depth is a sibling too.
func amongSiblings(f *frame.Frame, bounds *plan.Positional, nodes []index.Node) []index.Node {
	// A family is the siblings with one parent, and has the place of its first.
	family, place, size := f.Ints(len(nodes)), f.Ints(len(nodes)), f.Ints(len(nodes))
	levels := f.Doc.Tree().CursorRoom()
	cursor, parents, families := f.Cursor(), f.Ints(levels), f.Ints(levels)
	for i := range parents {
		parents[i] = -1
	}
	for i, n := range nodes {
		f.Work(1)
		level := cursor.MoveTo(n.Pre()) - 1
		if parent := int32(cursor.Ancestor(level)); parents[level] != parent {
			parents[level], families[level], size[i] = parent, int32(i), 0
		}
		first := families[level]
		family[i], place[i] = first, size[first]
		size[first]++
	}
	type window struct{ size, from, to int32 }
	var recent [16]window
	out, k := f.Nodes(len(nodes)), 0
	for i, n := range nodes {
		siblings := size[family[i]]
		w := &recent[uint32(siblings)%uint32(len(recent))]
		if w.size != siblings {
			from, to := bounds.Window(f, int(siblings))
			*w = window{siblings, int32(from), int32(to)}
			f.Work(1)
		}
		out[k] = n
		k += nodeset.OneIf(w.from <= place[i]) & nodeset.OneIf(place[i] < w.to)
	}
	return out[:k]
}

// Outermost takes the step ancestor::a[last()] from contexts that are no namespace
// nodes. All the contexts inside one such a have that as theirs.
func Outermost(f *frame.Frame, s *plan.Step, contexts []index.Node) []index.Node {
	out, labels, covered := f.NodeBuffer(), f.LabelSet(s.Test), 0
	for _, c := range contexts {
		if c.Pre() < covered {
			continue
		}
		top := -1
		f.Work(1)
		axes.Walk(f, s.Axis, labels, c.Pre(), func(ancestor int) bool {
			f.Visit(1)
			top = ancestor
			return true
		})
		if top >= 0 {
			*out, covered = append(*out, index.NodeAt(top)), f.Doc.Tree().End(top)
		}
	}
	return *out
}
