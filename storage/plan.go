package storage

import (
	"context"
	"math"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A plan is a request whose query and bindings have been checked.
type plan struct {
	*request
	query        *astaeval.Query
	bound        *astaeval.Bindings
	bindingsJSON string
	kind         astaeval.Type
}

func (r *request) plan(xpath string) (*plan, error) {
	query, err := astaeval.Compile(xpath)
	if err != nil {
		return nil, errors.Wrap(err, "query")
	}
	encoded, err := encodeBindings(r.bindings)
	if err != nil {
		return nil, err
	}
	bound, err := astaeval.ParseBindings(encoded)
	if err != nil {
		return nil, err
	}
	kind, err := query.Type(astaeval.With(bound))
	if err != nil {
		return nil, errors.Wrap(err, "query")
	}
	return &plan{r, query, bound, string(encoded), kind}, nil
}

func (p *plan) selectsNodes() bool { return p.kind == astaeval.NodeSetType }

// hasRows reports whether a document may have any number of results.
func (p *plan) hasRows() bool { return p.selectsNodes() || p.kind == astaeval.SequenceType }

// selection returns SQL for the columns of a result, and the join that they
// need. doc is SQL for the document. The query is ?2, and the bindings are ?3.
func (p *plan) selection(doc string) (columns, join string) {
	if !p.hasRows() {
		return `xpath_text(` + doc + `, ?2, ?3)`, ""
	}
	value, path := "e.value", "e.path"
	if p.xml {
		value = "e.xml"
	}
	if !p.selectsNodes() {
		value = `CASE e.type WHEN 'boolean' THEN iif(e.value, 'true', 'false') WHEN 'number' THEN e.value WHEN 'string' THEN e.value ELSE ` + value + ` END`
		path = `coalesce(e.path, '')`
	}
	columns = value + ", e.type"
	if p.paths {
		columns += ", " + path
	}
	return columns, ` CROSS JOIN xpath_each(` + doc + `, ?2, ?3) AS e`
}

// An itemText takes the value of an item, and writes a number as XPath does.
type itemText string

// Scan is that of sql.Scanner.
func (t *itemText) Scan(value any) error {
	number := math.NaN()
	switch value := value.(type) {
	case string:
		*t = itemText(value)
		return nil
	case []byte:
		*t = itemText(value)
		return nil
	case int64:
		number = float64(value)
	case float64:
		number = value
	}
	*t = itemText(scalar.AppendNumber(nil, number))
	return nil
}

// fields returns where in r the columns of the selection go, and sets what they leave out.
func (p *plan) fields(r *Result) []any {
	var value any = &r.Value
	if p.kind == astaeval.SequenceType {
		value = (*itemText)(&r.Value)
	}
	switch {
	case p.hasRows() && p.paths:
		return []any{value, &r.Type, &r.Path}
	case p.hasRows():
		return []any{value, &r.Type}
	case p.kind == astaeval.StringType:
		r.Type = "string"
	case p.kind == astaeval.BooleanType:
		r.Type = "boolean"
	default:
		r.Type = "number"
	}
	return []any{value}
}

// arguments returns the parameters of a statement, from ?1.
func (p *plan) arguments(first any, rest ...any) []any {
	return append([]any{first, p.query.String(), p.bindingsJSON}, rest...)
}

// withCause gives an error from SQL, which is only text and a code, the
// evaluator's own error for a variable or a prefix that is not bound.
func (s *Store) withCause(ctx context.Context, p *plan, name string, err error) error {
	unbound := func(doc *xmlindex.Document, err error) error {
		if err != nil {
			return nil
		}
		_, err = p.query.Boolean(ctx, doc, astaeval.With(p.bound))
		if !errors.Is(err, astaeval.ErrSyntax) {
			return nil
		}
		return err
	}
	// What is bound for a document that declares nothing is bound for all,
	// so most other errors are spared a second run.
	bare, _ := xmlindex.Build(strings.NewReader("<a/>"))
	if unbound(xmlindex.Open(bare)) == nil {
		return err
	}
	cause := unbound(s.Get(ctx, name))
	if cause == nil {
		return err
	}
	return &causedError{err, cause}
}

// A causedError reads as the error from SQL, and matches its cause too.
type causedError struct{ fromSQL, cause error }

func (e *causedError) Error() string   { return e.fromSQL.Error() }
func (e *causedError) Unwrap() []error { return []error{e.fromSQL, e.cause} }
