package syntax

// Advice for error messages. Each function returns text to append to a
// message, or nothing.

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// tokenHint helps with a token that belongs to another language.
func tokenHint(text string) string {
	if spelling, ok := otherSpellings[text]; ok {
		return fmt.Sprintf("; XPath 1.0 writes it %s", spelling)
	}
	switch text {
	case "to", "is", "intersect", "except", "instance", "treat", "cast", "castable", "=>", "<<", ">>", "?":
		return "; XPath 1.0 has no such operator"
	case "(:":
		return "; XPath 1.0 has no comments"
	case ",":
		return `; XPath 1.0 has no sequences, but "|" joins node-sets`
	case "!":
		return `; XPath 1.0 has "!=" and not(), but no "!"`
	case "{":
		return "; a name with its namespace is written Q{uri}name"
	case "‘", "’", "“", "”", "`":
		return `; a string goes between ' or "`
	default:
		return ""
	}
}

var otherSpellings = map[string]string{
	"eq": `"="`, "==": `"="`, "ne": `"!="`, "<>": `"!="`,
	"lt": `"<"`, "le": `"<="`, "gt": `">"`, "ge": `">="`,
	"&&": `"and"`, "AND": `"and"`, "OR": `"or"`, "||": `"or", or concat() for strings`,
	"%": `"mod"`, "idiv": "floor(a div b)", "union": `"|"`,
}

// bindsVariable reports whether word opens an expression of XPath 2.0 or 3.0
// when a variable follows.
func bindsVariable(word string) bool {
	return word == "for" || word == "let" || word == "some" || word == "every"
}

// functionHint helps with the name of an unknown function.
func (l Library) functionHint(name token) string {
	if name.text == "if" {
		return "; XPath 1.0 has no conditional expression"
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(l)), maps.Keys(nodeTypes))
	slices.Sort(names)
	best, isClose := nearest(name.test.Local, names)
	if !isClose {
		return fmt.Sprintf("; the nearest is %s()", best)
	}
	return fmt.Sprintf("; did you mean %s()?", best)
}

// nodeTestHint helps with a call that stands where a node test must.
func (l Library) nodeTestHint(name string) string {
	if _, ok := l[name]; ok {
		return fmt.Sprintf("; a function cannot be a step in XPath 1.0, so write %s(path)", name)
	}
	return suggestion(name, slices.Sorted(maps.Keys(nodeTypes)))
}

// suggestion offers the name that word may be a slip for.
func suggestion(word string, names []string) string {
	if best, isClose := nearest(word, names); isClose {
		return fmt.Sprintf("; did you mean %q?", best)
	}
	return ""
}

// nearest returns the first of the names with the least edit distance from
// word, and whether at least half of word survives the edits.
func nearest(word string, names []string) (best string, isClose bool) {
	word = strings.ToLower(shorten(word))
	distance := func(name string) int { return levenshtein.ComputeDistance(word, name) }
	best = slices.MinFunc(names, func(a, b string) int { return distance(a) - distance(b) })
	return best, 2*distance(best) <= len(word)
}
