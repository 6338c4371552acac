package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/storage"
)

var strategies = []string{
	string(astaeval.Auto), string(astaeval.Naive), string(astaeval.Jump), string(astaeval.Memo), string(astaeval.TopDown),
	string(astaeval.Hybrid), string(astaeval.Deterministic), string(astaeval.BottomUp), string(astaeval.Summary),
}

func (q *query) explanation(ctx context.Context, s *snapshot, name string) (e astaeval.Explanation, err error) {
	var text []byte
	err = s.conn.GetContext(ctx, &text, `SELECT xpath_explain(node, ?2, ?3, ?4) FROM `+s.place.document(), name, q.xpath, q.bindings.json(), q.strategy)
	if err == nil {
		err = json.Unmarshal(text, &e)
	}
	return e, errors.Wrapf(err, "%s", name)
}

// printExplanation explains the run on the first document.
func (q *query) printExplanation(ctx context.Context, s *snapshot, names []string) error {
	name := names[0]
	if len(names) > 1 {
		q.note("xpathlite: explaining the first of %d documents; choose another with --doc", len(names))
	}
	e, err := q.explanation(ctx, s, name)
	if err != nil {
		return withBindingHint(q.withCause(ctx, s, name, err))
	}
	if q.graphviz != "" {
		if err := q.writeGraphviz(ctx, s, name); err != nil || q.graphviz == "-" {
			return err
		}
	}
	if q.format == "json" {
		fmt.Fprintln(q.stdout, toJSON(struct {
			Doc string `json:"doc"`
			astaeval.Explanation
		}{name, e}))
		return nil
	}
	fmt.Fprintf(q.stdout, "document:     %s\nstrategy:     %s\nreason:       %s\nselected:     %d\nvisited:      %d\nmemo entries: %d\n",
		oneLine(name), e.Strategy, e.Reason, e.Selected, e.Visited, e.MemoEntries)
	q.printSection("plan", strings.Join(e.Plan, "\n"))
	q.printSection("automaton", e.Automaton)
	q.printSection("hints", strings.Join(q.withFlags(ctx, s, name, e.Hints), "\n"))
	return nil
}

// withCause returns the store's error for a document whose explanation failed, if
// it has one: that says by its type what an error from SQL says only in words.
func (q *query) withCause(ctx context.Context, s *snapshot, name string, err error) error {
	for _, typed := range s.Query(ctx, q.xpath, append(q.bindings.options(), storage.Named(name))...) {
		return cmp.Or(typed, err)
	}
	return err
}

func (q *query) printSection(title, text string) {
	if text = strings.TrimRight(text, "\n"); text != "" {
		fmt.Fprintf(q.stdout, "\n%s:\n  %s\n", title, strings.ReplaceAll(text, "\n", "\n  "))
	}
}

// writeGraphviz reads the whole index, because only the Go API draws automata.
func (q *query) writeGraphviz(ctx context.Context, s *snapshot, name string) error {
	compiled, err := astaeval.Compile(q.xpath, astaeval.WithStrategy(astaeval.Strategy(q.strategy)))
	if err != nil {
		return err
	}
	bound, err := astaeval.ParseBindings([]byte(q.bindings.json()))
	if err != nil {
		return err
	}
	doc, err := s.Get(ctx, name)
	if err != nil {
		return err
	}
	e, err := compiled.Explain(ctx, doc, astaeval.With(bound))
	if err != nil {
		return err
	}
	if q.graphviz == "-" {
		_, err := q.stdout.WriteString(e.Graphviz)
		return err
	}
	if err := checkOutput(q.graphviz, s.path); err != nil {
		return err
	}
	return os.WriteFile(q.graphviz, []byte(e.Graphviz), 0o666)
}
