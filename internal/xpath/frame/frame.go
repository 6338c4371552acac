// Package frame is the state of one evaluation, which every part of the evaluator
// is handed: the document, the bindings, scratch memory and the count of work.
//
// Everything that is compiled is immutable and shared. What changes lives in a
// [Frame], which one evaluation has to itself and then hands on to the next, with
// its memo tables. A [Layout] says what the frames of one compiled query hold.
//
// An evaluation fails by a panic, through package fault. Its frame is then dropped.
package frame

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/automata"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/explain"
	"github.com/xpathlite/xpathlite/internal/xpath/scratch"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// An Input is what a query is evaluated on.
type Input struct {
	Doc       *index.Doc
	Node      index.Node
	Bindings  *bindings.Bindings
	MaxString int
	// Warnings, unless it is nil, gathers them.
	Warnings *Warnings
}

// A Frame is the changing state of one evaluation.
type Frame struct {
	// Env has the document, and counts work so that it can poll now and then.
	automata.Env
	*scratch.Arena
	Layout *Layout
	// Document is that of the context node.
	Document  Document
	Variables []*bindings.Variable // by ir.Variable.Index
	MaxString int
	Exponents bool
	Warnings  *Warnings
	Report    *explain.Report // nil unless the query is being explained
	// PollFunc is Poll, as a value that is made once.
	PollFunc func()

	// HasNamespaceNodes says that sets may have namespace nodes, which are no
	// part of the tree that automata run on.
	HasNamespaceNodes bool
	// StringsFit says that the strings being built have been measured already.
	StringsFit bool
	// TestedLabel is the one whose name a test is asking about.
	TestedLabel index.Label
	// Held is the bytes of the variables and remembered values that count beside the arena's sequences.
	Held int
	// Ahead is how many more times the innermost loop is likely to run.
	Ahead int
	// KeptAutomata counts the slots that hold automata.
	KeptAutomata int
	// Used is the techniques that have been put to use on this frame.
	Used technique.Set

	allowed  technique.Set
	unasked  int // bytes that MakeRoom has let pass
	ctx      context.Context
	bindings *bindings.Bindings
	names
	slots  []any
	locals [][]resetter // those in use in this evaluation, by lifetime
}

// New returns a frame with empty memo tables.
func New(l *Layout) *Frame {
	f := &Frame{
		Layout: l, allowed: l.Strategy.Allows,
		Variables: make([]*bindings.Variable, len(l.query.Variables)),
		names:     names{uris: make([]string, len(l.query.Prefixes)), tests: make([]boundTest, len(l.Tests))},
		slots:     make([]any, l.slots),
		locals:    make([][]resetter, len(l.lifetimes)+1),
	}
	f.Host, f.PollFunc = f, f.Poll
	return f
}

// Begin starts an evaluation. The bindings must have every variable, with the
// type for which the query was compiled.
func (f *Frame) Begin(ctx context.Context, in *Input) {
	f.Doc, f.ctx, f.MaxString, f.HasNamespaceNodes = in.Doc, ctx, in.MaxString, in.Node.IsNamespace()
	f.Exponents, f.Warnings = in.Bindings.Exponents(), in.Warnings
	for i, name := range f.Layout.query.Variables {
		f.Variables[i] = in.Bindings.Variable(name)
	}
	if f.Layout.TestsNames && f.Epoch > 0 && !f.bindings.Agrees(in.Bindings, f.Layout.NameVariables) {
		f.Epoch++
	}
	f.bindings = in.Bindings
	f.Document.Root, f.Document.End = f.Doc.DocumentOf(in.Node.Pre())
	f.bindNames()
	f.Arena = scratch.New()
}

// End lets go of the document and of all that was only for this evaluation.
func (f *Frame) End() {
	f.resetLocals()
	f.Close()
	f.Arena, f.Doc, f.ctx, f.Warnings = nil, nil, nil, nil
}

// Poll abandons the evaluation if it is cancelled.
func (f *Frame) Poll() { fault.Poll(f.ctx) }

// Check decides a check for an automaton.
func (f *Frame) Check(check, n int) bool {
	return f.Layout.checks[check].holds(f, Focus{Node: index.NodeAt(n)})
}

// Allows reports whether a technique is switched on.
func (f *Frame) Allows(t technique.Set) bool { return f.allowed&t != 0 }

// Use is Allows for a caller that will then use the technique, so it comes last in a condition.
func (f *Frame) Use(t technique.Set) bool {
	f.Used |= f.allowed & t
	return f.Allows(t)
}

// Cursor returns one on the document's tree. It is scratch memory.
func (f *Frame) Cursor() index.Cursor {
	t := f.Doc.Tree()
	return t.Cursor(f.Ints(t.CursorRoom()))
}

// BytesPerWork is how much text takes as long to go through as a node to visit.
const BytesPerWork = 64

// WorkOn counts the work that the caller is about to do on a text, and returns the text.
func (f *Frame) WorkOn(text []byte) []byte {
	f.Work(len(text) / BytesPerWork)
	return text
}
