package storage

import (
	"context"
	"iter"

	"github.com/cockroachdb/errors"
)

// A Result is a node that a query selects in one document, or a string, a number
// or a boolean that it gives there. A sequence has one for each item.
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
// bool, nil for the empty node-set, or a slice of those for a sequence. A []byte is its text, which like a string
// must be UTF-8. A pointer is what it points to, and a type that marshals itself
// as JSON or as text, such as time.Time, is what it marshals to.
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

// Exponents makes a value such as 1e3 in a document a number, which in XPath 1.0 it is not.
func Exponents() QueryOption { return func(r *request) { r.bindings["exponents"] = true } }

// AsXML gives the XML of each node in place of its string-value.
func AsXML() QueryOption { return func(r *request) { r.xml = true } }

// WithPaths sets the Path of each node.
func WithPaths() QueryOption { return func(r *request) { r.paths = true } }

// Query runs an XPath query on every document, or on those that [Named] or
// [Matching] choose. Results come in order of name and then in document order, or that
// of a sequence, from one snapshot of the database. An error is the last item. A large document
// is read in place, and only as far as the query needs.
//
// The loop holds a connection and a read lock while it runs. To write from
// inside it, run both in a [Store.Batch]. The store may then replace or delete
// any document: the one that the loop is in keeps its results, and a later one
// is queried as it is by then.
func (s *Store) Query(ctx context.Context, xpath string, opts ...QueryOption) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		r := request{pattern: "*", bindings: map[string]any{}}
		for _, opt := range opts {
			opt(&r)
		}
		p, err := r.plan(xpath)
		if err == nil {
			_, ownConnection := s.db.(pool)
			err = s.inSnapshot(ctx, func(s *Store) error {
				l := loop{Store: s, plan: p, emit: func(result Result) bool { return yield(result, nil) }}
				return l.run(ctx, ownConnection)
			})
		}
		if err != nil && !errors.Is(err, errLeft) {
			yield(Result{}, err)
		}
	}
}
