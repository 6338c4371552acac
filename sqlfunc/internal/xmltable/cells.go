package xmltable

import (
	"context"
	"encoding/json"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

// ParseBindings is bindings.Parse with the defaults of tables: unprefixed names
// match any namespace, and numbers may have exponents.
func ParseBindings(text string) (*bindings.Bindings, error) {
	_, err := bindings.Parse([]byte(text))
	if err != nil {
		return nil, err
	}
	var given map[string]json.RawMessage
	err = json.Unmarshal([]byte(text), &given)
	if err != nil {
		return nil, err
	}
	all := map[string]any{"xmlns": bindings.AnyNamespace, "exponents": true}
	for key, value := range given {
		all[key] = value
	}
	merged, err := json.Marshal(all)
	if err != nil {
		return nil, err
	}
	return bindings.Parse(merged)
}

// A Reader makes the cells of columns. The zero value is ready.
type Reader struct {
	results engine.Batch
	cells   []capi.Cell
	text    boundedText
	printer serialize.Printer
	first   []index.Node
	labels  []index.Label
}

// Read returns the cells of a column for the first of rows, and perhaps more of them. They
// are good until the next use of r. Like the reading of a document, it may fail through fault.Fail.
func (r *Reader) Read(ctx context.Context, c *Column, in engine.Input, rows []index.Node) ([]capi.Cell, []byte, error) {
	r.cells = r.cells[:0]
	if c.Type == XML || c.Type == JSON {
		return r.readMarkup(ctx, c, in, rows)
	}
	static, err := c.Path.Static(in.Bindings)
	if err == nil {
		err = c.Path.Batch(ctx, &r.results, engine.AsText, &in, rows)
	}
	if err != nil {
		return nil, nil, err
	}
	as, kind := c.Type, static.Kinds
	if kind == sequence.Boolean && as.isNumber() {
		as = Boolean
	}
	r.labels = in.Doc.AppendLabelsNamed(r.labels[:0], "nil")
	mayBeNil := kind == sequence.Node && len(r.labels) > 0

	// The default follows the results in the text.
	fallback := c.defaultAt(len(r.results.Text))
	r.results.Text = append(r.results.Text, c.fallback...)
	from := 0
	for i, to := range r.results.Ends {
		text, cell := r.results.Text[from:to], capi.TextCell(from, to)
		switch {
		case !r.results.Truth[i], kind == sequence.Number && string(text) == "NaN":
			cell = fallback
		case mayBeNil && len(text) == 0 && r.isNil(ctx, c, in, rows[i]):
			cell = capi.NullCell
		case as.isNumber():
			number, ok := as.number(text)
			if ok {
				cell = number
			}
		}
		r.cells, from = append(r.cells, cell), to
	}
	return r.cells, r.results.Text, nil
}

// defaultAt returns the cell for no match, given where the text has c.fallback.
func (c *Column) defaultAt(offset int) capi.Cell {
	if c.fallback == nil {
		return capi.NullCell
	}
	if c.Type.isNumber() {
		number, ok := c.Type.number(c.fallback)
		if ok {
			return number
		}
	}
	if c.Type == JSON && json.Valid(c.fallback) {
		return capi.JSONCell(offset, offset+len(c.fallback))
	}
	return capi.TextCell(offset, offset+len(c.fallback))
}

func (r *Reader) isNil(ctx context.Context, c *Column, in engine.Input, row index.Node) bool {
	var err error
	in.Node = row
	r.first, err = c.Path.AppendFirstNodes(ctx, r.first[:0], &in, 1)
	if err != nil {
		fault.Fail(err)
	}
	return records.IsNil(in.Doc.Tree(), r.first[0])
}

func (r *Reader) readMarkup(ctx context.Context, c *Column, in engine.Input, rows []index.Node) ([]capi.Cell, []byte, error) {
	form := engine.AsNodes
	if c.Type == JSON {
		form = engine.AsItems
	}
	err := c.Path.Batch(ctx, &r.results, form, &in, rows)
	if err != nil {
		return nil, nil, err
	}
	text, fallback := &r.text, c.defaultAt(0)
	*text = boundedText{ctx, append(text.bytes[:0], c.fallback...), in.MaxString}
	// Each row has at least half of the limit to itself.
	for i := 0; i < r.results.Len() && (i == 0 || len(text.bytes) < in.MaxString/2); i++ {
		from, cell := len(text.bytes), capi.NullCell
		switch {
		case r.results.IsEmpty(i):
			cell = fallback
		case c.Type == JSON:
			text.bytes, err = records.AppendJSON(ctx, text.bytes, in.Doc, r.results.ItemsOf(i))
			if err != nil {
				return nil, nil, err
			}
			text.check()
			cell = capi.JSONCell(from, len(text.bytes))
		case !records.IsNil(in.Doc.Tree(), r.results.NodesOf(i)[0]):
			r.printer.XML(text, in.Doc, r.results.NodesOf(i)[0])
			cell = capi.TextCell(from, len(text.bytes))
		}
		r.cells = append(r.cells, cell)
	}
	return r.cells, text.bytes, nil
}

// A boundedText fails through fault.Fail when it passes its limit or is cancelled.
type boundedText struct {
	ctx   context.Context
	bytes []byte
	limit int
}

func (t *boundedText) Write(piece []byte) (int, error) {
	t.bytes = append(t.bytes, piece...)
	t.check()
	return len(piece), nil
}

func (t *boundedText) check() {
	fault.Poll(t.ctx)
	if len(t.bytes) > t.limit {
		fault.Fail(result.TooLargeError{Limit: t.limit})
	}
}
