package values

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
)

// Filled is the test of [string()] and [normalize-space()]: whether a value has any
// character, or any but whitespace. It reads only as far as the first.
type Filled struct{ IgnoresSpace bool }

func (test Filled) passes(start []byte) bool {
	if test.IgnoresSpace {
		return scalar.HasContent(start)
	}
	return len(start) > 0
}

// Holds tests the value of one node.
func (test Filled) Holds(f *frame.Frame, n index.Node) bool {
	for _, limit := range [...]int{8, 256, 1 << 16} {
		start := Start(f, n, limit)
		if passes := test.passes(start); passes || len(start) < limit {
			return passes
		}
	}
	return test.passes(Whole(f, n))
}

// Batch tests the values of some nodes, which are all at a depth. It reads none that the label
// decides: no text node is empty, and one whose label has a name is whitespace.
func (test Filled) Batch(f *frame.Frame, nodes []index.Node, depth int) Verdict {
	t, unknown, count := f.Doc.Subtrees(nodes), f.Nodes(len(nodes)), 0
	var present uint64
	for i, n := range nodes {
		l := t.Label(n.Pre())
		isUnknown := t.LabelKind(l) != index.Text || test.IgnoresSpace && len(t.LabelName(l)) == 0
		unknown[count], count, present = n, count+nodeset.OneIf(isUnknown), present|bitIf(isUnknown, i)
	}
	visible, empty := f.Doc.Glance(&f.Batch, unknown[:count], depth)
	v := Verdict{visible, AllOf(count) &^ (visible | empty)}.Spread(present)
	if !test.IgnoresSpace {
		v.Passed |= AllOf(len(nodes)) &^ present
	}
	return v
}
