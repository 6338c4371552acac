package batch_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

var forms = []engine.Form{engine.AsText, engine.AsNumber, engine.AsBoolean, engine.AsNodes, engine.AsItems}

func describe(value any, found bool, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	return fmt.Sprint(value, found)
}

func listed(s sequence.Sequence, rename func(index.Node) index.Node) (items []any) {
	for i, it := range s.Items {
		if it.Kind == sequence.Node {
			items = append(items, rename(it.Node()))
		} else {
			items = append(items, s.Atomic(i))
		}
	}
	return items
}

// single describes the result of a single evaluation, which other tests compare with the reference.
func single(t *testing.T, p *engine.Program, as engine.Form, in engine.Input) string {
	switch as {
	case engine.AsText:
		text, found, err := p.AppendText(t.Context(), nil, &in)
		return describe(string(text), found, err)
	case engine.AsNumber:
		number, err := p.Number(t.Context(), &in)
		return describe(number, true, err)
	case engine.AsBoolean:
		truth, err := p.Boolean(t.Context(), &in)
		return describe(truth, true, err)
	case engine.AsItems:
		var s sequence.Sequence
		err := p.AppendItems(t.Context(), &s, &in)
		return describe(listed(s, func(n index.Node) index.Node { return n }), true, err)
	}
	nodes, err := p.AppendNodes(t.Context(), nil, &in)
	return describe(nodes, true, err)
}

// batched describes the result at each context, from as few batches as it takes.
func batched(t *testing.T, p *engine.Program, as engine.Form, in engine.Input, contexts []index.Node, rename func(index.Node) index.Node) (rows []string, batches int) {
	var b engine.Batch
	for ; len(rows) < len(contexts); batches++ {
		if err := p.Batch(t.Context(), &b, as, &in, contexts[len(rows):]); err != nil {
			rows = append(rows, describe(nil, false, err))
			continue
		}
		for i := range b.Len() {
			switch as {
			case engine.AsText:
				text, found := b.TextOf(i)
				rows = append(rows, describe(string(text), found, nil))
			case engine.AsNumber:
				rows = append(rows, describe(b.Numbers[i], true, nil))
			case engine.AsBoolean:
				rows = append(rows, describe(b.Truth[i], true, nil))
			case engine.AsItems:
				rows = append(rows, describe(listed(b.ItemsOf(i), rename), true, nil))
			default:
				var nodes []index.Node
				for _, n := range b.NodesOf(i) {
					nodes = append(nodes, rename(n))
				}
				rows = append(rows, describe(nodes, true, nil))
			}
		}
	}
	return rows, batches
}

func agree(t *testing.T, xpath string, as engine.Form, in engine.Input, contexts []index.Node) (batches int) {
	t.Helper()
	p, err := engine.Compile(xpath)
	if err != nil {
		t.Fatal(err)
	}
	rows, batches := batched(t, p, as, in, contexts, func(n index.Node) index.Node { return n })
	for i, got := range rows {
		in.Node = contexts[i]
		if want := single(t, p, as, in); got != want {
			t.Fatalf("%s in form %d, at context %d of %d: got %.200s, want %.200s", xpath, as, i, len(rows), got, want)
		}
	}
	return batches
}

func TestBatchesAgreeWithSingleEvaluations(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 1))
	variables, err := bindings.New(reference.Variables, reference.Namespaces)
	if err != nil {
		t.Fatal(err)
	}
	columns := []string{"a", "@id", "b/c", "*[2]", "a[last()]/@*", ".//b", "text()", "count(*)", ".", "b[c]", "a[. = 'gold']", "concat(a, '-', b)", "a | b", "../a"}
	for _, shape := range []reference.Shape{reference.Regular, reference.Regular, reference.Wide, reference.Deep, reference.Bushy} {
		plain := reference.RandomDoc(r, 3000, shape)
		in := engine.Input{Doc: enginetest.Open(t, plain.XML()), Bindings: variables, MaxString: 1 << 20}
		for _, rows := range []string{"/*/*", "/*/*/*", "//a", "//*", "//node() | //@* | //a/namespace::*"} {
			all := enginetest.Select(t, in.Doc, rows)
			for i := 0; i < 14+len(columns) && len(all) > 0; i++ {
				contexts := all[r.IntN(len(all)):]
				if skip := r.IntN(3); skip > 0 {
					contexts = slices.DeleteFunc(slices.Clone(contexts), func(n index.Node) bool { return n != contexts[0] && r.IntN(1+skip*skip) > 0 })
				}
				xpath := plain.QuickQuery(r, []reference.Fragment{reference.Forward, reference.Values, reference.Full, reference.Idioms, reference.Sequences}[i%5], 100_000)
				if i < len(columns) {
					xpath = columns[i]
				}
				agree(t, xpath, forms[r.IntN(len(forms))], in, contexts[:min(len(contexts), 90)])
			}
		}
	}
}

func TestABatchEndsEarlyOnlyWhereItMust(t *testing.T) {
	long := "<a><b>" + strings.Repeat("x", 100_000) + "</b></a>"
	d := enginetest.Open(t, "<r>"+strings.Repeat("<a><b>x</b></a>", 700)+"<a><b>(</b></a>"+strings.Repeat(long, 20)+"</r>")
	in, all := engine.Input{Doc: d, MaxString: 1 << 20}, enginetest.Select(t, d, "//a")
	for _, c := range []struct {
		xpath       string
		contexts    []index.Node
		least, most int
	}{
		{"b", all[:701], 1, 1},
		{"b", all, 3, 5}, // the results grow large
		{"b", slices.Concat(all[50:100], all[:51]), 2, 2}, // they stop ascending
		{"matches('x', substring(b, 1, 1))", all, 3, 14},  // one fails
		{"count(/r/a) + count(b)", all, 1, 1},
	} {
		if batches := agree(t, c.xpath, engine.AsText, in, c.contexts); batches < c.least || batches > c.most {
			t.Errorf("%s takes %d batches", c.xpath, batches)
		}
	}
	in.MaxString = 50_000
	agree(t, "b", engine.AsText, in, all)
}

func TestTheFirstFewNodes(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 2))
	for _, shape := range []reference.Shape{reference.Regular, reference.Deep} {
		in := engine.Input{Doc: enginetest.Open(t, reference.RandomDoc(r, 4000, shape).XML()), MaxString: 1 << 20}
		for _, xpath := range []string{"//a", "/*/*", "//*[b]", "//a | //b", "//b/..", "//*[@* > 1]/@*", "//text()", "(//a)[1]/following::b"} {
			all := enginetest.Select(t, in.Doc, xpath)
			p, _ := engine.Compile(xpath)
			for _, limit := range []int{1, 2, 17, 100, 5000} {
				if got, err := p.AppendFirstNodes(t.Context(), nil, &in, limit); !slices.Equal(got, all[:min(len(all), limit)]) && !slices.Equal(got, all) || err != nil {
					t.Errorf("the first %d of %s are %d nodes (%v)", limit, xpath, len(got), err)
				}
			}
		}
	}
}
