package batch

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/jsontext"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A Shape is how the result of a query becomes an SQL value.
type Shape uint8

// The shapes.
const (
	AsText Shape = iota
	AsReal
	AsInteger
	AsBoolean
	AsArray // of the string-values of nodes, in JSON
	AsRows  // of a nested cursor; the nodes are in Builder.Nodes
	AsItem  // one atomic value, of any type
	AsItems // a JSON array
)

var forms = [...]engine.Form{
	AsText: engine.AsText, AsReal: engine.AsNumber, AsInteger: engine.AsNumber,
	AsBoolean: engine.AsBoolean, AsArray: engine.AsNodes, AsRows: engine.AsNodes,
	AsItem: engine.AsItems, AsItems: engine.AsItems,
}

// A Builder makes the cells that a Filler returns, which are good until its next
// use. The zero value is ready.
type Builder struct {
	cells   []capi.Cell
	text    []byte
	results engine.Batch
	values  Values
	nodes   []index.Node
}

// Nodes returns the nodes of the last query in the shape AsRows.
func (b *Builder) Nodes() []index.Node { return b.results.Nodes }

// Query makes the cells of a query.
func (b *Builder) Query(ctx context.Context, p *engine.Program, in engine.Input, as Shape, nodes []index.Node) ([]capi.Cell, []byte, error) {
	in.MaxString = min(in.MaxString, MaxString)
	r := &b.results
	err := p.Batch(ctx, r, forms[as], &in, nodes)
	if err != nil {
		return nil, nil, err
	}
	b.cells, b.text = b.cells[:0], b.text[:0]
	switch as {
	case AsText:
		b.addTexts()
		return b.cells, r.Text, nil
	case AsReal:
		for _, number := range r.Numbers {
			b.cells = append(b.cells, capi.RealCell(number))
		}
	case AsInteger:
		for _, number := range r.Numbers {
			b.cells = append(b.cells, capi.IntegerCell(int64(number)))
		}
	case AsBoolean:
		for _, truth := range r.Truth {
			b.cells = append(b.cells, booleanCell(truth))
		}
	case AsArray:
		b.values.Reset(ctx, in.Doc, r.Nodes, in.MaxString+1)
		b.addArrays(in.MaxString, func(int) { b.addString(b.values.Next()) })
	case AsItem:
		for row := range r.Len() {
			b.addAtomic(r.Items.Atomic(row))
		}
	case AsItems:
		b.readNodes(ctx, in.Doc, r.Items, in.MaxString)
		b.addArrays(in.MaxString, func(i int) {
			if a := b.valueOf(r.Items, i); a.IsText() {
				b.addString(a.Text)
			} else {
				b.text = a.AppendJSON(b.text)
			}
		})
	case AsRows:
		from := 0
		for _, to := range r.Ends {
			b.cells, from = append(b.cells, capi.RowsCell(from, to)), to
		}
	}
	return b.cells, b.text, nil
}

func booleanCell(truth bool) capi.Cell {
	if truth {
		return capi.IntegerCell(1)
	}
	return capi.IntegerCell(0)
}

func (b *Builder) addTexts() {
	from := 0
	for i, to := range b.results.Ends {
		cell := capi.NullCell
		if b.results.Truth[i] {
			cell = capi.TextCell(from, to)
		}
		b.cells, from = append(b.cells, cell), to
	}
}

func (b *Builder) addString(text []byte) {
	b.text = jsontext.AppendString(b.text, text)
}

// addArrays makes an array for each row of the results, with addMember for each of their
// nodes or items. It stops before the array that takes the text over limit.
func (b *Builder) addArrays(limit int, addMember func(i int)) {
	i := 0
	for _, end := range b.results.Ends {
		from, first := len(b.text), i
		b.text = append(b.text, '[')
		for ; i < end; i++ {
			if i > first {
				b.text = append(b.text, ',')
			}
			addMember(i)
			if len(b.text) > limit {
				break
			}
		}
		b.text = append(b.text, ']')
		if len(b.text) > limit {
			b.text = b.text[:from]
			return
		}
		b.cells = append(b.cells, capi.JSONCell(from, len(b.text)))
	}
}

// Values makes the cells of the nodes' string-values. Like the reading of d, it fails through fault.Fail.
func (b *Builder) Values(ctx context.Context, d *index.Doc, nodes []index.Node, limit int) ([]capi.Cell, []byte, error) {
	b.values.Reset(ctx, d, nodes, min(limit, MaxString)+1)
	return b.Texts(nodes, limit, func(index.Node) []byte { return b.values.Next() })
}

// Texts makes a cell of the text of each node in turn, while they have at most limit bytes together.
func (b *Builder) Texts(nodes []index.Node, limit int, textOf func(index.Node) []byte) ([]capi.Cell, []byte, error) {
	b.cells, b.text = b.cells[:0], b.text[:0]
	for _, n := range nodes {
		from, text := len(b.text), textOf(n)
		if from+len(text) > min(limit, MaxString) {
			break
		}
		b.text = append(b.text, text...)
		b.cells = append(b.cells, capi.TextCell(from, len(b.text)))
	}
	return b.cells, b.text, nil
}

// Values reads the string-values of nodes in turn, many at a time.
type Values struct {
	ctx   context.Context
	doc   *index.Doc
	nodes []index.Node // from the first in read
	next  int
	limit int
	read  index.Batch
	whole []byte
}

// shortValue is how much of each value is read together with the others.
const shortValue = 1 << 10

// Reset starts on nodes. A value may be cut off once it has limit bytes.
func (v *Values) Reset(ctx context.Context, d *index.Doc, nodes []index.Node, limit int) {
	v.ctx, v.doc, v.nodes, v.next, v.limit = ctx, d, nodes, 0, limit
}

// Next returns the next value, which is good until the one after it. It fails through fault.Fail.
func (v *Values) Next() []byte {
	if v.next == index.BatchSize {
		v.nodes, v.next = v.nodes[index.BatchSize:], 0
	}
	i := v.next
	if i == 0 {
		fault.Poll(v.ctx)
		v.doc.ReadBatch(&v.read, v.nodes[:min(len(v.nodes), index.BatchSize)], -1, shortValue)
	}
	v.next++
	if v.read.Partial>>i&1 == 0 {
		return v.read.Value(i)
	}
	if i%8 == 7 { // one element without text can take a millisecond
		fault.Poll(v.ctx)
	}
	v.whole = v.doc.AppendValue(v.whole[:0], v.nodes[i], v.limit)
	return v.whole
}
