// Package rewrite turns the plain intermediate form of a query into one that
// gives the same answer sooner.
//
// A rewrite is a function from one node to the node that is to stand in its
// place, and a row of the table below. None is needed for a right answer, so any
// may be left out.
package rewrite

import (
	"context"
	"slices"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
)

// rewrites run in this order, each over the whole query.
var rewrites = []struct {
	name string
	ir.Rewriter
}{
	// These simplify, and see only the nodes that lowering makes.
	{"root-is-context", ir.Rewriter{Query: rootIsContext}},
	{"drop-self-steps", ir.Rewriter{Expr: dropSelfSteps}},
	{"steps-on-sets", ir.Rewriter{Expr: stepsOnSets}},
	{"conditions-into-predicates", ir.Rewriter{Expr: conditionsIntoPredicates}},
	{"variable-to-focus", ir.Rewriter{Expr: variableToFocus}},
	{"index-sequences", ir.Rewriter{Expr: indexSequences}},
	{"values-to-general", ir.Rewriter{Expr: valuesToGeneral}},
	{"ranges-to-bounds", ir.Rewriter{Expr: rangesToBounds}},
	{"merge-descent", ir.Rewriter{Expr: mergeDescent}},
	{"constant-on-the-right", ir.Rewriter{Expr: constantOnTheRight}},
	{"counts-to-exists", ir.Rewriter{Expr: countsToExists}},
	{"test-for-blanks", ir.Rewriter{Expr: testForBlanks}},

	// These take what they can out of the predicates that run a node at a time.
	{"hash-joins", ir.Rewriter{Expr: hashJoins}},
	{"push-comparisons", ir.Rewriter{Expr: pushComparisons}},
	{"predicates-on-sets", ir.Rewriter{Predicate: predicatesOnSets}},
	{"bound-positions", ir.Rewriter{Positional: boundPositions}},
	{"names-into-tests", ir.Rewriter{Step: namesIntoTests}},
	{"order-conjuncts", ir.Rewriter{Predicates: orderConjuncts, Predicate: orderOperands}},

	// These make the rest cheaper. They wrap or mark nodes, which hides them
	// from a pattern, so they come last.
	{"once-per-path", ir.Rewriter{Predicate: oncePerPath}},
	{"sweep-axes", ir.Rewriter{Expr: sweepAxes}},
	{"hoist-constants", ir.Rewriter{Expr: hoistConstants}},
	{"share-by-ancestor", ir.Rewriter{Expr: shareByAncestor}},
	{"memoise-nested", ir.Rewriter{Predicate: memoiseChecks, Positional: memoisePositionals}},
	{"decide-by-subject", ir.Rewriter{Predicate: decideBySubject}},
	{"fetch-columns", ir.Rewriter{Query: fetchBatchColumns, Expr: fetchLoopColumns, Predicate: fetchColumns}},
	{"batch-text-tests", ir.Rewriter{Predicate: batchTextTests}},
	{"require-words", ir.Rewriter{Predicate: requireWords}},
}

// ofSequences are the rewrites that find nothing in a query without sequences, which is spared their time.
var ofSequences = []string{
	"steps-on-sets", "conditions-into-predicates", "variable-to-focus", "index-sequences", "values-to-general", "ranges-to-bounds", "hash-joins",
}

// Names returns the names of the rewrites, in the order in which they run.
func Names() []string {
	names := make([]string, len(rewrites))
	for i := range rewrites {
		names[i] = rewrites[i].name
	}
	return names
}

// Apply runs all the rewrites but those named in skip on q, in place. It fails
// through package fault if ctx is cancelled.
func Apply(ctx context.Context, q *ir.Query, skip []string) {
	const longQuery = 4 << 10 // bytes; all the rewrites of a shorter one take under a millisecond
	for i := range rewrites {
		if len(q.Text) > longQuery {
			fault.Poll(ctx)
		}
		if r := &rewrites[i]; !slices.Contains(skip, r.name) && (q.HasSequences || !slices.Contains(ofSequences, r.name)) {
			r.Apply(q)
		}
	}
}
