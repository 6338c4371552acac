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
	"github.com/xpathlite/xpathlite/xmlindex"
)

const (
	// hintTime bounds the reading of documents for their names.
	hintTime = 2 * time.Second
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

// printHints says why a query may have found nothing. Hints are a courtesy, so
// an error in getting them is passed over.
func (q *query) printHints(ctx context.Context, s *snapshot, names []string) {
	var hints []string
	scope := ""
	if len(names) == 1 {
		e, _ := q.explanation(ctx, s, names[0])
		hints = q.withFlags(ctx, s, names[0], e.Hints)
	} else if a, err := q.newAdviser(ctx, s, names); err == nil {
		hints, _ = a.advise(ctx)
		scope = fmt.Sprintf("taking the %d documents as one, ", len(names))
		if a.documents < len(names) {
			scope = fmt.Sprintf("taking the first %d of %d documents as one, ", a.documents, len(names))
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
	a, err := q.newAdviser(ctx, s, []string{name})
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

func (q *query) newAdviser(ctx context.Context, s *snapshot, names []string) (*adviser, error) {
	a := &adviser{query: q.compiled, variables: q.bindings.variables, bound: maps.Clone(q.bindings.namespaces)}
	prefixes, err := a.unboundPrefixes(ctx)
	if err != nil {
		return nil, err
	}
	if a.outline, err = s.outline(ctx, names, prefixes, time.Now().Add(hintTime)); err != nil {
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
