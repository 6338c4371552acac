package reference

// Sequences, as XPath 3.1 has them in its mode for XPath 1.0. Nothing here stops
// early: a loop evaluates its body for every item, so it meets every error that the product may.

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A sequence has items: each a *node, a string, an untyped, a float64 or a bool.
type sequence []any

// An untyped is the value of a node.
type untyped string

// A local is a variable of the query, and those outside it.
type local struct {
	name  string
	value value
	outer *local
}

func fail(why string) { panic(failure{errors.New(why)}) }

func itemsOf(v value) sequence {
	switch v := v.(type) {
	case sequence:
		return v
	case nodeSet:
		items := make(sequence, len(v))
		for i, n := range v {
			items[i] = n
		}
		return items
	}
	return sequence{v}
}

func valueOf(item any) value {
	switch item := item.(type) {
	case *node:
		return nodeSet{item}
	case untyped:
		return sequence{item}
	}
	return item
}

// single returns a sequence of one item as that item's type of XPath 1.0.
func single(v value) value {
	items, ok := v.(sequence)
	if !ok || len(items) != 1 {
		return v
	}
	if text, ok := items[0].(untyped); ok {
		return string(text)
	}
	return valueOf(items[0])
}

func head(v value) sequence {
	items := itemsOf(v)
	return items[:min(len(items), 1)]
}

// first returns a value of XPath 1.0 with the same first item.
func first(v value) value {
	if items, ok := v.(sequence); !ok {
		return v
	} else if len(items) == 0 {
		return nodeSet{}
	}
	return single(head(v))
}

func nodesOf(v value) []*node {
	if nodes, ok := v.(nodeSet); ok {
		return nodes
	}
	var nodes []*node
	for _, item := range itemsOf(v) {
		n, ok := item.(*node)
		if !ok {
			fail("an item is no node")
		}
		nodes = append(nodes, n)
	}
	return nodes
}

func (e *evaluator) atomized(v value) sequence {
	items := slices.Clone(itemsOf(v))
	for i, item := range items {
		if n, ok := item.(*node); ok {
			items[i] = untyped(e.stringValue(n))
		}
	}
	return items
}

func (e *evaluator) variable(x *syntax.Variable, at focus) value {
	for l := at.locals; l != nil; l = l.outer {
		if l.name == x.Name {
			return l.value
		}
	}
	switch v := e.env.Variables[x.Name].(type) {
	case nil:
		return nodeSet{}
	case []any:
		return sequence(v)
	default:
		return v
	}
}

func (e *evaluator) clause(x *syntax.Clause, at focus) value {
	in := e.eval(x.In, at)
	body := func(v value) value {
		return e.eval(x.Body, focus{at.item, at.position, at.size, &local{x.Name, v, at.locals}})
	}
	if x.Keyword == syntax.Let {
		return body(in)
	}
	all := sequence{}
	for _, item := range itemsOf(in) {
		result := body(valueOf(item))
		if x.Keyword != syntax.For {
			result = boolean(result)
		}
		all = append(all, itemsOf(result)...)
	}
	switch x.Keyword {
	case syntax.Some:
		return slices.Contains(all, true)
	case syntax.Every:
		return !slices.Contains(all, false)
	}
	return all
}

func (e *evaluator) mapping(x *syntax.Map, at focus) value {
	in, all := itemsOf(e.eval(x.Left, at)), sequence{}
	if x.IsStep {
		nodesOf(in)
	}
	for i, item := range in {
		all = append(all, itemsOf(e.eval(x.Right, focus{item, i + 1, len(in), at.locals}))...)
	}
	if x.IsStep && slices.ContainsFunc(all, is[*node]) {
		return inDocumentOrder(nodesOf(all))
	}
	return all
}

