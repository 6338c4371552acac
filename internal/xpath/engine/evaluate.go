package engine

import (
	"context"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/xpath/automata"
	"github.com/xpathlite/xpathlite/internal/xpath/compile"
	"github.com/xpathlite/xpathlite/internal/xpath/explain"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/hints"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// ErrNotNodes is a request for the nodes of a query that gives other values.
var ErrNotNodes = compile.ErrNotNodes

// An Input is what a query is evaluated on.
type Input = frame.Input

// Warnings are values that an evaluation took for NaN.
type Warnings = frame.Warnings

// An evaluation is the body of one, which has a frame to itself.
type evaluation func(q *compile.Compiled, f *frame.Frame, at frame.Focus)

func (p *Program) evaluate(ctx context.Context, use ir.Use, in *Input, body evaluation) error {
	v, err := p.variantFor(ctx, use, in.Bindings)
	if err != nil {
		return err
	}
	f := v.takeFrame()
	if err := v.run(ctx, f, in, body); err != nil {
		return err // the frame may have stopped half-way, so it is not used again
	}
	v.keepFrame(f)
	return nil
}

func (v *variant) run(ctx context.Context, f *frame.Frame, in *Input, body evaluation) (err error) {
	defer verify.Recover(ctx, in.Doc, &err)
	fault.Poll(ctx)
	if in.Doc == nil || in.Doc.Len() == 0 {
		return errors.New("no document is open")
	}
	requireNode(in.Doc, in.Node)
	f.Begin(ctx, in)
	body(v.Compiled, f, frame.Focus{Node: in.Node, Position: 1, Size: 1})
	f.End()
	return nil
}

func requireNode(d *index.Doc, n index.Node) {
	if n == 0 && d.IsForest() || n != 0 && !d.Contains(n) {
		fault.Fail(errors.Newf("the document has no node %#x", uint64(n)))
	}
}

func requireNodes(q *compile.Compiled) {
	if q.Nodes == nil && q.Items == nil {
		fault.Fail(errors.Newf("%w: it gives a %s", ErrNotNodes, q.Type))
	}
}

// AppendNodes appends the nodes that the query selects. Those of a sequence come in its order.
func (p *Program) AppendNodes(ctx context.Context, dst []index.Node, in *Input) ([]index.Node, error) {
	return p.AppendFirstNodes(ctx, dst, in, frame.Unlimited)
}

// AppendFirstNodes appends the first limit of them, where limit is at least 1, and
// does not look for the rest. Where it had to find the rest anyway, it appends all.
// So any number but limit is all of them.
func (p *Program) AppendFirstNodes(ctx context.Context, dst []index.Node, in *Input, limit int) ([]index.Node, error) {
	err := p.evaluate(ctx, ir.AtOneNode, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) {
		requireNodes(q)
		dst = append(dst, q.Selected(f, at, limit)...)
	})
	return dst, err
}

// AppendItems appends the result of a query of any type to dst.
func (p *Program) AppendItems(ctx context.Context, dst *sequence.Sequence, in *Input) error {
	return p.evaluate(ctx, ir.AtOneNode, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) {
		s := q.All(f, at, frame.Unlimited)
		f.MakeRoom(s.CopySize())
		dst.Items, dst.Text = slices.Grow(dst.Items, s.Len()), slices.Grow(dst.Text, s.TextSize())
		dst.AddAll(s)
	})
}

// AppendText appends the string() of the result, and reports false for an empty node-set or sequence.
func (p *Program) AppendText(ctx context.Context, dst []byte, in *Input) (_ []byte, found bool, err error) {
	err = p.evaluate(ctx, ir.AtOneNode, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) {
		dst, found = q.AppendFirst(f, dst, at)
	})
	return dst, found, err
}

// Number returns the number() of the result.
func (p *Program) Number(ctx context.Context, in *Input) (number float64, err error) {
	err = p.evaluate(ctx, ir.AtOneNode, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) { number = q.Number(f, at) })
	return number, err
}

// Boolean returns the boolean() of the result.
func (p *Program) Boolean(ctx context.Context, in *Input) (truth bool, err error) {
	err = p.evaluate(ctx, ir.AtOneNode, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) { truth = q.Boolean(f, at) })
	return truth, err
}

// An Explanation tells how a query ran.
type Explanation struct {
	Strategy, Reason               string
	Selected, Visited, MemoEntries int
	Plan, Hints                    []string
	Automaton, Graphviz            string
	Used                           technique.Set
}

// Explain runs the query on a new frame, whose memo tables are empty.
func (p *Program) Explain(ctx context.Context, in *Input) (*Explanation, error) {
	v, err := p.variantFor(ctx, ir.AtOneNode, in.Bindings)
	if err != nil {
		return nil, err
	}
	report, f := &explain.Report{Plan: []string{}}, frame.New(v.Layout)
	f.Report = report
	var e Explanation
	watched := *in
	if watched.Warnings == nil {
		watched.Warnings = new(Warnings)
	}
	err = v.run(ctx, f, &watched, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) {
		switch {
		case q.Nodes != nil:
			report.SetSelected(len(q.Nodes(f, at, frame.Unlimited)))
		case q.Items != nil:
			report.SetSelected(q.Items(f, at, frame.Unlimited).Len())
		default:
			q.Text(f, at)
		}
		e.Hints = append(hints.For(f, report.Selected() == 0), hints.ForWarnings(f.Warnings)...)
		e.Hints = append(e.Hints, hints.ForReading(f.Doc, p.text, report.Selected() == 0)...)
	})
	if err != nil {
		return nil, err
	}
	e.Strategy, e.Reason, e.Plan, e.Selected = report.Strategy, report.Reason, report.Plan, report.Selected()
	if e.Strategy == "" {
		e.Strategy, e.Reason = "none", "the query has no forward step"
	}
	e.Visited, e.MemoEntries, e.Used = f.Visited, f.MemoEntries, f.Used
	e.Automaton, e.Graphviz = automata.Text(report.Diagrams), automata.Graphviz(report.Diagrams)
	return &e, nil
}
