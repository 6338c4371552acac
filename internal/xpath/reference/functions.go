package reference

// The function library: section 4 of the recommendation, and the functions
// of XPath 3.1 that give one value.

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/xpathlite/xpathlite/internal/unicode15"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

func (e *evaluator) call(c *syntax.Call, at focus) value {
	var args []value
	for _, arg := range c.Args {
		args = append(args, e.eval(arg, at))
	}
	if args == nil {
		args = []value{valueOf(at.item)} // what an omitted argument stands for
	}
	switch first := args[0]; c.Name {
	case "last":
		return float64(at.size)
	case "position":
		return float64(at.position)
	case "count":
		return float64(len(itemsOf(first)))
	case "id":
		return e.elementsByID(first)
	case "local-name", "namespace-uri", "name":
		return nameOf(c.Name, nodesOf(head(first)))
	case "boolean":
		return boolean(first)
	case "not":
		return !boolean(first)
	case "true":
		return true
	case "false":
		return false
	case "lang":
		return hasLanguage(nodesOf(valueOf(at.item))[0], e.string(first))
	case "exists":
		return len(itemsOf(first)) > 0
	case "empty":
		return len(itemsOf(first)) == 0
	case "number":
		return e.number(first)
	case "floor", "ceiling", "round", "abs":
		if is[sequence](first) && len(itemsOf(first)) == 0 {
			return first
		}
		return e.rounding(c.Name, args)
	case "sum", "avg", "min", "max":
		if len(args) > 1 && len(itemsOf(first)) == 0 {
			return e.atomized(head(args[1]))
		}
		return e.aggregate(c.Name, first)
	case "substring":
		return e.substring(args)
	case "string-join":
		return strings.Join(e.strings(e.items(first)), optional(e.strings(args[1:]), 0))
	}
	if result := e.sequenceFunction(c.Name, args); result != nil {
		return result
	}
	return stringFunction(c.Name, e.strings(args))
}

func (e *evaluator) rounding(function string, args []value) float64 {
	x := e.number(args[0])
	if len(args) == 1 {
		return map[string]func(float64) float64{"floor": math.Floor, "ceiling": math.Ceil, "round": round, "abs": math.Abs}[function](x)
	}
	places := round(e.number(args[1]))
	if math.IsNaN(places) {
		return places
	}
	digits, isFinite := new(big.Rat).SetString(formatNumber(x))
	if !isFinite {
		return x
	}
	scale, _ := new(big.Rat).SetString(fmt.Sprintf("1e%d", int(max(-400, min(places, 400)))))
	digits.Add(digits.Mul(digits, scale), big.NewRat(1, 2))
	digits.SetInt(new(big.Int).Div(digits.Num(), digits.Denom()))
	rounded, _ := digits.Quo(digits, scale).Float64()
	return math.Copysign(rounded, x)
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
	case "tokenize":
		return tokenize(args)
	case "normalize-unicode":
		forms := map[string]norm.Form{"NFC": norm.NFC, "NFD": norm.NFD, "NFKC": norm.NFKC, "NFKD": norm.NFKD}
		return forms[strings.ToUpper(optional(args, 1))].String(s)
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

func nameOf(function string, nodes []*node) string {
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

func isStringOrBoolean(item any) bool { return is[string](item) || is[bool](item) }

func (e *evaluator) aggregate(function string, v value) value {
	if items, ok := v.(sequence); ok && (function == "min" || function == "max") && slices.ContainsFunc(items, isStringOrBoolean) {
		if slices.ContainsFunc(items, func(item any) bool { return !isStringOrBoolean(item) }) {
			fail("the items have no order")
		}
		sorted := e.sort(items)
		return map[string]value{"min": sorted[0], "max": sorted[len(sorted)-1]}[function]
	}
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
