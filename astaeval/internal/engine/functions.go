package engine

import (
	"math"

	"github.com/xpathlite/xpathlite/astaeval/internal/scalar"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// The functions on node-sets, booleans and numbers. strings.go and id.go have the rest.

// contextNode stands in for a missing argument.
var contextNode = &syntax.Path{}

func (c *compiler) call(e *syntax.Call) compiled {
	arg := syntax.Expr(contextNode)
	if len(e.Args) > 0 {
		arg = e.Args[0]
	}
	switch e.Name {
	case "last":
		return compiled{number: func(_ *machine, f focus) float64 { return float64(f.size) }}
	case "position":
		return compiled{number: func(_ *machine, f focus) float64 { return float64(f.position) }}
	case "count":
		return compiled{number: count(c.compile(arg))}
	case "id":
		return compiled{nodes: c.id(arg)}
	case "name", "local-name", "namespace-uri":
		return compiled{text: nameOf(c.nodes(arg), e.Name)}

	case "boolean":
		return compiled{boolean: c.boolean(arg)}
	case "not":
		return compiled{boolean: negated(c.boolean(arg))}
	case "true", "false":
		return compiled{boolean: fixed(e.Name == "true")}
	case "exists":
		return compiled{boolean: c.exists(arg)}
	case "empty":
		return compiled{boolean: negated(c.exists(arg))}
	case "lang":
		return compiled{boolean: c.lang(arg)}

	case "number":
		return compiled{number: c.number(arg)}
	case "floor":
		return c.numeric(arg, math.Floor)
	case "ceiling":
		return c.numeric(arg, math.Ceil)
	case "round":
		return c.numeric(arg, scalar.Round)
	case "abs":
		return c.numeric(arg, math.Abs)
	case "sum", "avg", "min", "max":
		return compiled{number: aggregate(c.compile(arg), e.Name)}
	}
	return c.stringCall(e, arg)
}

func fixed(truth bool) boolFn { return func(*machine, focus) bool { return truth } }

func negated(x boolFn) boolFn { return func(m *machine, f focus) bool { return !x(m, f) } }

// exists treats anything but a node-set as a sequence of one.
func (c *compiler) exists(arg syntax.Expr) boolFn {
	v := c.compile(arg)
	if v.nodes == nil {
		return fixed(true)
	}
	return v.asBoolean()
}

func (c *compiler) numeric(arg syntax.Expr, apply func(float64) float64) compiled {
	x := c.number(arg)
	return compiled{number: func(m *machine, f focus) float64 { return apply(x(m, f)) }}
}

func count(v compiled) numberFn {
	if v.count != nil {
		return func(m *machine, f focus) float64 { return float64(v.count(m, f)) }
	}
	return func(m *machine, f focus) float64 { return float64(len(v.nodes(m, f, unlimited))) }
}

func aggregate(v compiled, name string) numberFn {
	if v.nodes == nil {
		return v.asNumber()
	}
	return func(m *machine, f focus) float64 {
		nodes := v.nodes(m, f, unlimited)
		sum, least, greatest := 0.0, math.Inf(1), math.Inf(-1)
		m.eachNumber(nodes, func(x float64) { sum, least, greatest = sum+x, min(least, x), max(greatest, x) })
		switch {
		case name == "sum":
			return sum
		case name == "avg" || len(nodes) == 0:
			return sum / float64(len(nodes))
		case name == "min":
			return least
		}
		return greatest
	}
}

func nameOf(nodes nodesFn, function string) textFn {
	wantsURI, wantsLocal := function == "namespace-uri", function == "local-name"
	return func(m *machine, f focus) []byte {
		first := nodes(m, f, 1)
		if len(first) == 0 {
			return nil
		}
		name, uri := m.Doc.NameOf(first[0])
		switch {
		case wantsURI:
			return uri
		case wantsLocal:
			return index.LocalPart(name)
		}
		return name
	}
}

// A language is the xml:lang attribute that governs a node, and its element; or zeros.
type language struct{ round, node, element, attribute int }

func (c *compiler) lang(arg syntax.Expr) boolFn {
	wanted, slot := c.text(arg), c.newSlot()
	test := c.test(syntax.NodeTest{Space: syntax.Braced, Qualifier: index.XMLNamespace, Local: "lang"}, attributes, 0)
	return func(m *machine, f focus) bool {
		last := slotOf[language](m, slot)
		if last.round != m.round || last.node > f.node.Pre() {
			*last = language{round: m.round}
		}
		last.moveTo(m, f.node.Pre(), m.labelSet(test))
		return last.attribute > 0 && scalar.LangMatches(m.wholeValue(index.NodeAt(last.attribute)), wanted(m, f))
	}
}

// moveTo climbs from a later node only until it meets the ancestors of the earlier one.
func (l *language) moveTo(m *machine, later int, labels *index.LabelSet) {
	d, earlier := m.Doc, l.node
	d.Tree()
	l.node = later
	for n := later; n > 0 && labels.Count() > 0; n = d.Tree().Parent(n) {
		if m.Work(1); d.Tree().Kind(n) != index.Element {
			continue
		}
		if l.element <= n && n <= earlier {
			return
		}
		if a := d.Tree().NextAttribute(labels, n+1); a >= 0 {
			l.element, l.attribute = n, a
			return
		}
	}
	l.element, l.attribute = 0, 0
}
