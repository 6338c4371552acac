package frame

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// A Focus is the context node, position and size.
type Focus struct {
	Node           index.Node
	Position, Size int
}

// The compiled forms of an expression. What they return may be scratch memory.
type (
	// A NodesFunc returns nodes in document order. It may stop after the first limit.
	NodesFunc func(f *Frame, at Focus, limit int) []index.Node
	// A TextFunc returns UTF-8.
	TextFunc func(f *Frame, at Focus) []byte
	// A NumberFunc returns a number.
	NumberFunc func(f *Frame, at Focus) float64
	// A BooleanFunc returns a boolean.
	BooleanFunc func(f *Frame, at Focus) bool
	// An ItemsFunc returns a sequence. It may stop once it has the first limit items.
	ItemsFunc func(f *Frame, at Focus, limit int) sequence.Sequence
)

// Unlimited is the limit of a caller that wants every node.
const Unlimited = math.MaxInt

// An Expr is a compiled expression. It has the one function of its type.
type Expr struct {
	Nodes   NodesFunc
	Text    TextFunc
	Number  NumberFunc
	Boolean BooleanFunc
	Items   ItemsFunc

	// A node-set may have these too, where they take less work than Nodes.
	Count NumberFunc
	Any   BooleanFunc
}

// Counter returns the function that counts the nodes of a node-set.
func (e Expr) Counter() NumberFunc {
	if e.Count != nil {
		return e.Count
	}
	return func(f *Frame, at Focus) float64 {
		mark := f.Mark()
		count := len(e.Nodes(f, at, Unlimited))
		f.Release(mark)
		return float64(count)
	}
}
