package engine

import (
	"bytes"
	"math"

	"github.com/xpathlite/xpathlite/astaeval/internal/scalar"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// The functions on node-sets, booleans and numbers. strings.go has the rest.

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

// A language is the xml:lang attribute that governs a node, or 0.
type language struct{ round, node, attribute int }

func (c *compiler) lang(arg syntax.Expr) boolFn {
	wanted, slot := c.text(arg), c.newSlot()
	test := c.test(syntax.NodeTest{Space: syntax.Braced, Qualifier: index.XMLNamespace, Local: "lang"}, attributes, 0)
	return func(m *machine, f focus) bool {
		last := slotOf[language](m, slot)
		if last.round != m.round || last.node > f.node.Pre() {
			*last = language{round: m.round}
		}
		last.node, last.attribute = f.node.Pre(), m.languageOf(f.node.Pre(), m.labelSet(test), *last)
		return last.attribute > 0 && scalar.LangMatches(m.wholeValue(index.NodeAt(last.attribute)), wanted(m, f))
	}
}

// languageOf climbs from n only until it meets the ancestors of an earlier node.
func (m *machine) languageOf(n int, labels *index.LabelSet, earlier language) int {
	d := m.Doc
	d.Need(index.Structure)
	for ; n > 0 && labels.Count() > 0; n = d.Parent(n) {
		if m.Work(1); n <= earlier.node && earlier.attribute < n && d.Kind(n) == index.Element {
			return earlier.attribute
		}
		end := d.AttributesEnd(n)
		if a := d.Next(labels, n+1, end); a < end {
			return a
		}
	}
	return 0
}

// idLabels are the labels of the ID attributes, for one epoch.
type idLabels struct {
	epoch int
	set   *index.LabelSet
}

func (c *compiler) id(arg syntax.Expr) nodesFn {
	v, slot := c.compile(arg), c.newSlot()
	text := v.asText()
	return func(m *machine, f focus, _ int) []node {
		m.Doc.Need(index.Structure)
		ids := slotOf[idLabels](m, slot)
		if ids.epoch != m.Epoch {
			ids.epoch, ids.set = m.Epoch, m.Doc.LabelsWhere(m.Doc.IsID)
		}
		out := m.sets.take()
		if v.nodes == nil {
			*out = m.appendIdentified(*out, ids.set, text(m, f))
			return m.ordered(*out)
		}
		for _, n := range v.nodes(m, f, unlimited) {
			start := m.mark()
			*out = m.appendIdentified(*out, ids.set, m.wholeValue(n))
			m.release(start)
		}
		return m.ordered(*out)
	}
}

// appendIdentified appends the first element with each of the IDs in a list.
func (m *machine) appendIdentified(dst []node, labels *index.LabelSet, list []byte) []node {
	d := m.Doc
	for id := range scalar.Fields(list) {
		start := m.mark()
		owner := -1
		if d.CanLookUp(labels, id) {
			if found := m.lookUp(labels, id); len(found) > 0 {
				owner = found[0].Pre()
			}
		} else {
			for a := d.Next(labels, 0, d.Len()); a < d.Len() && owner < 0; a = d.Next(labels, a+1, d.Len()) {
				if m.release(start); bytes.Equal(m.value(index.NodeAt(a), len(id)+1), id) {
					owner = a
				}
			}
		}
		if m.release(start); owner >= 0 {
			dst = append(dst, index.NodeAt(d.Parent(owner)))
		}
	}
	return dst
}
