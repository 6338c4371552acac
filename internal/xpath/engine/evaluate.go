package engine

import (
	"context"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/xpath/automata"
	"github.com/xpathlite/xpathlite/internal/xpath/compile"
	"github.com/xpathlite/xpathlite/internal/xpath/explain"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/hints"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// ErrNotNodes is a request for the nodes of a query of another type.
var ErrNotNodes = errors.New("the query does not select nodes")

// An evaluation is the body of one, which has a frame to itself.
type evaluation func(q *compile.Compiled, f *frame.Frame, at frame.Focus)

func (p *Program) evaluate(ctx context.Context, in *frame.Input, body evaluation) error {
	v, err := p.variantFor(ctx, in.Bindings)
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

func (v *variant) run(ctx context.Context, f *frame.Frame, in *frame.Input, body evaluation) (err error) {
	defer verify.Recover(ctx, in.Doc, &err)
	fault.Poll(ctx)
	switch {
	case in.Doc == nil || in.Doc.Len() == 0:
		return errors.New("no document is open")
	case !in.Doc.Contains(in.Node):
		return errors.Newf("the document has no node %#x", uint64(in.Node))
	}
	f.Begin(ctx, in)
	body(v.Compiled, f, frame.Focus{Node: in.Node, Position: 1, Size: 1})
	f.End()
	return nil
}

// AppendNodes appends the nodes that the query selects.
func (p *Program) AppendNodes(ctx context.Context, dst []index.Node, in *frame.Input) ([]index.Node, error) {
	err := p.evaluate(ctx, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) {
		if q.Nodes == nil {
			fault.Fail(errors.Newf("%w: it gives a %s", ErrNotNodes, q.Type))
		}
		dst = append(dst, q.Nodes(f, at, frame.Unlimited)...)
	})
	return dst, err
}

// AppendText appends the string() of the result, and reports false for an empty node-set.
func (p *Program) AppendText(ctx context.Context, dst []byte, in *frame.Input) (_ []byte, found bool, err error) {
	err = p.evaluate(ctx, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) {
		if q.Nodes == nil {
			dst, found = append(dst, q.Text(f, at)...), true
		} else if nodes := q.Nodes(f, at, 1); len(nodes) > 0 {
			dst, found = values.Append(f, dst, nodes[0]), true
		}
	})
	return dst, found, err
}

// Number returns the number() of the result.
func (p *Program) Number(ctx context.Context, in *frame.Input) (number float64, err error) {
	err = p.evaluate(ctx, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) { number = q.Number(f, at) })
	return number, err
}

// Boolean returns the boolean() of the result.
func (p *Program) Boolean(ctx context.Context, in *frame.Input) (truth bool, err error) {
	err = p.evaluate(ctx, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) { truth = q.Boolean(f, at) })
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
func (p *Program) Explain(ctx context.Context, in *frame.Input) (*Explanation, error) {
	v, err := p.variantFor(ctx, in.Bindings)
	if err != nil {
		return nil, err
	}
	report, f := &explain.Report{Plan: []string{}}, frame.New(v.Layout)
	f.Report = report
	var e Explanation
	err = v.run(ctx, f, in, func(q *compile.Compiled, f *frame.Frame, at frame.Focus) {
		if q.Nodes != nil {
			report.SetSelected(len(q.Nodes(f, at, frame.Unlimited)))
		} else {
			q.Text(f, at)
		}
		e.Hints = hints.For(f, report.Selected() == 0)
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
