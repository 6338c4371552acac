// Package batch evaluates one query at each of many context nodes, as a table
// asks for name or profile/@income of each person.
//
// That is far faster than a call for each. The downward paths of the query are
// columns, which are followed from all the contexts at once; on the summary that
// is a merge of two lists. Their values are then read together.
package batch

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/compile"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/paths"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// A Form is what the results are converted to.
type Form uint8

// The forms.
const (
	AsText Form = iota
	AsNumber
	AsBoolean
	AsNodes
	AsItems
)

// Results has a row for each context node. It uses only the fields of one form.
type Results struct {
	// Text has the strings one after another, Nodes the node-sets, and Items the sequences.
	Text  []byte
	Nodes []index.Node
	Items sequence.Sequence
	// Ends has where each row ends in one of those.
	Ends    []int
	Numbers []float64
	// Truth has the booleans or, for text, whether the row is no empty node-set.
	Truth []bool
}

// Reset empties r, and keeps its memory.
func (r *Results) Reset() {
	r.Items.Reset()
	*r = Results{r.Text[:0], r.Nodes[:0], r.Items, r.Ends[:0], r.Numbers[:0], r.Truth[:0]}
}

// Len returns the number of rows.
func (r *Results) Len() int { return max(len(r.Ends), len(r.Numbers), len(r.Truth)) }

func (r *Results) start(row int) int {
	if row == 0 {
		return 0
	}
	return r.Ends[row-1]
}

// TextOf returns the string of a row, and whether that is no empty node-set.
func (r *Results) TextOf(row int) ([]byte, bool) {
	return r.Text[r.start(row):r.Ends[row]], r.Truth[row]
}

// NodesOf returns the node-set of a row.
func (r *Results) NodesOf(row int) []index.Node { return r.Nodes[r.start(row):r.Ends[row]] }

// IsEmpty reports whether a row has no node or item.
func (r *Results) IsEmpty(row int) bool { return r.start(row) == r.Ends[row] }

// ItemsOf returns the sequence of a row.
func (r *Results) ItemsOf(row int) sequence.Sequence { return r.Items.Slice(r.start(row), r.Ends[row]) }

// maxBytes is the size after which no more rows are added. It stays in the second-level cache.
const maxBytes = 512 << 10

// Full reports whether r takes no more rows.
func (r *Results) Full() bool {
	return len(r.Text)+8*len(r.Nodes)+sequence.ItemSize*r.Items.Len()+len(r.Items.Text) >= maxBytes
}

// Append adds a row for each of a set of contexts, until r is full. For AsNodes,
// q must give a node-set or a sequence.
func (r *Results) Append(f *frame.Frame, q *compile.Compiled, as Form, contexts []index.Node) {
	if as == AsBoolean && q.Whole != nil {
		if truth, done := paths.AppendHaving(f, r.Truth, q.Whole, contexts); done {
			r.Truth = truth
			return
		}
	}
	outer := f.Mark()
	paths.FillColumns(f, q.Columns, contexts)
	mark := f.Mark()
	if q.Nodes != nil && (as == AsText || as == AsNumber) {
		for ; len(contexts) > 0 && !r.Full(); contexts = contexts[min(len(contexts), index.BatchSize):] {
			r.appendValues(f, q, as, contexts[:min(len(contexts), index.BatchSize)])
			f.Release(mark)
		}
	} else {
		for i := 0; i < len(contexts) && !r.Full(); i++ {
			r.appendRow(f, q, as, focus(contexts[i]))
			f.Release(mark)
			f.Work(1)
		}
	}
	plan.DropCells(f, q.Columns)
	f.Release(outer)
}

func focus(n index.Node) frame.Focus { return frame.Focus{Node: n, Position: 1, Size: 1} }

func (r *Results) appendRow(f *frame.Frame, q *compile.Compiled, as Form, at frame.Focus) {
	switch as {
	case AsText:
		text, found := q.AppendFirst(f, r.Text, at)
		r.Text, r.Ends, r.Truth = text, append(r.Ends, len(text)), append(r.Truth, found)
	case AsNumber:
		r.Numbers = append(r.Numbers, q.Number(f, at))
	case AsBoolean:
		r.Truth = append(r.Truth, q.Boolean(f, at))
	case AsNodes:
		r.Nodes = append(r.Nodes, q.Selected(f, at, frame.Unlimited)...)
		r.Ends = append(r.Ends, len(r.Nodes))
	case AsItems:
		s := q.All(f, at, frame.Unlimited)
		f.MakeRoom(s.CopySize())
		r.Items.AddAll(s)
		r.Ends = append(r.Ends, r.Items.Len())
	}
}

// valueLimit is how much of each value is read together with the others.
const valueLimit = 1 << 10

// appendValues adds the text or the number of the first node for each of at most index.BatchSize contexts.
func (r *Results) appendValues(f *frame.Frame, q *compile.Compiled, as Form, contexts []index.Node) {
	firsts, present, depth := firstNodes(f, q, contexts)
	b := &f.Batch
	f.Doc.ReadBatch(b, firsts, depth, valueLimit)
	f.Work(len(contexts) + len(b.Text)/frame.BytesPerWork)
	if as == AsText && b.Partial == 0 && len(b.Text) <= f.MaxString { // the values are in place already
		start, end, k := len(r.Text), 0, 0
		r.Text = append(r.Text, b.Text...)
		for i := range contexts {
			found := present>>i&1 == 1
			if found {
				end, k = b.End(k), k+1
			}
			r.Ends, r.Truth = append(r.Ends, start+end), append(r.Truth, found)
		}
		return
	}
	if as == AsText {
		f.Doc.FetchText(b, firsts, b.Partial)
	}
	for i, k := 0, 0; i < len(contexts) && !r.Full(); i++ {
		found, whole := present>>i&1 == 1, b.Partial>>k&1 == 0
		switch {
		case as == AsNumber && !found:
			r.Numbers = append(r.Numbers, math.NaN())
		case as == AsNumber && whole:
			r.Numbers = append(r.Numbers, f.ParseNumber(b.Value(k)))
		case as == AsNumber:
			r.Numbers = append(r.Numbers, values.Number(f, firsts[k]))
		case found && whole:
			values.CheckLength(f, len(b.Value(k)))
			r.Text = append(r.Text, b.Value(k)...)
		case found:
			r.Text = values.Append(f, r.Text, firsts[k])
		}
		if as == AsText {
			r.Ends, r.Truth = append(r.Ends, len(r.Text)), append(r.Truth, found)
		}
		if found {
			k++
		}
	}
}

// firstNodes returns the first node for each context that has a bit in present, and the depth of all of those if it is known.
func firstNodes(f *frame.Frame, q *compile.Compiled, contexts []index.Node) (firsts []index.Node, present uint64, depth int) {
	if q.Whole != nil {
		cells := q.Whole.Cells.Get(f)
		if firsts, present, filled := cells.Firsts(f, contexts); filled {
			return firsts, present, cells.Depth()
		}
	}
	firsts = f.Nodes(len(contexts))[:0]
	mark := f.Mark()
	for i, c := range contexts {
		if nodes := q.Nodes(f, focus(c), 1); len(nodes) > 0 {
			firsts, present = append(firsts, nodes[0]), present|1<<i
		}
		f.Release(mark)
	}
	return firsts, present, values.UnknownDepth
}
