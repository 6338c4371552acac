package reference

// The function library: section 4 of the recommendation, and the functions
// taken from XPath 2.0, for which a node-set is a sequence and any other value
// a sequence of one.

import (
	"math"
	"slices"
	"strings"

	"github.com/xpathlite/xpathlite/internal/unicode15"

	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

func (e *evaluator) call(c *syntax.Call, at focus) value {
	var args []value
	for _, arg := range c.Args {
		args = append(args, e.eval(arg, at))
	}
	if args == nil {
		args = []value{nodeSet{at.node}} // what an omitted argument stands for
	}
	switch first := args[0]; c.Name {
	case "last":
		return float64(at.size)
	case "position":
		return float64(at.position)
	case "count":
		return float64(len(first.(nodeSet)))
	case "id":
		return e.elementsByID(first)
	case "local-name", "namespace-uri", "name":
		return nameOf(c.Name, first.(nodeSet))
	case "boolean":
		return boolean(first)
	case "not":
		return !boolean(first)
	case "true":
		return true
	case "false":
		return false
	case "lang":
		return hasLanguage(at.node, e.string(first))
	case "exists":
		return !is[nodeSet](first) || boolean(first)
	case "empty":
		return is[nodeSet](first) && !boolean(first)
	case "number":
		return e.number(first)
	case "floor":
		return math.Floor(e.number(first))
	case "ceiling":
		return math.Ceil(e.number(first))
	case "round":
		return round(e.number(first))
	case "abs":
		return math.Abs(e.number(first))
	case "sum", "avg", "min", "max":
		return e.aggregate(c.Name, first)
	case "substring":
		return e.substring(args)
	case "string-join":
		return strings.Join(e.strings(e.items(first)), optional(e.strings(args[1:]), 0))
	default:
		return stringFunction(c.Name, e.strings(args))
	}
}

func (e *evaluator) strings(values []value) []string {
	list := make([]string, len(values))
	for i, v := range values {
		list[i] = e.string(v)
	}
	return list
}

func optional(args []string, i int) string {
	if i < len(args) {
		return args[i]
	}
	return ""
}

// stringFunction calls a function whose arguments are all strings.
func stringFunction(name string, args []string) value {
	switch s := args[0]; name {
	case "string", "concat":
		return strings.Join(args, "")
	case "starts-with":
		return strings.HasPrefix(s, args[1])
	case "ends-with":
		return strings.HasSuffix(s, args[1])
	case "contains":
		return strings.Contains(s, args[1])
	case "substring-before":
		return s[:max(0, strings.Index(s, args[1]))]
	case "substring-after":
		_, after, _ := strings.Cut(s, args[1])
		return after
	case "string-length":
		return float64(len([]rune(s)))
	case "normalize-space":
		return strings.Join(words(s), " ")
	case "translate":
		return translate(s, []rune(args[1]), []rune(args[2]))
	case "lower-case":
		return string(unicode15.AppendLower(nil, []byte(s)))
	case "upper-case":
		return string(unicode15.AppendUpper(nil, []byte(s)))
	case "matches":
		return compilePattern(args[1], optional(args, 2)).MatchString(s)
	case "replace":
		return replace(s, args[1], args[2], optional(args, 3))
	default:
		panic("reference: no implementation of " + name + "()")
	}
}

func words(s string) []string {
	return strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune(whitespace, r) })
}

func (e *evaluator) elementsByID(ids value) nodeSet {
	var found []*node
	for _, list := range e.strings(e.items(ids)) {
		for _, id := range words(list) {
			if element := e.doc.byID[id]; element != nil {
				found = append(found, element)
			}
		}
	}
	return inDocumentOrder(found)
}

func nameOf(function string, nodes nodeSet) string {
	switch {
	case len(nodes) == 0:
		return ""
	case function == "local-name":
		return nodes[0].local
	case function == "namespace-uri":
		return nodes[0].uri
	default:
		return nodes[0].name()
	}
}

func hasLanguage(n *node, want string) bool {
	for ; n != nil; n = n.parent {
		for _, a := range n.attributes {
			if a.name() == "xml:lang" {
				subtags, count := strings.Split(a.value, "-"), strings.Count(want, "-")+1
				return unicode15.EqualFold([]byte(strings.Join(subtags[:min(count, len(subtags))], "-")), []byte(want))
			}
		}
	}
	return false
}

func round(f float64) float64 {
	if f < 0 && f-math.Trunc(f) == -0.5 {
		return math.Trunc(f) // math.Round would go away from zero
	}
	return math.Round(f)
}

func (e *evaluator) aggregate(function string, v value) float64 {
	var numbers []float64
	sum := 0.0
	for _, item := range e.items(v) {
		f := e.number(item)
		numbers, sum = append(numbers, f), sum+f
	}
	switch {
	case function == "sum":
		return sum
	case len(numbers) == 0:
		return math.NaN()
	case function == "min":
		return slices.Min(numbers)
	case function == "max":
		return slices.Max(numbers)
	case len(numbers) == 1:
		return numbers[0] // the sum would lose the sign of a zero
	default:
		return sum / float64(len(numbers))
	}
}

func (e *evaluator) substring(args []value) string {
	first, end := round(e.number(args[1])), math.Inf(1)
	if len(args) == 3 {
		end = first + round(e.number(args[2]))
	}
	var kept []rune
	position := 0.0
	for _, r := range e.string(args[0]) {
		if position++; position >= first && position < end {
			kept = append(kept, r)
		}
	}
	return string(kept)
}

func translate(s string, from, to []rune) string {
	var out []rune
	for _, r := range s {
		if i := slices.Index(from, r); i < 0 {
			out = append(out, r)
		} else if i < len(to) {
			out = append(out, to[i])
		}
	}
	return string(out)
}
