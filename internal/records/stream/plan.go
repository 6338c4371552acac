// Package stream reads the records of a document of any size in bounded memory.
//
// It cuts the document into groups. A group is a small index of some whole
// subtrees, under their ancestors with only their attributes and namespaces.
// The rows and columns of a table are then ordinary queries on each group in
// turn. A [Plan] makes the subtrees large enough for those to get the answers
// that they would on the whole document; at worst, that is the one group.
package stream

import (
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A step of a pattern matches elements by their local name alone. That is
// enough, since the path of the rows runs in full on each group.
type step struct {
	local    string // empty for any
	anyDepth bool
}

// A Plan says which subtrees the groups consist of.
type Plan struct {
	patterns [][]step
	// Widest is the query that needs the whole document at once, if one does.
	Widest string
	// Prefixes are those of the queries' name tests.
	Prefixes []string
}

// NewPlan returns the plan for the records at each of rows, and for columns
// that are evaluated at each record.
func NewPlan(rows, columns []string) (*Plan, error) {
	p := new(Plan)
	queries := slices.Concat(rows, columns)
	trees := make([]syntax.Expr, len(queries))
	for i, query := range queries {
		tree, err := syntax.Parse(query, functions.Library)
		if err != nil {
			return nil, err
		}
		trees[i] = tree
		syntax.Walk(tree, p.notePrefixes)
	}
	for i, query := range rows {
		for _, branch := range Branches(trees[i]) {
			a := analysis{lowest: math.MaxInt}
			pattern, at := a.rows(branch)
			p.noteWidth(query, pattern, a.lowest)
			for j, column := range columns {
				a.value(trees[len(rows)+j], at)
				p.noteWidth(column, pattern, a.lowest)
			}
			p.patterns = append(p.patterns, pattern[:a.lowest])
		}
	}
	return p, nil
}

// noteWidth notes a query that reads all of the root, or of the document element above the records.
func (p *Plan) noteWidth(query string, pattern []step, level int) {
	if p.Widest == "" && (level == 0 || level == 1 && len(pattern) > 1 && !pattern[0].anyDepth) {
		p.Widest = query
	}
}

// Branches returns the operands of a union, or else e itself.
func Branches(e syntax.Expr) []syntax.Expr {
	chain, ok := e.(*syntax.Chain)
	if !ok || slices.ContainsFunc(chain.Ops, func(op syntax.Op) bool { return op != syntax.Union }) {
		return []syntax.Expr{e}
	}
	return chain.Operands
}

func (p *Plan) notePrefixes(e syntax.Expr) bool {
	if path, ok := e.(*syntax.Path); ok {
		for _, s := range path.Steps {
			if s.Test.Space == syntax.Prefixed && !slices.Contains(p.Prefixes, s.Test.Qualifier) {
				p.Prefixes = append(p.Prefixes, s.Test.Qualifier)
			}
		}
	}
	return true
}
