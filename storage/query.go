package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"iter"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
)

// A Result is a node that a query selects or, for a query that gives a string,
// a number or a boolean, its value in one document.
type Result struct {
	// Document is the name of the document.
	Document string
	// Type is "string", "number" or "boolean", or the type of the node as
	// xpath_each gives it, such as "element".
	Type string
	// Value is the string-value of the node, or its XML with [AsXML]. A number
	// or a boolean is written as XPath's string() writes it.
	Value string
	// Path is an XPath that selects just this node. It is set only with [WithPaths].
	Path string
}

// A QueryOption chooses the documents of a query, its bindings or the form of its results.
type QueryOption func(*request)

type request struct {
	names      []string
	named      bool
	pattern    string
	bindings   map[string]any // as the SQL functions take them
	xml, paths bool
}

// Named queries just these documents, in this order. A name that no document
// has gives [ErrNotFound].
func Named(names ...string) QueryOption {
	return func(r *request) { r.names, r.named = append(r.names, names...), true }
}

// Matching queries the documents that [Store.List] gives for pattern. It has no
// effect beside [Named].
func Matching(pattern string) QueryOption { return func(r *request) { r.pattern = pattern } }

// Var binds a variable, named without its $, to a string, a finite number, a
// bool, or nil for the empty node-set.
func Var(name string, value any) QueryOption {
	return func(r *request) { r.bindings["$"+name] = value }
}

// Namespace binds a prefix. The prefix "" gives the namespace of unprefixed
// element names, where the uri "*" matches any.
func Namespace(prefix, uri string) QueryOption {
	if prefix != "" {
		prefix = ":" + prefix
	}
	return func(r *request) { r.bindings["xmlns"+prefix] = uri }
}

// AsXML gives the XML of each node in place of its string-value.
func AsXML() QueryOption { return func(r *request) { r.xml = true } }

// WithPaths sets the Path of each node.
func WithPaths() QueryOption { return func(r *request) { r.paths = true } }

// Query runs an XPath query on every document, or on those that [Named] or
// [Matching] choose. Results come in order of name and then in document order,
// from one snapshot of the database. An error is the last item. A large document
// is read in place, and only as far as the query needs.
//
// The loop holds a connection and a read transaction while it runs. To write
// from inside it, run both in a [Store.Batch].
func (s *Store) Query(ctx context.Context, xpath string, opts ...QueryOption) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		r := request{pattern: "*", bindings: map[string]any{}}
		for _, opt := range opts {
			opt(&r)
		}
		statement, bindings, err := r.plan(xpath)
		if err != nil {
			yield(Result{}, err)
			return
		}
		var failure error
		wanted := true
		err = s.transact(ctx, reading, func(db DB) error {
			// The transaction is always kept: the caller's loop may have written in it.
			failure = New(db).run(ctx, &r, statement, []any{xpath, bindings}, func(result Result) bool {
				wanted = yield(result, nil)
				return wanted
			})
			return nil
		})
		if err := errors.CombineErrors(failure, err); err != nil && wanted {
			yield(Result{}, err)
		}
	}
}

// document is SQL for the document named ?1. Up to 16 KiB, copying an index costs
// less than opening it in place, and keeps it out of the cache of large ones.
const document = `coalesce((SELECT doc FROM xml_documents WHERE name = ?1 AND length(doc) <= 16384), xml_doc(?1))`

// plan checks the query and its bindings. It returns SQL that takes a name, the
// query and the bindings, and gives the type, value and path of each result.
func (r *request) plan(xpath string) (statement, bindingsJSON string, err error) {
	query, err := astaeval.Compile(xpath)
	if err != nil {
		return "", "", errors.Wrap(err, "query")
	}
	encoded, err := json.Marshal(r.bindings)
	if err != nil {
		return "", "", errors.Wrap(err, "bindings")
	}
	bindings, err := astaeval.ParseBindings(encoded)
	if err != nil {
		return "", "", err
	}
	kind, err := query.Type(astaeval.With(bindings))
	if err != nil {
		return "", "", errors.Wrap(err, "query")
	}

	const scalar = `SELECT '%s', xpath_text(` + document + `, ?2, ?3), ''`
	switch kind {
	case astaeval.NodeSetType:
		value, path := "value", "''"
		if r.xml {
			value = "xml"
		}
		if r.paths {
			path = "path"
		}
		statement = fmt.Sprintf(`SELECT type, %s, %s FROM xpath_each(%s, ?2, ?3)`, value, path, document)
	case astaeval.StringType:
		statement = fmt.Sprintf(scalar, "string")
	case astaeval.BooleanType:
		statement = fmt.Sprintf(scalar, "boolean")
	default:
		statement = fmt.Sprintf(scalar, "number")
	}
	return statement, string(encoded), nil
}

// run gives each document a statement of its own, so that an error can name it.
func (s *Store) run(ctx context.Context, r *request, statement string, args []any, emit func(Result) bool) error {
	names := r.names
	if !r.named {
		entries, err := s.List(ctx, r.pattern)
		if err != nil {
			return err
		}
		for _, e := range entries {
			names = append(names, e.Name)
		}
	}
	prepared, err := s.db.PrepareContext(ctx, statement)
	if err != nil {
		return errors.Wrap(err, "preparing the query")
	}
	defer prepared.Close()
	for _, name := range names {
		more, err := emitRows(ctx, prepared, name, args, emit)
		if err != nil && errors.Is(s.lookUp(ctx, new(int64), "rowid", name), ErrNotFound) {
			err = ErrNotFound
		}
		if err != nil || !more {
			return about(name, err)
		}
	}
	return nil
}

func emitRows(ctx context.Context, prepared *sql.Stmt, name string, args []any, emit func(Result) bool) (more bool, err error) {
	rows, err := prepared.QueryContext(ctx, append([]any{name}, args...)...)
	if err != nil {
		return false, err
	}
	defer rows.Close()
	result := Result{Document: name}
	for rows.Next() {
		if err := rows.Scan(&result.Type, &result.Value, &result.Path); err != nil {
			return false, err
		}
		if !emit(result) {
			return false, nil
		}
	}
	return true, rows.Err()
}
