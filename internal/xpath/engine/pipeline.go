// Package engine is the top of the evaluator. It takes a query through the
// pipeline in this file, and lends frames to its evaluations.
package engine

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/xpath/compile"
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/lower"
	"github.com/xpathlite/xpathlite/internal/xpath/rewrite"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// Options say how a query is to be translated. Only tests set more than the strategy.
type Options struct {
	Strategy technique.Strategy
	// SkipRewrites names those that are not to run.
	SkipRewrites []string
	// Show, unless it is nil, is given the print of each stage.
	Show func(stage, text string)
}

// Translate is the pipeline from the text of a query to closures. staticOf
// describes each variable.
func Translate(ctx context.Context, text string, staticOf func(variable string) ir.Static, use ir.Use, o Options) (_ *compile.Compiled, err error) {
	defer fault.Recover(&err)

	tree, err := syntax.Parse(text, functions.Library)
	if err != nil {
		return nil, err
	}
	o.show("parse", func() string { return syntax.Format(tree) })

	query, err := lower.Query(text, tree, staticOf)
	if err != nil {
		return nil, err
	}
	return finish(ctx, query, use, o)
}

// finish is the pipeline from the lowered query, which it uses up.
func finish(ctx context.Context, query *ir.Query, use ir.Use, o Options) (_ *compile.Compiled, err error) {
	defer fault.Recover(&err)

	query.Use = use
	o.show("lower", query.String)

	rewrite.Apply(ctx, query, o.SkipRewrites)
	o.show("rewrite", query.String)

	compiled := compile.Query(ctx, query, o.Strategy)
	o.show("compile", compiled.String)
	return compiled, nil
}

func (o *Options) show(stage string, format func() string) {
	if o.Show != nil {
		o.Show(stage, format())
	}
}
