package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

const (
	maxHints = 8
	// maxComparedNames bounds the search for a name that was probably meant.
	maxComparedNames = 10_000
)

// hints looks for names in the query that the document has only in another
// form. If nothing was selected, it also mentions names that it has in both.
func (m *machine) hints(empty bool) []string {
	hints := []string{}
	for _, t := range m.plan.tests {
		if t.Kind != syntax.NameTest || t.Local == "" || t.kinds != elements && t.kinds != attributes {
			continue
		}
		if hint := m.hint(t, empty); hint != "" && !slices.Contains(hints, hint) {
			if hints = append(hints, hint); len(hints) == maxHints {
				break
			}
		}
	}
	return hints
}

func (m *machine) hint(t *nodeTest, empty bool) string {
	d, matching := m.Doc, m.Labels(t.id)
	var elsewhere []string
	otherKind := false
	for _, l := range d.AppendLabelsNamed(nil, t.Local) {
		switch kind, uri := kinds(1)<<d.LabelKind(l), string(d.LabelURI(l)); {
		case kind != t.kinds:
			otherKind = otherKind || kind&(elements|attributes) != 0
		case len(elsewhere) < 3 && !slices.Contains(elsewhere, uri) && !m.labelSet(t).Has(l):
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
	case otherKind && t.kinds == elements:
		return fmt.Sprintf("`%s` occurs only as an attribute: write `@%s`", t, t)
	case otherKind:
		return fmt.Sprintf("`%s` occurs only as an element: leave out the `@`", t.Local)
	}
	if near := m.nearestName(t); near != "" {
		return fmt.Sprintf("`%s` does not occur in the document, but `%s` does", t, near)
	}
	return fmt.Sprintf("`%s` does not occur in the document", t)
}

func namespaceHint(t *nodeTest, occurs string, uris []string) string {
	at := ""
	if t.kinds == attributes {
		at = "@"
	}
	places := mapped(uris, func(uri string) string {
		if uri == "" {
			return "no namespace"
		}
		return "namespace " + uri
	})
	remedy := fmt.Sprintf("write `%s*:%s`", at, t.Local)
	switch {
	case t.Space == syntax.Prefixed:
		remedy = fmt.Sprintf(`bind {"xmlns:%s": %q}, or %s`, t.Qualifier, uris[0], remedy)
	case t.Space == syntax.Unprefixed && t.kinds == elements:
		remedy = fmt.Sprintf(`bind {"xmlns": %q}, or %s`, uris[0], remedy)
	}
	return fmt.Sprintf("`%s%s` %s in %s: %s", at, t.Local, occurs, strings.Join(places, " and "), remedy)
}

// nearestName returns a name of the document that is a slip of the keyboard away from t's, or "".
func (m *machine) nearestName(t *nodeTest) string {
	const longestName = 100
	d, wanted := m.Doc, strings.ToLower(t.Local)
	nearest, distance := "", min(len(wanted)/3, 2)+1
	for l := range index.Label(min(d.Labels(), maxComparedNames)) {
		local := index.LocalPart(d.LabelName(l))
		if kinds(1)<<d.LabelKind(l) == t.kinds && max(len(local), len(wanted)) <= longestName {
			if n := levenshtein.ComputeDistance(wanted, strings.ToLower(string(local))); n < distance {
				nearest, distance = string(local), n
			}
		}
	}
	return nearest
}
