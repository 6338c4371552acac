package astaeval

import (
	"context"

	"github.com/xpathlite/xpathlite/xmlindex"
)

// An Explanation tells how a query ran. Its JSON form is what xpath_explain
// returns. The texts are for people, and their wording may change.
type Explanation struct {
	// Strategy ran the first path. It is "none" if the query has no forward step.
	Strategy Strategy `json:"strategy"`
	// Reason says why the planner chose it.
	Reason string `json:"reason"`
	// Selected counts the nodes of the result or, if that is no node-set, of the outermost paths.
	Selected int `json:"selected"`
	// Visited counts the nodes at which an automaton took a transition or a step tested a candidate.
	Visited int `json:"visited"`
	// MemoEntries counts the entries of the memo tables.
	MemoEntries int `json:"memo_entries"`
	// Plan has a line for each piece of a path that ran.
	Plan []string `json:"plan"`
	// Automaton has the transitions of the automata that ran. The summary and the hybrid run need none.
	Automaton string `json:"automaton"`
	// Hints are likely mistakes in the query, such as a name that occurs only in a namespace.
	Hints []string `json:"hints"`
	// Graphviz is Automaton in the DOT language.
	Graphviz string `json:"-"`
}

// Explain runs the query, with empty memo tables, and tells how it went.
func (q *Query) Explain(ctx context.Context, doc *xmlindex.Document, args ...Arg) (*Explanation, error) {
	r, err := q.program.Explain(ctx, input(doc, args))
	if err != nil {
		return nil, err
	}
	return &Explanation{
		Strategy: Strategy(r.Strategy), Reason: r.Reason,
		Selected: r.Selected, Visited: r.Visited, MemoEntries: r.MemoEntries,
		Plan: r.Plan, Automaton: r.Automaton, Hints: r.Hints, Graphviz: r.Graphviz,
	}, nil
}
