package reference

// Conversions and comparisons: sections 3.4 and 4 of the recommendation.

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

const whitespace = " \t\r\n"

func (e *evaluator) stringValue(n *node) string {
	if n.kind != rootNode && n.kind != elementNode {
		return n.value
	}
	var b strings.Builder
	e.axis(syntax.Descendant, n, func(below *node) {
		e.spend()
		if below.kind == textNode {
			b.WriteString(below.value)
		}
	})
	return b.String()
}

func boolean(v value) bool {
	switch v := single(v).(type) {
	case sequence:
		if len(v) > 0 && !is[*node](v[0]) {
			fail("several atomic values have no truth")
		}
		return len(v) > 0
	case nodeSet:
		return len(v) > 0
	case string:
		return v != ""
	case float64:
		return v != 0 && !math.IsNaN(v)
	default:
		return v.(bool)
	}
}

func (e *evaluator) string(v value) string {
	switch v := first(v).(type) {
	case nodeSet:
		if len(v) == 0 {
			return ""
		}
		return e.stringValue(v[0])
	case bool:
		return strconv.FormatBool(v)
	case float64:
		return formatNumber(v)
	default:
		return v.(string)
	}
}

func formatNumber(f float64) string {
	switch f {
	case 0:
		return "0"
	case math.Inf(1):
		return "Infinity"
	case math.Inf(-1):
		return "-Infinity"
	default:
		return strconv.FormatFloat(f, 'f', -1, 64)
	}
}

var decimal = regexp.MustCompile(`^-?([0-9]+(\.[0-9]*)?|\.[0-9]+)$`)

func (e *evaluator) number(v value) float64 {
	switch v := first(v).(type) {
	case float64:
		return v
	case bool:
		if v {
			return 1
		}
		return 0
	}
	text := strings.Trim(e.string(v), whitespace)
	if !decimal.MatchString(text) {
		return math.NaN()
	}
	f, _ := strconv.ParseFloat(text, 64) // overflow gives infinity
	return f
}

// items returns the items of a value, with the string-value in place of each node.
func (e *evaluator) items(v value) []value {
	items := slices.Clone(itemsOf(v))
	for i, item := range items {
		switch item := item.(type) {
		case *node:
			items[i] = e.stringValue(item)
		case untyped:
			items[i] = string(item)
		}
	}
	return items
}

func is[T any](v value) bool {
	_, ok := v.(T)
	return ok
}

func (e *evaluator) compare(op syntax.Op, left, right value) bool {
	left, right = single(left), single(right)
	isSet := func(v value) bool { return is[nodeSet](v) || is[sequence](v) }
	if (is[bool](left) || is[bool](right)) && (op.IsEquality() || isSet(left) || isSet(right)) {
		left, right = boolean(left), boolean(right)
	}
	rightItems := e.items(right)
	for _, a := range e.items(left) {
		for _, b := range rightItems {
			e.spend()
			if e.compareItems(op, a, b) {
				return true
			}
		}
	}
	return false
}

func (e *evaluator) compareItems(op syntax.Op, a, b value) bool {
	switch op {
	case syntax.Equal:
		return e.equal(a, b)
	case syntax.NotEqual:
		return !e.equal(a, b)
	case syntax.Less:
		return e.number(a) < e.number(b)
	case syntax.LessEqual:
		return e.number(a) <= e.number(b)
	case syntax.Greater:
		return e.number(a) > e.number(b)
	default:
		return e.number(a) >= e.number(b)
	}
}

func (e *evaluator) equal(a, b value) bool {
	switch {
	case is[float64](a) || is[float64](b):
		return e.number(a) == e.number(b)
	default:
		return e.string(a) == e.string(b)
	}
}
