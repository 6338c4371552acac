// Package hints finds the likely mistakes of a query on one document: names that
// the document has only in another namespace, of another kind, or spelt otherwise.
package hints

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

const (
	maxHints = 8
	// maxComparedNames bounds the search for a name that was probably meant.
	maxComparedNames = 10_000
)

// For returns the hints for an evaluation that has not ended yet. If that selected
// nothing, they also mention names that the document has in both forms.
func For(f *frame.Frame, empty bool) []string {
	hints := []string{}
	for _, t := range f.Layout.Tests {
		if t.Kind != syntax.NameTest || t.Local == "" || t.Kinds != ir.Elements && t.Kinds != ir.Attributes {
			continue
		}
		if hint := hintFor(f, t, empty); hint != "" && !slices.Contains(hints, hint) {
			hints = append(hints, hint)
		}
		if len(hints) == maxHints {
			break
		}
	}
	return hints
}

// ForWarnings returns a hint for each value that was taken for NaN.
func ForWarnings(w *frame.Warnings) (hints []string) {
	if w.Exponent != "" {
		hints = append(hints, fmt.Sprintf("`%s` was taken for NaN, as a number has no exponent in XPath 1.0: bind {\"exponents\": true}", w.Exponent))
	}
	if w.Date != "" {
		hints = append(hints, fmt.Sprintf("`%s` was taken for NaN, as <, > and sums work on numbers: compare it as a string, as in @date gt '2024-01-01'", w.Date))
	}
	return hints
}

func hintFor(f *frame.Frame, t *frame.Test, empty bool) string {
	d, matching := f.Doc, f.Labels(t.ID)
	var elsewhere []string
	otherKind := false
	for _, l := range d.AppendLabelsNamed(nil, t.Local) {
		switch kind, uri := ir.Kinds(1)<<d.LabelKind(l), string(d.LabelURI(l)); {
		case kind != t.Kinds:
			otherKind = otherKind || kind&(ir.Elements|ir.Attributes) != 0
		case len(elsewhere) < 3 && !slices.Contains(elsewhere, uri) && !f.LabelSet(t).Has(l):
			elsewhere = append(elsewhere, uri)
		}
	}
	switch {
	case len(elsewhere) > 0 && len(matching) == 0:
		return namespaceHint(t, "occurs only", elsewhere)
	case len(elsewhere) > 0 && empty:
		return namespaceHint(t, "also occurs", elsewhere)
	case len(matching) > 0:
		return ""
	case otherKind && t.Kinds == ir.Elements:
		return fmt.Sprintf("`%s` occurs only as an attribute: write `@%s`", t, t)
	case otherKind:
		return fmt.Sprintf("`%s` occurs only as an element: leave out the `@`", t.Local)
	}
	if near := nearestName(f, t); near != "" {
		return fmt.Sprintf("`%s` does not occur in the document, but `%s` does", t, near)
	}
	return fmt.Sprintf("`%s` does not occur in the document", t)
}

func namespaceHint(t *frame.Test, occurs string, uris []string) string {
	at := ""
	if t.Kinds == ir.Attributes {
		at = "@"
	}
	places := make([]string, len(uris))
	for i, uri := range uris {
		places[i] = "namespace " + uri
		if uri == "" {
			places[i] = "no namespace"
		}
	}
	remedy := fmt.Sprintf("write `%s*:%s`", at, t.Local)
	switch {
	case t.Space == syntax.Prefixed:
		remedy = fmt.Sprintf(`bind {"xmlns:%s": %q}, or %s`, t.Qualifier, uris[0], remedy)
	case t.Space == syntax.Unprefixed && t.Kinds == ir.Elements:
		remedy = fmt.Sprintf(`bind {"xmlns": %q}, or %s`, uris[0], remedy)
	}
	return fmt.Sprintf("`%s%s` %s in %s: %s", at, t.Local, occurs, strings.Join(places, " and "), remedy)
}

// nearestName returns a name of the document that is a slip of the keyboard away from t's, or "".
func nearestName(f *frame.Frame, t *frame.Test) string {
	const longestName = 100
	d, wanted := f.Doc, strings.ToLower(t.Local)
	nearest, distance := "", min(len(wanted)/3, 2)+1
	for l := range index.Label(min(d.Labels(), maxComparedNames)) {
		local := index.LocalPart(d.LabelName(l))
		if ir.Kinds(1)<<d.LabelKind(l) == t.Kinds && max(len(local), len(wanted)) <= longestName {
			if n := levenshtein.ComputeDistance(wanted, strings.ToLower(string(local))); n < distance {
				nearest, distance = string(local), n
			}
		}
	}
	return nearest
}
