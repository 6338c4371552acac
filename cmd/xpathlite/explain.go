package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
)

var strategies = []string{
	string(astaeval.Auto), string(astaeval.Naive), string(astaeval.Jump), string(astaeval.Memo), string(astaeval.TopDown),
	string(astaeval.Hybrid), string(astaeval.Deterministic), string(astaeval.BottomUp), string(astaeval.Summary),
}

func (q *query) explanation(ctx context.Context, s *snapshot, name string) (e astaeval.Explanation, err error) {
	var text []byte
	err = s.tx.GetContext(ctx, &text, `SELECT xpath_explain(xml_doc(?), ?, ?, ?)`, name, q.xpath, q.bindings.json(), q.strategy)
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
		return withBindingHint(err)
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
	q.printSection("hints", withFlags(strings.Join(e.Hints, "\n")))
	return nil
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
	bound, err := astaeval.NewBindings(q.bindings.variables, q.bindings.namespaces)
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

const (
	// hintDocuments is how many documents, spread over all, are asked for hints.
	hintDocuments = 100
	// hintTime bounds the wait for hints, since asking runs the query again.
	hintTime = 2 * time.Second
	// maxHints is as many as anyone reads.
	maxHints = 4
)

// printHints says why a query may have found nothing. Hints are a courtesy, so
// an error in getting them is passed over.
func (q *query) printHints(ctx context.Context, s *snapshot, names []string, announce bool) {
	var hints []string
	step := (len(names) + hintDocuments - 1) / hintDocuments
	for i, start := 0, time.Now(); i < len(names) && time.Since(start) < hintTime; i += step {
		e, err := q.explanation(ctx, s, names[i])
		if err != nil {
			break
		}
		for _, hint := range e.Hints {
			if !slices.Contains(hints, hint) {
				hints = append(hints, hint)
			}
		}
	}
	if announce {
		q.note("xpathlite: nothing matches in %s", plural(len(names), "document"))
	}
	for _, hint := range bestHints(hints) {
		q.note("hint: %s", withFlags(hint))
	}
}

// bestHints chooses among the hints of many documents. That one of them lacks a
// name says little beside a hint with a remedy, or one that adds to it.
func bestHints(hints []string) (best []string) {
	hasRemedy := slices.ContainsFunc(hints, namespaceRemedy.MatchString)
	for _, hint := range hints {
		extended := slices.ContainsFunc(hints, func(other string) bool { return other != hint && strings.HasPrefix(other, hint) })
		if !extended && len(best) < maxHints && (!hasRemedy || namespaceRemedy.MatchString(hint)) {
			best = append(best, hint)
		}
	}
	return best
}

// namespaceRemedy is how a hint advises SQL's bindings: a prefix or none, and a URI.
var namespaceRemedy = regexp.MustCompile(`bind \{"xmlns:?([^"]*)": "([^"'\\]*)"\}`)

// withFlags turns that advice into a flag.
func withFlags(hint string) string {
	return namespaceRemedy.ReplaceAllString(hint, "add --ns '$1=$2'")
}
