// Package records finds the tables in XML. It serves xml_table and the commands
// table and import, so that all three see the same rows, names and types.
//
//	Outline   which elements are the records: outline.go
//	Survey    what the records hold: survey.go, on the graph of shape.go
//	Columns   one flat table, each column with an XPath: layout.go, names.go
//	Reader    the cells of such a table: cells.go, json.go
//	Shredder  a table for each thing that repeats: tables.go, shred.go
//	Type      whether a text is a number: types.go
//
// [Infer] does the first three for indexed documents.
//
// An xml_table declares each [Type] by its name, XML and JSON too, since the
// statement that "xpathlite table --schema" prints must give the command's cells.
// In both, a match for which [IsNil] holds is NULL.
//
// The paths that this package writes are meant for bindings in which
// unprefixed names match any namespace. They use no prefix but xml.
package records

import (
	"context"
	"iter"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
)

// ErrNoRecords is a sample in which the path of the rows selects nothing.
var ErrNoRecords = errors.New("no records")

// A Column is a column of a flat table.
type Column struct {
	Name string
	Path string // an XPath from the record
	Type Type
}

// Infer returns the columns of the records at rows in some documents. If rows
// is empty it chooses them, and then goes through docs twice. It returns the
// path that it used. A document need only be valid until the next is yielded.
// No column gets a reserved name, in any case.
func Infer(ctx context.Context, docs iter.Seq2[*index.Doc, error], rows string, reserved ...string) (string, []Column, error) {
	if rows == "" {
		outline := NewOutline()
		err := each(docs, func(d *index.Doc) error { return outline.Add(ctx, d) })
		if err != nil {
			return "", nil, err
		}
		rows = outline.Best().Rows
	}
	program, err := engine.Compile(rows)
	if err != nil {
		return "", nil, err
	}
	anyNamespace, err := bindings.New(nil, map[string]string{"": bindings.AnyNamespace})
	if err != nil {
		return "", nil, err
	}
	anyNamespace = anyNamespace.WithExponents()
	survey := NewSurvey()
	err = each(docs, func(d *index.Doc) error {
		var nodes []index.Node
		for _, root := range d.AppendDocuments(nil) {
			nodes, err = program.AppendNodes(ctx, nodes, &engine.Input{Doc: d, Node: root, Bindings: anyNamespace, MaxString: format.MaxSize})
			if err != nil {
				return err
			}
		}
		return survey.Add(ctx, d, nodes)
	})
	if err != nil {
		return "", nil, err
	}
	if survey.Records() == 0 {
		return "", nil, errors.Newf("%w are at %s", ErrNoRecords, rows)
	}
	return rows, survey.Columns(reserved...), nil
}

func each(docs iter.Seq2[*index.Doc, error], visit func(*index.Doc) error) error {
	for d, err := range docs {
		if err == nil {
			err = visit(d)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
