package values

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/substring"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// The commonest predicates compare a value with a constant, [price > 40], or look
// for one in it, [contains(., 'gold')]. Those, and sums, read the values of up to
// index.BatchSize nodes together, and go a node at a time only where the batch has
// too little of a value.

const (
	// MinBatch is the fewest nodes for which work on all of them at once pays.
	MinBatch = 16
	// batchLimit is how much of a value is read to find a string or a number in it:
	// all of most values, and little beside the rest of a long one.
	batchLimit = 96
	// UnknownDepth is the depth of a batch whose nodes may be at several.
	UnknownDepth = -1
)

// A Verdict has a bit for each node of a batch.
type Verdict struct{ Passed, Undecided uint64 }

// Spread turns a verdict on some nodes into one on a larger batch, in which they are those with a bit in present.
func (v Verdict) Spread(present uint64) (spread Verdict) {
	for ; v.Passed|v.Undecided != 0; present &= present - 1 {
		spread.Passed |= present & -present * (v.Passed & 1)
		spread.Undecided |= present & -present * (v.Undecided & 1)
		v = Verdict{v.Passed >> 1, v.Undecided >> 1}
	}
	return spread
}

// AllOf returns a bit for each of n nodes, where n is 0 to index.BatchSize.
func AllOf(n int) uint64 { return ^uint64(0) >> (index.BatchSize - n) }

func bitIf(b bool, i int) uint64 { return uint64(nodeset.OneIf(b)) << i }

// MatchBatch tries the values of some nodes, which are all at a depth. It tries a short value only once.
func (m *Matcher) MatchBatch(f *frame.Frame, nodes []index.Node, depth int) (v Verdict) {
	b, limit := &f.Batch, batchLimit
	if m.memo == nil {
		m.memo = new(index.Memo)
	}
	if m.form == oneText {
		limit = min(limit, len(m.text)+1)
	}
	if m.form == oneText && len(m.nodes) == 0 {
		m.memo.Expect(m.text, m.op == syntax.NotEqual)
	}
	known, passed := f.Doc.ReadUnknown(b, m.memo, nodes, depth, limit)
	v.Passed = passed
	for left := AllOf(len(nodes)) &^ known; left != 0; left &= left - 1 {
		i := bits.TrailingZeros64(left)
		value := b.Value(i)
		if b.Partial>>i&1 == 1 && (m.form != oneText || len(value) <= len(m.text)) {
			v.Undecided |= 1 << i
			continue
		}
		matches := m.MatchesText(f, value)
		m.memo.Note(b, i, matches)
		v.Passed |= bitIf(matches, i)
	}
	return v
}

// A Condition is a test of a string.
type Condition struct {
	Holds func(*frame.Frame, []byte) bool
	// Least is as in ir.Check.
	Least int
}

// Batch asks about the value of each of some nodes, which are all at a depth.
// Indentation has its value in its label, and is asked about once for a run of that.
func (c *Condition) Batch(f *frame.Frame, nodes []index.Node, depth int) Verdict {
	t, others := f.Doc.Subtrees(nodes), f.Nodes(len(nodes))[:0]
	var passed, present uint64
	indentation, truth := index.Label(0), false
	for i, n := range nodes {
		l := t.Label(n.Pre())
		if l != indentation && t.LabelKind(l) == index.Text && len(t.LabelName(l)) > 0 {
			indentation, truth = l, c.Holds(f, t.LabelName(l))
		}
		if l == indentation && l != 0 {
			passed |= bitIf(truth, i)
		} else {
			others, present = append(others, n), present|1<<i
		}
	}
	v := c.read(f, others, depth).Spread(present)
	v.Passed |= passed
	return v
}

// read does not ask again about a value that it has just seen.
func (c *Condition) read(f *frame.Frame, nodes []index.Node, depth int) (v Verdict) {
	const limit = 1 << 10
	f.Doc.ReadLongValues(&f.Batch, nodes, depth, c.Least, limit)
	b := f.Batch // Holds may read a batch of its own
	f.Batch.Text = nil
	var last []byte
	seen, truth := false, false
	for i := range nodes {
		if value := b.Value(i); b.Partial>>i&1 == 0 {
			if !seen || !bytes.Equal(value, last) {
				seen, last, truth = true, value, c.Holds(f, value)
			}
			v.Passed |= bitIf(truth, i)
		}
	}
	f.Batch.Text, v.Undecided = b.Text, b.Partial
	return v
}

// A TextTest looks for a needle, which is not empty, in the values of some nodes,
// which are all at a depth.
type TextTest func(f *frame.Frame, nodes []index.Node, depth int, needle []byte) Verdict

// Contains is the [TextTest] of contains(). It searches all the values as one text.
func Contains(f *frame.Frame, nodes []index.Node, depth int, needle []byte) (v Verdict) {
	b := &f.Batch
	f.Doc.ReadBatch(b, nodes, depth, batchLimit)
	for i, from := 0, 0; i < len(nodes); i++ {
		at := substring.Index(b.Text[from:], needle)
		if at < 0 {
			break
		}
		at += from
		for b.End(i) <= at {
			i++
		}
		// If this match runs over the end of its value, so would any later one in it.
		v.Passed |= bitIf(at+len(needle) <= b.End(i), i)
		from = b.End(i)
	}
	v.Undecided = b.Partial &^ v.Passed
	return v
}

// StartsWith is the [TextTest] of starts-with().
func StartsWith(f *frame.Frame, nodes []index.Node, depth int, needle []byte) (v Verdict) {
	b := &f.Batch
	f.Doc.ReadBatch(b, nodes, depth, min(len(needle), batchLimit))
	for i := range nodes {
		value := b.Value(i)
		v.Passed |= bitIf(bytes.HasPrefix(value, needle), i)
		v.Undecided |= b.Partial & bitIf(len(value) < len(needle), i)
	}
	return v
}

// EndsWith is the [TextTest] of ends-with().
func EndsWith(f *frame.Frame, nodes []index.Node, depth int, needle []byte) (v Verdict) {
	b := &f.Batch
	f.Doc.ReadBatch(b, nodes, depth, batchLimit)
	for i := range nodes {
		v.Passed |= bitIf(bytes.HasSuffix(b.Value(i), needle), i)
	}
	return Verdict{v.Passed &^ b.Partial, b.Partial}
}

// EachNumber calls visit with the number() of each node, in order.
func EachNumber(f *frame.Frame, nodes []index.Node, visit func(float64)) {
	if len(nodes) < MinBatch || !f.Use(technique.ValueBatches) {
		for _, n := range nodes {
			visit(Number(f, n))
		}
		return
	}
	b := &f.Batch
	for some := range slices.Chunk(nodes, index.BatchSize) {
		f.Doc.ReadBatch(b, some, UnknownDepth, batchLimit)
		for i, n := range some {
			if b.Partial>>i&1 == 0 {
				visit(f.ParseNumber(b.Value(i)))
			} else {
				visit(Number(f, n))
			}
		}
		f.Work(len(some))
	}
}
