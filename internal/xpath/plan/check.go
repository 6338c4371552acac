package plan

import (
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// A Check is a predicate that is asked about single nodes: an [ir.Check] or an [ir.ValueTest].
type Check struct {
	Source ir.Predicate
	// Holds leaves no scratch memory behind.
	Holds frame.BooleanFunc
	// Constant says that the node makes no difference.
	Constant bool
	// Matcher, unless it is nil, gives what the node's own value must match.
	Matcher func(*frame.Frame) *values.Matcher
	// Batch, unless it is nil, decides most of up to index.BatchSize nodes at once.
	Batch BatchFunc
	// OnOwnValue says that Batch needs no column, and so helps on any set.
	OnOwnValue bool
	// SharesSearch says that nested nodes cost less in document order.
	SharesSearch bool
	// InDocumentOrder says that it has tables for the nodes around, which last only while candidates come in that order.
	InDocumentOrder bool
	// ByPath says that all the nodes on one path of the summary have the same answer.
	ByPath  bool
	Columns []*Column
	// Counted, unless it is nil, is a column whose number of nodes alone decides, by HoldsForCount.
	Counted       *Column
	HoldsForCount func(f *frame.Frame, count int) bool
	// Word, unless it is nil, must be inside a node that passes.
	Word *Word

	id int
}

// CountsChildren reports whether c is decided by the number of some children, as [count(text()) > 1] is.
func (c *Check) CountsChildren() bool {
	return c.Counted != nil && len(c.Counted.Steps) == 1 && c.Counted.Steps[0].IsPlainChild()
}

// CountVerdicts asks a check with a Counted column about each small count once.
type CountVerdicts struct {
	Check          *Check
	known, answers uint64
}

// Holds is the check's HoldsForCount.
func (v *CountVerdicts) Holds(f *frame.Frame, count int32) bool {
	bit := uint64(1) << count
	if v.known&bit != 0 {
		return v.answers&bit != 0
	}
	truth := v.Check.HoldsForCount(f, int(count))
	v.known |= bit
	if truth {
		v.answers |= bit
	}
	return truth
}

// A BatchFunc decides what it can for some nodes, which are all at a depth.
type BatchFunc func(f *frame.Frame, nodes []index.Node, depth int) values.Verdict

// A Word is a compiled [ir.Word].
type Word struct {
	// First gives the node in whose value it must be, which is of some Kinds.
	First frame.NodesFunc
	Kinds ir.Kinds
	// Column is the path to that node, or nil if it is the candidate itself.
	Column *Column
	// Sought gives the fields of an index.Word. The text is empty if nothing can be said.
	Sought func(*frame.Frame) (text []byte, replace *[256]byte)
}

// Passing returns a bit for each of at most index.BatchSize nodes that passes.
// depth is that of all of them, or values.UnknownDepth.
func (c *Check) Passing(f *frame.Frame, nodes []index.Node, depth int) uint64 {
	v := values.Verdict{Undecided: values.AllOf(len(nodes))}
	if c.Batch != nil && len(nodes) >= values.MinBatch && f.Use(technique.ValueBatches) {
		mark := f.Mark()
		v = c.Batch(f, nodes, depth)
		f.Release(mark)
	}
	for ; v.Undecided != 0; v.Undecided &= v.Undecided - 1 {
		i := bits.TrailingZeros64(v.Undecided)
		if c.Holds(f, frame.Focus{Node: nodes[i]}) {
			v.Passed |= 1 << i
		}
	}
	f.Visit(len(nodes))
	return v.Passed
}
