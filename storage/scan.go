package storage

import (
	"context"
	"database/sql"
	"fmt"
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
	// selection is SQL for the type, value and path of each result. The query
	// is ?2, the bindings are ?3, and %s stands for the document.
	selection string
}

// byName is SQL for the document named ?1. Up to 16 KiB, copying an index costs
// less than opening it in place, and keeps it out of the cache of large ones.
const byName = `coalesce((SELECT doc FROM xml_documents WHERE name = ?1 AND length(doc) <= 16384), xml_doc(?1))`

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
	return &plan{r, query, bound, string(encoded), r.selection(kind)}, nil
}

func (r *request) selection(kind astaeval.Type) string {
	const scalar = `, xpath_text(%s, ?2, ?3), ''`
	switch kind {
	case astaeval.NodeSetType:
		value, path := "value", "''"
		if r.xml {
			value = "xml"
		}
		if r.paths {
			path = "path"
		}
		return `SELECT type, ` + value + `, ` + path + ` FROM xpath_each(%s, ?2, ?3)`
	case astaeval.StringType:
		return `SELECT 'string'` + scalar
	case astaeval.BooleanType:
		return `SELECT 'boolean'` + scalar
	default:
		return `SELECT 'number'` + scalar
	}
}

// errLeft ends a scan whose caller has left the loop.
var errLeft = errors.New("the loop was left")

// scan gives each document a statement of its own, so that an error can name it.
func (s *Store) scan(ctx context.Context, p *plan, emit func(Result) bool) error {
	names := p.names
	if !p.named {
		entries, err := s.list(ctx, p.pattern)
		if err != nil {
			return errors.Wrap(err, "listing the documents")
		}
		for _, e := range entries {
			names = append(names, e.Name)
		}
	}
	prepared, err := s.db.PrepareContext(ctx, fmt.Sprintf(p.selection, byName))
	if err != nil {
		return errors.Wrap(err, "preparing the query")
	}
	defer prepared.Close()
	r, done := s.newReader()
	defer done()

	for _, name := range names {
		r.moveTo(name)
		emitted, err := s.scanDocument(ctx, p, prepared, r, emit)
		switch {
		case err == nil:
			continue
		case emitted > 0:
		case !errors.Is(s.lookUp(ctx, new(int64), "rowid", name), ErrNotFound):
			err = s.withCause(ctx, p, name, err)
		case p.named:
			err = ErrNotFound
		default:
			continue // the loop has deleted it
		}
		return about(name, err)
	}
	return nil
}

// scanDocument emits the results in the reader's document. If the loop changes
// its row, the rest come from the copy that the write has saved.
func (s *Store) scanDocument(ctx context.Context, p *plan, prepared *sql.Stmt, r *reader, emit func(Result) bool) (emitted int, err error) {
	emitRows := func(rows *sql.Rows, inPlace bool) error {
		defer rows.Close()
		result := Result{Document: r.name}
		for (!inPlace || r.saved == nil) && rows.Next() {
			if err := rows.Scan(&result.Type, &result.Value, &result.Path); err != nil {
				return err
			}
			emitted++
			if !emit(result) {
				return errLeft
			}
		}
		return rows.Err()
	}
	rows, err := prepared.QueryContext(ctx, r.name, p.query.String(), p.bindingsJSON)
	if err == nil {
		err = emitRows(rows, true)
	}
	if err != nil || r.saved == nil {
		return emitted, err
	}
	rest := fmt.Sprintf(p.selection, "?1") + " LIMIT -1 OFFSET ?4"
	rows, err = s.db.QueryContext(ctx, rest, r.saved, p.query.String(), p.bindingsJSON, emitted)
	if err == nil {
		err = emitRows(rows, false)
	}
	return emitted, err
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
