// Package enginetest sets up the tests of the evaluator's packages.
package enginetest

import (
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/compile"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// Padding after the root makes a document large enough for a summary and a look-up by value.
var Padding = strings.Repeat("<!---->", 2048)

// Open indexes a document.
func Open(t testing.TB, xml string) *index.Doc {
	t.Helper()
	d := new(index.Doc)
	blob, err := xmlindex.Build(strings.NewReader(xml))
	if err == nil {
		err = d.Reset(blob)
	}
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// staticOf gives $n the type number, $b boolean, $none node-set, $words a sequence of strings, and any other variable string.
func staticOf(variable string) ir.Static {
	if t, ok := map[string]ir.Type{"n": ir.Number, "b": ir.Boolean, "none": ir.NodeSet}[variable]; ok {
		return ir.Plain(t)
	}
	if variable == "words" {
		return ir.SequenceOf(sequence.String)
	}
	return ir.Plain(ir.String)
}

// Translate takes a query through the pipeline, without some rewrites. It returns
// the result, and the print of each stage by its name. A query that starts with
// "nodes: " or "roots: " is translated for a batch of those.
func Translate(t testing.TB, xpath string, skip ...string) (*compile.Compiled, map[string]string) {
	t.Helper()
	prints, use := map[string]string{}, ir.AtOneNode
	for prefix, batch := range map[string]ir.Use{"nodes: ": ir.AtManyNodes, "roots: ": ir.AtRoots} {
		if rest, ok := strings.CutPrefix(xpath, prefix); ok {
			xpath, use = rest, batch
		}
	}
	q, err := engine.Translate(t.Context(), xpath, staticOf, use, engine.Options{
		Strategy: technique.Strategies[0], SkipRewrites: skip, Show: func(stage, text string) { prints[stage] = text },
	})
	if err != nil {
		t.Fatalf("%s: %v", xpath, err)
	}
	return q, prints
}

// Begin starts an evaluation of a query without variables. It returns the frame,
// and the plan of the query's outermost path.
func Begin(t testing.TB, d *index.Doc, xpath string) (*frame.Frame, []*plan.Step) {
	t.Helper()
	q, _ := Translate(t, xpath)
	f := frame.New(q.Layout)
	f.Begin(t.Context(), &frame.Input{Doc: d, MaxString: 1 << 20})
	if len(q.Paths) == 0 {
		return f, nil
	}
	return f, q.Paths[len(q.Paths)-1]
}

func program(t testing.TB, xpath string) *engine.Program {
	t.Helper()
	p, err := engine.Compile(xpath)
	if err != nil {
		t.Fatalf("%s: %v", xpath, err)
	}
	return p
}

// Select evaluates a query at the root.
func Select(t testing.TB, d *index.Doc, xpath string) []index.Node {
	t.Helper()
	nodes, err := program(t, xpath).AppendNodes(t.Context(), nil, &frame.Input{Doc: d, MaxString: 1 << 20})
	if err != nil {
		t.Fatalf("%s: %v", xpath, err)
	}
	return nodes
}

// Text evaluates the string() of a query at the root.
func Text(t testing.TB, d *index.Doc, xpath string) string {
	t.Helper()
	text, _, err := program(t, xpath).AppendText(t.Context(), nil, &frame.Input{Doc: d, MaxString: 1 << 20})
	if err != nil {
		t.Fatalf("%s: %v", xpath, err)
	}
	return string(text)
}

// Tags describes elements by their name and the value of their first attribute: "a1 b2".
func Tags(d *index.Doc, elements []index.Node) string {
	var tags []string
	for _, n := range elements {
		name, _ := d.NameOf(n)
		tag := append([]byte(nil), name...)
		if next := index.NodeAt(n.Pre() + 1); d.Contains(next) && d.KindOf(next) == index.Attribute {
			tag = d.AppendValue(tag, next, index.NoLimit)
		}
		tags = append(tags, string(tag))
	}
	return strings.Join(tags, " ")
}

// Sample is a document whose elements have the Tags r, a1, b1, b2, a2, b3, c1, a3, c2 and b4, in that order.
const Sample = `<r><a n="1"><b n="1"/><b n="2"/><a n="2"><b n="3"/></a></a><c n="1"/><a n="3"><c n="2"/><b n="4"/></a></r>`
