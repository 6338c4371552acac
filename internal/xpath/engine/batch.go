package engine

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/xpath/batch"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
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
	AsItems   = batch.AsItems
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
	use, err := useFor(ctx, in.Doc, contexts)
	if err != nil {
		return err
	}
	return p.evaluate(ctx, use, &in, func(q *compile.Compiled, f *frame.Frame, _ frame.Focus) {
		if as == AsNodes {
			requireNodes(q)
		}
		requireNode(f.Doc, contexts[len(contexts)-1])
		for _, c := range contexts {
			if c.IsNamespace() {
				requireNode(f.Doc, c)
				f.HasNamespaceNodes = true
			}
		}
		for left := contexts; len(left) > 0 && !out.Full(); {
			n := f.Enter(left)
			out.Append(f, q, as, left[:n])
			left = left[n:]
		}
	})
}

func useFor(ctx context.Context, d *index.Doc, contexts []index.Node) (_ ir.Use, err error) {
	defer verify.Recover(ctx, d, &err)
	switch {
	case len(contexts) == 1:
		return ir.AtOneNode, nil
	case d == nil || !d.IsForest() || contexts[len(contexts)-1].Pre() >= d.Len():
		return ir.AtManyNodes, nil
	}
	t := d.Tree()
	for _, c := range contexts {
		if c.IsNamespace() || t.Label(c.Pre()) != index.ForestDocumentLabel {
			return ir.AtManyNodes, nil
		}
	}
	return ir.AtRoots, nil
}

// RequiredValues returns strings that a document must have for the query to be
// true at its root: each is the value of some element, attribute or text node
// that the look-up by value would hold. It returns none if the query could fail
// on a document that lacks them. The caller must not change them.
func (p *Program) RequiredValues(ctx context.Context, b *bindings.Bindings) (required [][]byte, err error) {
	v, err := p.variantFor(ctx, ir.AtRoots, b)
	if err != nil || !v.Layout.BindsAllPrefixes(b) {
		return nil, err
	}
	for _, e := range v.Required {
		var value []byte
		if variable, ok := e.(*ir.Variable); ok {
			value = b.Variable(variable.Name).Text
		} else {
			value = []byte(e.(*ir.StringLiteral).Value)
		}
		if len(value) <= format.ShortValue && !format.IsBlank(value) {
			required = append(required, value)
		}
	}
	return required, nil
}
