package reference

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// describe lists all that a query can see of a document.
func describe(d *Doc) []string {
	var lines []string
	for _, n := range d.nodes {
		lines = append(lines, fmt.Sprint(n.kind, n.id(), n.end, n.name(), "|", n.uri, "|", n.value, d.byID[n.value] == n.parent))
	}
	return lines
}

func TestRandomDocsReadBack(t *testing.T) {
	r := newRand()
	for i := range 200 {
		d := RandomDoc(r, i, Shape(i%5))
		if !slices.Equal(describe(d), describe(mustParse(t, d.XML()))) {
			t.Fatalf("this reads back as another document: %s", d.XML())
		}
	}
}

func TestGeneratorsAreSeeded(t *testing.T) {
	generate := func() (texts []string) {
		r := newRand()
		for i := range 60 {
			texts = append(texts, RandomDoc(r, 50, Shape(i%5)).XML(), RandomQuery(r, Fragment(i%6)))
		}
		return texts
	}
	if first, second := generate(), generate(); !slices.Equal(first, second) {
		t.Error("one seed gave two results")
	}
}

type measures struct{ depth, width, names, paths int }

func measure(d *Doc) (m measures) {
	names, paths, pathOf := map[string]bool{}, map[string]bool{}, map[*node]string{}
	for _, n := range d.nodes {
		if n.kind == elementNode {
			path := pathOf[n.parent] + "/" + n.name()
			pathOf[n], paths[path], names[n.name()] = path, true, true
			m.depth, m.width = max(m.depth, strings.Count(path, "/")), max(m.width, len(n.children))
		}
	}
	m.names, m.paths = len(names), len(paths)
	return m
}

func TestShapes(t *testing.T) {
	const nodes = 5000
	for shape, fits := range map[Shape]func(measures) bool{
		Bushy:     func(m measures) bool { return m.depth > 5 && m.depth < 30 },
		Deep:      func(m measures) bool { return m.depth > 200 },
		Regular:   func(m measures) bool { return m.depth < 10 && m.paths < 80 },
		Wide:      func(m measures) bool { return m.width > 500 },
		ManyNames: func(m measures) bool { return m.names > 300 },
	} {
		r := newRand()
		for range 10 {
			d := RandomDoc(r, nodes, shape)
			if m := measure(d); !fits(m) || d.Len() < nodes || d.Len() > nodes+50 {
				t.Errorf("%v: %d nodes, %+v", shape, d.Len(), m)
			}
		}
	}
}

func TestAllDocs(t *testing.T) {
	// A Catalan number of shapes, times the ways to name the elements.
	for elements, want := range []int{0, 1 * 2, 1 * 4, 2 * 8, 5 * 16, 14 * 32} {
		distinct, count := map[string]bool{}, 0
		for d := range AllDocs(elements, "a", "b") {
			if distinct[d.XML()], count = true, count+1; d.Len() != elements+1 {
				t.Errorf("%s does not have %d elements", d.XML(), elements)
			}
		}
		if count != want || len(distinct) != want {
			t.Errorf("%d elements: %d documents, %d distinct; want %d", elements, count, len(distinct), want)
		}
	}
}

func TestRandomQueriesFindNodesCheaply(t *testing.T) {
	const docs, queries = 20, 30
	env := Env{Variables: Variables, Namespaces: Namespaces, MaxSteps: 1_000_000}
	for fragment := Plain; fragment <= Full; fragment++ {
		r := newRand()
		var sets, found, slow int
		for i := range docs {
			d := RandomDoc(r, 200, Shape(i%5))
			for range queries {
				query := RandomQuery(r, fragment)
				result, err := d.Eval(query, env)
				switch ids, isSet := result.([]ID); {
				case errors.Is(err, ErrTooSlow):
					slow++
				case err != nil, !isSet && fragment != Full:
					t.Fatalf("%s: got %v, %v", query, result, err)
				case isSet:
					sets, found = sets+1, found+min(len(ids), 1)
				}
			}
		}
		t.Logf("%v: %d of %d node-sets are not empty; %d queries are too slow", fragment, found, sets, slow)
		if 100*found < 40*sets || 100*slow > 2*docs*queries {
			t.Errorf("%v: too many queries are empty or slow", fragment)
		}
	}
}

// features counts the axes, operators and functions of many random queries.
func features(t *testing.T, fragment Fragment) (axes, operators, calls int) {
	t.Helper()
	r := newRand()
	seenAxes, seenOps, seenCalls := map[syntax.Axis]bool{}, map[syntax.Op]bool{}, map[string]bool{}
	for range 3000 {
		tree, err := syntax.Parse(RandomQuery(r, fragment), functions.Library)
		if err != nil {
			t.Fatal(err)
		}
		syntax.Walk(tree, func(e syntax.Expr) bool {
			switch e := e.(type) {
			case *syntax.Path:
				for _, step := range e.Steps {
					seenAxes[step.Axis] = true
				}
			case *syntax.Chain:
				seenOps[e.Ops[0]] = true
			case *syntax.Call:
				seenCalls[e.Name] = true
			default:
			}
			return true
		})
	}
	return len(seenAxes), len(seenOps), len(seenCalls)
}

func TestFragmentsCoverTheirGrammar(t *testing.T) {
	for fragment, want := range map[Fragment][3]int{
		Plain: {6, 1, 0}, Forward: {6, 3, 1}, BottomUp: {6, 3, 1}, Values: {6, 13, 6}, Axes: {13, 13, 4}, Full: {13, 14, 39},
		Sequences: {13, int(syntax.Except) + 1, len(functions.Library)},
	} {
		if axes, operators, calls := features(t, fragment); [3]int{axes, operators, calls} != want {
			t.Errorf("%v has %d axes, %d operators and %d functions; want %v", fragment, axes, operators, calls, want)
		}
	}
}
