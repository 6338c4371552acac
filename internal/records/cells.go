package records

import (
	"bytes"
	"context"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// batchRows is enough to hide what a batch costs to start.
const batchRows = 2048

// A Reader evaluates columns at records, a batch at a time.
type Reader struct {
	columns []columnReader
	row     [][]byte
}

type columnReader struct {
	Column
	program *engine.Program
	result  sequence.Kind
	batch   engine.Batch
	first   int // the record of the batch's first row
	cell    bytes.Buffer
	printer serialize.Printer
}

// A Failure is the error of a query at one record, or at the root of one document.
type Failure struct {
	Record index.Node
	Err    error
}

func (f *Failure) Error() string { return f.Err.Error() }
func (f *Failure) Unwrap() error { return f.Err }

// NewReader compiles the paths of the columns.
func NewReader(columns []Column) (*Reader, error) {
	r := &Reader{make([]columnReader, len(columns)), make([][]byte, len(columns))}
	for i, c := range columns {
		program, err := engine.Compile(c.Path)
		if err != nil {
			return nil, errors.Wrapf(err, "column %s", c.Name)
		}
		r.columns[i].Column, r.columns[i].program = c, program
	}
	return r, nil
}

// Read calls visit with the text of the cells of each record, which is valid during
// the call. NULL is nil: no match, an element that IsNil, or a computed NaN.
func (r *Reader) Read(ctx context.Context, in *engine.Input, records []index.Node, visit func(record index.Node, cells [][]byte) error) (err error) {
	defer verify.Recover(ctx, in.Doc, &err)
	mayBeNil := len(in.Doc.AppendLabelsNamed(nil, "nil")) > 0
	for i := range r.columns {
		c := &r.columns[i]
		c.first = 0
		c.batch.Reset()
		static, err := c.program.Static(in.Bindings)
		if err != nil {
			return errors.Wrapf(err, "column %s", c.Name)
		}
		c.result = static.Kinds
	}
	for n, record := range records {
		for i := range r.columns {
			c := &r.columns[i]
			r.row[i], err = c.read(ctx, in, records, n, mayBeNil)
			if err != nil {
				return &Failure{record, errors.Wrapf(err, "column %s", c.Name)}
			}
		}
		if err := visit(record, r.row); err != nil {
			return err
		}
	}
	return nil
}

// read returns the cell of record n.
func (c *columnReader) read(ctx context.Context, in *engine.Input, records []index.Node, n int, mayBeNil bool) ([]byte, error) {
	form := engine.AsText
	if c.Type == JSON {
		form = engine.AsItems
	} else if c.Type == XML || mayBeNil && c.result == sequence.Node {
		form = engine.AsNodes
	}
	if n == c.first+c.batch.Len() {
		c.first = n
		if err := c.program.Batch(ctx, &c.batch, form, in, records[n:min(n+batchRows, len(records))]); err != nil {
			return nil, err
		}
	}
	i := n - c.first
	switch form {
	case engine.AsItems:
		return c.jsonCell(ctx, in.Doc, c.batch.ItemsOf(i))
	case engine.AsNodes:
		return c.cellOf(in.Doc, c.batch.NodesOf(i)), nil
	}
	text, found := c.batch.TextOf(i)
	if !found || c.result == sequence.Number && string(text) == "NaN" {
		return nil, nil
	}
	return notNull(text), nil
}

func (c *columnReader) jsonCell(ctx context.Context, d *index.Doc, matches sequence.Sequence) ([]byte, error) {
	if matches.Len() == 0 {
		return nil, nil
	}
	c.cell.Reset()
	text, err := AppendJSON(ctx, c.cell.AvailableBuffer(), d, matches)
	c.cell.Write(text)
	return c.cell.Bytes(), err
}

func (c *columnReader) cellOf(d *index.Doc, matches []index.Node) []byte {
	c.cell.Reset()
	switch {
	case len(matches) == 0 || IsNil(d.Tree(), matches[0]):
		return nil
	case c.Type == XML:
		c.printer.XML(&c.cell, d, matches[0])
	default:
		c.printer.Value(&c.cell, d, matches[0])
	}
	return notNull(c.cell.Bytes())
}

func notNull(text []byte) []byte {
	if text == nil {
		return []byte{}
	}
	return text
}

// Value returns a cell as nil, an int64, a float64 or a string. Text that is not of the type stays text.
func (t Type) Value(cell []byte) any {
	switch {
	case cell == nil:
		return nil
	case t == Integer:
		if n, ok := ParseInteger(cell); ok {
			return n
		}
	case t == Real:
		if f, ok := ParseReal(cell); ok {
			return f
		}
	}
	return string(cell)
}
