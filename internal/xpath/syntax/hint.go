package syntax

// Advice for error messages. Each function returns text to append to a
// message, or nothing.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// What to write in place of the parts of XPath 3.1 that are left out.
const (
	noSchemaTypes    = "; there are no schema types: write number(), string() or boolean(), and compare ISO dates as strings, with lt and gt"
	noFunctionValues = "; functions are not values here: write for, ! or a predicate"
	noMapsOrArrays   = "; there are no maps or arrays: write a sequence, such as (1, 2)[1], or use SQL's JSON functions"
	noCollations     = "; there are no collations: strings compare by code point, and lower-case() ignores case"
)

// tokenHint helps with a token that belongs to another language.
func tokenHint(text string) string {
	if spelling, ok := otherSpellings[text]; ok {
		return fmt.Sprintf("; XPath writes it %s", spelling)
	}
	if op, ok := operatorNamed[text]; ok && (operators[op].level == comparisonLevel || op == Range) {
		return "; it takes two operands, and parentheses where it follows another of its kind"
	}
	switch text {
	case "instance", "treat", "cast", "castable", "as":
		return noSchemaTypes
	case "?", "[":
		return noMapsOrArrays
	case "#":
		return noFunctionValues
	case "where":
		return "; write a predicate after the sequence, or if (...) then ... else ()"
	case "order":
		return "; write sort(), or ORDER BY in SQL"
	case "at":
		return "; write ! with position()"
	case "{":
		return noMapsOrArrays + "; a name with its namespace is written Q{uri}name"
	case "‘", "’", "“", "”", "`":
		return `; a string goes between ' or "`
	default:
		return ""
	}
}

var otherSpellings = map[string]string{"==": `"="`, "<>": `"!="`, "&&": `"and"`, "AND": `"and"`, "OR": `"or"`, "%": `"mod"`}

// absentFunctions has advice for the functions and kind tests of XPath 3.1 that people try most.
var absentFunctions = map[string]string{
	"if":       "; a conditional needs parentheses around it here",
	"function": noFunctionValues, "for-each": noFunctionValues, "filter": noFunctionValues, "for-each-pair": noFunctionValues,
	"fold-left": noFunctionValues, "fold-right": noFunctionValues, "apply": noFunctionValues, "function-lookup": noFunctionValues,
	"map": noMapsOrArrays, "array": noMapsOrArrays, "parse-json": noMapsOrArrays,
	"schema-element": noSchemaTypes, "schema-attribute": noSchemaTypes,
	"element":        "; write a name or *",
	"attribute":      "; write @name or @*",
	"document-node":  "; write /",
	"namespace-node": "; write namespace::*",
	"current":        "; write let $current := . return ...",
	"doc":            "; a query reads one document: join others in SQL",
	"document":       "; a query reads one document: join others in SQL",
	"remove":         "; write $items[position() != 2]",
	"insert-before":  "; write (subsequence($items, 1, 1), $new, subsequence($items, 2))",
	"format-number":  "; write round(n, 2), or format() in SQL",
}

// functionHint helps with the name of an unknown function.
func (l Library) functionHint(name token) string {
	switch name.test.Qualifier {
	case "xs", "xsd":
		return noSchemaTypes
	case "map", "array":
		return noMapsOrArrays
	}
	if hint, ok := absentFunctions[name.test.Local]; ok {
		return hint
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(l)), maps.Keys(nodeTypes))
	slices.Sort(names)
	best, isClose := nearest(name.test.Local, names)
	if !isClose {
		return fmt.Sprintf("; the nearest is %s()", best)
	}
	return fmt.Sprintf("; did you mean %s()?", best)
}

// arityHint helps with a call that has some arguments too many.
func arityHint(name string, surplus int) string {
	collated := []string{"compare", "contains", "starts-with", "ends-with", "substring-before", "substring-after",
		"contains-token", "distinct-values", "index-of", "sort"}
	switch {
	case surplus == 1 && slices.Contains(collated, name):
		return noCollations
	case surplus == 1 && (name == "min" || name == "max"):
		return fmt.Sprintf("; write %s((a, b))", name)
	}
	return ""
}

// nodeTestHint helps with a call that stands where a node test must.
func (l Library) nodeTestHint(name string) string {
	if _, ok := l[name]; ok {
		return "; a function as a step has no axis"
	}
	return cmp.Or(absentFunctions[name], suggestion(name, slices.Sorted(maps.Keys(nodeTypes))))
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
