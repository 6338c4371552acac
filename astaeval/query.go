// Package astaeval evaluates XPath 1.0, and the part of XPath 3.1 that needs no
// types, over the index of package xmlindex.
//
// [Compile] gives a [Query], which is immutable, safe to share, and good for
// any number of documents. The forward steps of a path become an alternating
// selecting tree automaton (an ASTA) that jumps to just the nodes that matter;
// see Maneth and Nguyen, "XPath Whole Query Optimization". No query of XPath 1.0
// takes exponential time; loops multiply the work. The package is pure Go.
//
// Every method that evaluates takes a context, of which it calls only Err, and
// only from the calling goroutine.
package astaeval

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// Errors to test for with errors.Is. Evaluation may also return the context's
// error, or [xmlindex.ErrCorrupt].
var (
	// ErrSyntax is a query that is not valid XPath, or that uses a variable or
	// a prefix that is not bound, or a bad regular expression. It is also a value
	// that an operator cannot take, such as several items for eq.
	ErrSyntax = syntax.ErrSyntax
	// ErrLimit is a query that is too long, nests too deep or would hold too many nodes or items.
	ErrLimit = syntax.ErrLimit
	// ErrNotNodes is a request for the nodes of a query that gives a string, a number or a boolean.
	ErrNotNodes = engine.ErrNotNodes
	// ErrTooLong is a string over the limit of [MaxString].
	ErrTooLong = scalar.ErrTooLong
)

// A Query is a compiled XPath expression.
type Query struct{ program *engine.Program }

// An Option changes how a query is compiled.
type Option func(*settings)

type settings struct{ strategy Strategy }

// WithStrategy forces a strategy on every path that it can run; [TopDown] runs
// the others. It is for study and measurement: the result is the same.
func WithStrategy(s Strategy) Option { return func(o *settings) { o.strategy = s } }

// A Strategy is a way to run a path.
type Strategy string

// The strategies.
const (
	Auto          Strategy = "auto"          // the planner chooses, from label counts
	Naive         Strategy = "naive"         // the automaton, node by node
	Jump          Strategy = "jump"          // with jumps to the relevant nodes
	Memo          Strategy = "memo"          // with memoised transitions
	TopDown       Strategy = "topdown"       // with both
	Hybrid        Strategy = "hybrid"        // from the rarest label or value, checking upward
	Deterministic Strategy = "deterministic" // a minimal top-down automaton
	BottomUp      Strategy = "bottomup"      // a minimal bottom-up automaton
	Summary       Strategy = "summary"       // over the distinct paths of the document
)

// Compile parses and checks a query.
func Compile(xpath string, opts ...Option) (*Query, error) {
	s := settings{strategy: Auto}
	for _, opt := range opts {
		opt(&s)
	}
	strategy, err := engine.StrategyNamed(string(s.strategy))
	if err != nil {
		return nil, err
	}
	program, err := engine.New(xpath, engine.Options{Strategy: strategy})
	if err != nil {
		return nil, err
	}
	return &Query{program}, nil
}

// String returns the text of the query.
func (q *Query) String() string { return q.program.Text() }

// Type is the type of the value of a query.
type Type uint8

// The four types of XPath 1.0, IntegerType for a query that is a call of
// count or string-length, and SequenceType for any other value.
const (
	NodeSetType Type = iota
	BooleanType
	NumberType
	StringType
	IntegerType
	SequenceType
)

// Type returns the type of the query's value. It depends on the bindings only
// where the value of a variable may be passed on, as in $v or abs($v).
func (q *Query) Type(args ...Arg) (Type, error) {
	if q.program.IsInteger() {
		return IntegerType, nil
	}
	t, err := q.program.Type(input(nil, args).Bindings)
	if t == syntax.SequenceType {
		return SequenceType, err
	}
	return Type(t), err
}

// An Arg is an optional argument of an evaluation.
type Arg struct {
	node      xmlindex.Node
	bindings  *Bindings
	maxString int
}

// At makes n the context node, in place of the root.
func At(n xmlindex.Node) Arg { return Arg{node: n} }

// With gives the variables and namespaces. nil means none.
func With(b *Bindings) Arg { return Arg{bindings: b} }

// MaxString limits every string that the evaluation makes to size bytes, in
// place of [xmlindex.DefaultMaxSize].
func MaxString(size int) Arg { return Arg{maxString: size} }

// input is inlined, so its result stays on the stack.
func input(doc *xmlindex.Document, args []Arg) *frame.Input {
	in := &frame.Input{Doc: (*index.Doc)(doc), MaxString: xmlindex.DefaultMaxSize}
	for _, a := range args {
		switch {
		case a.node != 0:
			in.Node = a.node
		case a.bindings != nil:
			in.Bindings = (*bindings.Bindings)(a.bindings)
		case a.maxString > 0:
			in.MaxString = a.maxString
		}
	}
	return in
}

// Select returns the nodes that the query selects, in document order and
// without duplicates; or those of a sequence, as it has them.
func (q *Query) Select(ctx context.Context, doc *xmlindex.Document, args ...Arg) ([]xmlindex.Node, error) {
	return q.AppendNodes(ctx, nil, doc, args...)
}

// AppendNodes is [Query.Select] into a slice of the caller's. In the steady
// state it allocates nothing.
func (q *Query) AppendNodes(ctx context.Context, dst []xmlindex.Node, doc *xmlindex.Document, args ...Arg) ([]xmlindex.Node, error) {
	return q.program.AppendNodes(ctx, dst, input(doc, args))
}

// Items returns the result of a query of any type. Each item is an
// [xmlindex.Node], a string, a float64 or a bool.
func (q *Query) Items(ctx context.Context, doc *xmlindex.Document, args ...Arg) ([]any, error) {
	var s sequence.Sequence
	if err := q.program.AppendItems(ctx, &s, input(doc, args)); err != nil {
		return nil, err
	}
	items := make([]any, s.Len())
	for i, it := range s.Items {
		switch it.Kind {
		case sequence.Node:
			items[i] = it.Node()
		case sequence.Number:
			items[i] = s.Atomic(i).Number
		case sequence.Boolean:
			items[i] = s.Atomic(i).Truth()
		default:
			items[i] = string(s.Atomic(i).Text)
		}
	}
	return items, nil
}

// Text returns the string() of the result, or of its first item. found is false if it has none.
func (q *Query) Text(ctx context.Context, doc *xmlindex.Document, args ...Arg) (text string, found bool, err error) {
	b, found, err := q.AppendText(ctx, nil, doc, args...)
	return string(b), found, err
}

// AppendText is [Query.Text] into a slice of the caller's.
func (q *Query) AppendText(ctx context.Context, dst []byte, doc *xmlindex.Document, args ...Arg) (text []byte, found bool, err error) {
	return q.program.AppendText(ctx, dst, input(doc, args))
}

// Number returns the number() of the result, which may be NaN.
func (q *Query) Number(ctx context.Context, doc *xmlindex.Document, args ...Arg) (float64, error) {
	return q.program.Number(ctx, input(doc, args))
}

// Boolean returns the boolean() of the result. It stops at the first match.
func (q *Query) Boolean(ctx context.Context, doc *xmlindex.Document, args ...Arg) (bool, error) {
	return q.program.Boolean(ctx, input(doc, args))
}