func (e *evaluator) applyToSequences(op syntax.Op, left, right value) value {
	a, b := itemsOf(left), itemsOf(right)
	isEmpty := len(a) == 0 || len(b) == 0
	switch op {
	case syntax.Concatenate:
		return e.string(a) + e.string(b)
	case syntax.Intersect, syntax.Except:
		others := nodesOf(b)
		return inDocumentOrder(slices.DeleteFunc(nodesOf(a), func(n *node) bool {
			e.spend()
			return slices.Contains(others, n) == (op == syntax.Except)
		}))
	case syntax.IntegerDivide:
		quotient := math.Trunc(e.number(a)/e.number(b)) + 0
		if !isEmpty && (math.IsNaN(quotient) || math.IsInf(quotient, 0)) {
			fail("no quotient")
		}
		return quotient
	case syntax.Range:
		all, from, to := sequence{}, e.number(a), e.number(b)
		if !isEmpty && (math.Mod(from, 1) != 0 || math.Mod(to, 1) != 0 || max(math.Abs(from), math.Abs(to)) > 1<<53) {
			fail("no whole number")
		}
		for x := from + 0; x <= to; x++ {
			e.spend()
			all = append(all, x)
		}
		return all
	}
	if len(a) > 1 || len(b) > 1 {
		fail("several items")
	} else if isEmpty {
		return sequence{}
	}
	if general, ok := op.General(); ok {
		x, y := e.items(a)[0], e.items(b)[0]
		if sign := order(x, y); !is[float64](x) {
			x, y = float64(sign), 0.0
		}
		return e.compareItems(general, x, y)
	}
	sign := cmp.Compare(nodesOf(a)[0].order, nodesOf(b)[0].order)
	return sign == map[syntax.Op]int{syntax.Is: 0, syntax.Precedes: -1, syntax.Follows: 1}[op]
}

// order compares two strings, two numbers or two booleans.
func order(a, b value) int {
	switch {
	case is[string](a) && is[string](b):
		return strings.Compare(a.(string), b.(string))
	case is[float64](a) && is[float64](b):
		return cmp.Compare(a.(float64), b.(float64))
	case !is[bool](a) || !is[bool](b):
		fail("the items have no order")
	case a == b:
		return 0
	case a == true:
		return 1
	}
	return -1
}

func (e *evaluator) sort(items sequence) sequence {
	sorted := slices.Clone(items)
	slices.SortStableFunc(sorted, func(a, b any) int {
		keys := e.items(sequence{a, b})
		return order(keys[0], keys[1])
	})
	return sorted
}

// sequenceFunction returns nil for a name that is not one of its own.
func (e *evaluator) sequenceFunction(name string, args []value) value {
	items, out := itemsOf(args[0]), sequence{}
	switch name {
	case "head":
		out = head(items)
	case "tail":
		out = items[len(head(items)):]
	case "subsequence":
		from, to := round(e.number(args[1])), math.Inf(1)
		if len(args) > 2 {
			to = from + round(e.number(args[2]))
		}
		for i, item := range items {
			if position := float64(i + 1); from <= position && position < to {
				out = append(out, item)
			}
		}
	case "reverse":
		out = slices.Clone(items)
		slices.Reverse(out)
	case "sort":
		out = e.sort(items)
	case "data":
		out = e.atomized(items)
	case "distinct-values":
		seen, atomized := map[value]bool{}, e.atomized(items)
		for i, v := range e.items(atomized) {
			if x, ok := v.(float64); ok && math.IsNaN(x) {
				v = nil
			}
			if !seen[v] {
				seen[v], out = true, append(out, atomized[i])
			}
		}
	case "index-of":
		sought := e.items(head(args[1]))
		if len(sought) == 0 {
			fail("nothing to look for")
		}
		for i, v := range e.items(items) {
			if v == sought[0] {
				out = append(out, float64(i+1))
			}
		}
	case "root":
		return nodeSet{e.doc.root}[:len(nodesOf(head(items)))]
	case "compare":
		if len(items) > 0 && len(itemsOf(args[1])) > 0 {
			return float64(strings.Compare(e.string(items), e.string(args[1])))
		}
	case "contains-token":
		return slices.Contains(words(strings.Join(e.strings(e.items(items)), " ")), strings.Trim(e.string(args[1]), whitespace))
	default:
		return nil
	}
	return out
}

func tokenize(args []string) sequence {
	tokens := words(args[0])
	if len(args) > 1 {
		re := compilePattern(args[1], optional(args, 2))
		if re.MatchString("") {
			fail("the pattern matches the empty string")
		}
		tokens = re.Split(args[0], -1)
	}
	out := sequence{}
	for i := 0; i < len(tokens) && args[0] != ""; i++ {
		out = append(out, tokens[i])
	}
	return out
}
