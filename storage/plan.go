package storage

import (
	"context"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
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

// selection returns SQL for the columns of a result, and the join that they
// need. doc is SQL for the document. The query is ?2, and the bindings are ?3.
func (p *plan) selection(doc string) (columns, join string) {
	if !p.selectsNodes() {
		return `xpath_text(` + doc + `, ?2, ?3)`, ""
	}
	columns = "e.value, e.type"
	if p.xml {
		columns = "e.xml, e.type"
	}
	if p.paths {
		columns += ", e.path"
	}
	return columns, ` CROSS JOIN xpath_each(` + doc + `, ?2, ?3) AS e`
}

// fields returns where in r the columns of the selection go, and sets what they leave out.
func (p *plan) fields(r *Result) []any {
	switch {
	case p.selectsNodes() && p.paths:
		return []any{&r.Value, &r.Type, &r.Path}
	case p.selectsNodes():
		return []any{&r.Value, &r.Type}
	case p.kind == astaeval.StringType:
		r.Type = "string"
	case p.kind == astaeval.BooleanType:
		r.Type = "boolean"
	default:
		r.Type = "number"
	}
	return []any{&r.Value}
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
