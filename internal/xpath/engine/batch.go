package engine

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/batch"
	"github.com/xpathlite/xpathlite/internal/xpath/compile"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
)

// A Batch is the results of a query at several context nodes.
type Batch = batch.Results

// A Form is what those are converted to.
type Form = batch.Form

// The forms.
const (
	AsText    = batch.AsText
	AsNumber  = batch.AsNumber
	AsBoolean = batch.AsBoolean
	AsNodes   = batch.AsNodes
)

// Batch evaluates the query at each of one or more contexts, in place of in.Node,
// with the results that single evaluations give.
//
// out gets rows for the first few contexts, and at least one. It lacks the rest if
// they stop ascending, if the results grow large, or if a later one would fail: an
// error is always the first context's own.
func (p *Program) Batch(ctx context.Context, out *Batch, as Form, in *Input, contexts []index.Node) error {
	n := 1
	for n < len(contexts) && contexts[n-1] < contexts[n] {
		n++
	}
	for {
		err := p.batch(ctx, out, as, *in, contexts[:n])
		if err == nil || n == 1 || ctx.Err() != nil {
			return err
		}
		n /= 2
	}
}

func (p *Program) batch(ctx context.Context, out *Batch, as Form, in Input, contexts []index.Node) error {
	out.Reset()
	in.Node = contexts[0]
	use := ir.AtManyNodes
	if len(contexts) == 1 {
		use = ir.AtOneNode
	}
	return p.evaluate(ctx, use, &in, func(q *compile.Compiled, f *frame.Frame, _ frame.Focus) {
		if as == AsNodes {
			requireNodes(q)
		}
		for _, c := range contexts {
			if c.IsNamespace() || c.Pre() >= f.Doc.Len() {
				requireNode(f.Doc, c)
				f.HasNamespaceNodes = true
			}
		}
		out.Append(f, q, as, contexts)
	})
}
