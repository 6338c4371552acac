package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/shadow"
	"github.com/xpathlite/xpathlite/xmlindex"
)

const (
	// maxHintDocuments is how many documents are read for their names. Of a store that has more, the reading takes
	// a share of the time that the query took, within bounds. A smaller one may have the longest, so that its hints do not vary.
	maxHintDocuments            = 2000
	hintShare                   = 4
	leastHintTime, mostHintTime = 3 * time.Millisecond, 2 * time.Second
	// maxHints is as many as anyone reads.
	maxHints = 4
	// maxTriedNamespaces is more than any well-known format has.
	maxTriedNamespaces = 64
)

// withBindingHint names the flag that binds what the evaluator lacks.
func withBindingHint(err error) error {
	var variable *fault.UnboundVariable
	var prefix *fault.UnboundPrefix
	switch {
	case errors.As(err, &variable):
		return errors.WithHintf(err, "bind the variable with --var %s=VALUE", variable.Name)
	case errors.As(err, &prefix):
		return errors.WithHintf(err, "bind the prefix with --ns %s=URI", prefix.Prefix)
	}
	return err
}

// firstDocuments returns the first of all the documents, as many as hints are taken from, and the number of all.
func (s *snapshot) firstDocuments(ctx context.Context) (names []string, count int, err error) {
	err = s.conn.SelectContext(ctx, &names, `SELECT name FROM `+s.place.names()+` ORDER BY name LIMIT ?`, maxHintDocuments)
	if err != nil || len(names) < maxHintDocuments {
		return names, len(names), err
	}
	listing := "xml_documents"
	if s.place != "" {
		listing = shadow.Collection(s.place).Docs()
	}
	err = s.conn.GetContext(ctx, &count, `SELECT count(*) FROM `+listing)
	return names, count, err
}

// printHints says why a query may have found nothing in so many documents, of which names are the first, in the time that it took.
// Hints are a courtesy, so an error in getting them is passed over.
func (q *query) printHints(ctx context.Context, s *snapshot, names []string, count int, took time.Duration) {
	var hints []string
	scope, allowed := "", min(max(took/hintShare, leastHintTime), mostHintTime)
	if count <= maxHintDocuments {
		allowed = mostHintTime
	}
	if count == 1 {
		e, _ := q.explanation(ctx, s, names[0])
		hints = q.withFlags(ctx, s, names[0], e.Hints)
	} else if a, err := q.newAdviser(ctx, s, names[:min(len(names), maxHintDocuments)], allowed); err == nil {
		hints, _ = a.advise(ctx)
		scope = fmt.Sprintf("taking the %d documents as one, ", count)
		if a.documents < count {
			scope = fmt.Sprintf("taking the first %d of %d documents as one, ", a.documents, count)
		}
	}
	hints = slices.DeleteFunc(hints, func(hint string) bool { return slices.Contains(q.warnedOf(), hint) })
	for _, hint := range hints[:min(len(hints), maxHints)] {
		q.note("hint: %s%s", scope, oneLine(hint))
	}
}

// withFlags returns the hints of one document, with a flag in place of those that a flag answers.
func (q *query) withFlags(ctx context.Context, s *snapshot, name string, hints []string) []string {
	if len(hints) == 0 {
		return nil
	}
	a, err := q.newAdviser(ctx, s, []string{name}, 0)
	if err != nil {
		return hints
	}
	if advice, hasFlags := a.advise(ctx); hasFlags {
		return advice
	}
	return hints
}

// An adviser tries a query on the outline of some documents.
type adviser struct {
	*outline
	doc       *xmlindex.Document
	query     *astaeval.Query
	variables map[string]any
	bound     map[string]string // the namespaces of the flags and of the documents
}

func (q *query) newAdviser(ctx context.Context, s *snapshot, names []string, allowed time.Duration) (*adviser, error) {
	a := &adviser{query: q.compiled, variables: q.bindings.variables, bound: maps.Clone(q.bindings.namespaces)}
	prefixes, err := a.unboundPrefixes(ctx)
	if err != nil {
		return nil, err
	}
	until := time.Now().Add(allowed)
	if s.place != "" {
		a.outline, err = s.outlineOfRuns(ctx, names, prefixes, until)
	}
	if s.place == "" || errors.Is(err, errSeveralMeanings) {
		a.outline, err = s.outline(ctx, names, prefixes, until)
	}
	if err != nil {
		return nil, err
	}
	maps.Copy(a.bound, a.declared)
	a.doc, err = a.document(ctx)
	return a, err
}

// unboundPrefixes binds each prefix that the query misses in a document that declares none.
func (a *adviser) unboundPrefixes(ctx context.Context) (prefixes []string, err error) {
	if a.doc, err = parse(ctx, "<a/>"); err != nil {
		return nil, err
	}
	for {
		var unbound *fault.UnboundPrefix
		_, err := a.hints(ctx)
		if !errors.As(err, &unbound) || slices.Contains(prefixes, unbound.Prefix) {
			return prefixes, err
		}
		prefixes, a.bound[unbound.Prefix] = append(prefixes, unbound.Prefix), "urn:unknown"
	}
}

func (a *adviser) hints(ctx context.Context) ([]string, error) {
	bindings, err := astaeval.NewBindings(a.variables, a.bound)
	if err != nil {
		return nil, err
	}
	e, err := a.query.Explain(ctx, a.doc, astaeval.With(bindings))
	if err != nil {
		return nil, err
	}
	return e.Hints, nil
}

// advise finds --ns flags by trial: for each prefix and for none, the namespace
// that leaves the fewest hints. It returns those flags and the hints that remain.
func (a *adviser) advise(ctx context.Context) (advice []string, hasFlags bool) {
	hints, _ := a.hints(ctx)
	prefixes := slices.Compact(append([]string{""}, slices.Sorted(maps.Keys(a.bound))...))
	for _, prefix := range prefixes {
		uris := a.namespaces(maxTriedNamespaces)
		if prefix == "" {
			uris = append(uris, "*")
		}
		given := a.bound[prefix]
		best := given
		for _, uri := range uris {
			if len(hints) == 0 || uri == "" && prefix != "" {
				continue
			}
			a.bound[prefix] = uri
			if left, err := a.hints(ctx); err == nil && len(left) < len(hints) {
				best, hints = uri, left
			}
		}
		a.bound[prefix] = best
		if best != given {
			advice = append(advice, namespaceAdvice(prefix, best))
		}
	}
	return append(advice, hints...), len(advice) > 0
}

func namespaceAdvice(prefix, uri string) string {
	names := "unprefixed names of the query"
	if prefix != "" {
		names = fmt.Sprintf("names with the prefix `%s`", prefix)
	}
	switch uri {
	case "":
		return names + " occur in no namespace: leave out their --ns"
	case "*":
		return names + " occur in several namespaces: add --ns '*'"
	}
	return fmt.Sprintf("%s occur in namespace %s: add --ns '%s=%s'", names, uri, prefix, strings.ReplaceAll(uri, "'", `'\''`))
}
