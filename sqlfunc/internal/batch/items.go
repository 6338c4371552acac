package batch

import (
	"context"
	"math"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// AtomicCell returns the cell of a value, and text with any of its own appended.
func AtomicCell(text []byte, a sequence.Atomic) (capi.Cell, []byte) {
	switch a.Kind {
	case sequence.Number:
		return capi.RealCell(a.Number), text
	case sequence.Boolean:
		return booleanCell(a.Truth()), text
	}
	return capi.TextCell(len(text), len(text)+len(a.Text)), append(text, a.Text...)
}

// ValueCell is AtomicCell for the column value, where a whole number is an INTEGER.
// That column has text affinity, with which SQLite compares only two integers as numbers.
func ValueCell(text []byte, a sequence.Atomic) (capi.Cell, []byte) {
	if a.Kind == sequence.Number && a.Number == math.Trunc(a.Number) && math.Abs(a.Number) <= 1<<53 {
		return capi.IntegerCell(int64(a.Number)), text
	}
	return AtomicCell(text, a)
}

func (b *Builder) addAtomic(a sequence.Atomic) {
	cell, text := AtomicCell(b.text, a)
	b.cells, b.text = append(b.cells, cell), text
}

// readNodes prepares valueOf for the items of s, in turn.
func (b *Builder) readNodes(ctx context.Context, d *index.Doc, s sequence.Sequence, limit int) {
	b.nodes = b.nodes[:0]
	for _, it := range s.Items {
		if it.Kind == sequence.Node {
			b.nodes = append(b.nodes, it.Node())
		}
	}
	b.values.Reset(ctx, d, b.nodes, limit+1)
}

func (b *Builder) valueOf(s sequence.Sequence, i int) sequence.Atomic {
	if s.Items[i].Kind == sequence.Node {
		return sequence.StringValue(b.values.Next())
	}
	return s.Atomic(i)
}

// ItemValues is Values for a sequence.
func (b *Builder) ItemValues(ctx context.Context, d *index.Doc, s sequence.Sequence, limit int) ([]capi.Cell, []byte, error) {
	b.cells, b.text, limit = b.cells[:0], b.text[:0], min(limit, MaxString)
	b.readNodes(ctx, d, s, limit)
	for i := range s.Items {
		a := b.valueOf(s, i)
		if len(b.text)+len(a.Text) > limit {
			break
		}
		cell, text := ValueCell(b.text, a)
		b.cells, b.text = append(b.cells, cell), text
	}
	return b.cells, b.text, nil
}
