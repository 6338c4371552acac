package astaeval_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/internal/xpath/rewrite"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/xmlindex"
)

var strategies = []astaeval.Strategy{
	astaeval.Auto, astaeval.Naive, astaeval.Jump, astaeval.Memo, astaeval.TopDown,
	astaeval.Hybrid, astaeval.Deterministic, astaeval.BottomUp, astaeval.Summary,
}

func open(t testing.TB, xml string) *xmlindex.Document {
	t.Helper()
	blob, err := xmlindex.Build(strings.NewReader(xml))
	if err != nil {
		t.Fatal(err)
	}
	doc, err := xmlindex.Open(blob)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func compile(t testing.TB, xpath string, s astaeval.Strategy) *astaeval.Query {
	t.Helper()
	q, err := astaeval.Compile(xpath, astaeval.WithStrategy(s))
	if err != nil {
		t.Fatalf("%.200s: %v", xpath, err)
	}
	return q
}

// A subject is one document for the reference and for the product.
type subject struct {
	plain *reference.Doc
	doc   *xmlindex.Document
}

func newSubject(t testing.TB, plain *reference.Doc) subject {
	return subject{plain, open(t, plain.XML())}
}

func (s subject) id(n xmlindex.Node) reference.ID {
	if n.IsNamespace() {
		return reference.ID{Pre: n.Pre(), Namespace: true, Prefix: s.doc.Name(n)}
	}
	return reference.ID{Pre: n.Pre()}
}

// A setting is one way to compile a query.
type setting struct {
	name string
	engine.Options
}

// settings are every strategy, and then the planner without each technique, without each rewrite, and without any rewrite.
var settings = func() (all []setting) {
	for _, s := range technique.Strategies {
		all = append(all, setting{"strategy " + s.Name, engine.Options{Strategy: s}})
	}
	for off := range technique.All.Each() {
		all = append(all, setting{"without " + off.String(), engine.Options{Strategy: technique.Strategy{Allows: technique.All &^ off}}})
	}
	auto := technique.Strategies[0]
	for _, name := range rewrite.Names() {
		all = append(all, setting{"without " + name, engine.Options{Strategy: auto, SkipRewrites: []string{name}}})
	}
	return append(all, setting{"without rewrites", engine.Options{Strategy: auto, SkipRewrites: rewrite.Names()}})
}()

// A trial is one query, compiled in some settings. It is used on one document
// after another, as its memo tables are.
type trial struct {
	xpath    string
	settings []setting
	queries  []*astaeval.Query
	// isLazy allows an answer where the reference, which evaluates everything, has met an error.
	isLazy bool
}

func newTrial(t testing.TB, xpath string, settings []setting) trial {
	tr := trial{xpath: xpath, settings: settings}
	for _, s := range settings {
		q, err := astaeval.CompileWith(xpath, s.Options)
		if err != nil {
			t.Fatalf("%.200s: %v", xpath, err)
		}
		tr.queries = append(tr.queries, q)
	}
	return tr
}

// check compares every setting with the reference, unless that takes too long.
func (tr trial) check(t *testing.T, s subject, context xmlindex.Node, namespaces map[string]string) (compared bool) {
	t.Helper()
	want, wantErr := s.plain.Eval(tr.xpath, reference.Env{
		Variables: reference.Variables, Namespaces: namespaces, Context: s.id(context), MaxSteps: 400_000,
	})
	if errors.Is(wantErr, reference.ErrTooSlow) || wantErr != nil && tr.isLazy {
		return false
	}
	bound, err := astaeval.NewBindings(reference.Variables, namespaces)
	if err != nil {
		t.Fatal(err)
	}
	for i, q := range tr.queries {
		problem, err := s.compare(t, q, want, astaeval.At(context), astaeval.With(bound))
		if (err != nil) != (wantErr != nil) {
			problem = fmt.Sprintf("error %v, want %v", err, wantErr)
		} else if err != nil {
			continue
		}
		if problem != "" {
			t.Fatalf("%s\n%s, context %v, namespaces %v: %.600s\ndocument: %.600s",
				tr.xpath, tr.settings[i].name, s.id(context), namespaces, problem, s.plain.XML())
		}
	}
	return true
}

func (s subject) compare(t *testing.T, q *astaeval.Query, want any, args ...astaeval.Arg) (problem string, err error) {
	if kind, _ := q.Type(args...); kind == astaeval.SequenceType {
		want = asItems(want)
	}
	var got any
	switch want := want.(type) {
	case []any:
		return s.compareItems(t, q, want, args)
	case []reference.ID:
		return s.compareNodes(t, q, want, args)
	case float64:
		number, err := q.Number(t.Context(), s.doc, args...)
		if got = number; err != nil || math.IsNaN(number) && math.IsNaN(want) {
			return "", err
		}
	case bool:
		got, err = q.Boolean(t.Context(), s.doc, args...)
	default:
		got, _, err = q.Text(t.Context(), s.doc, args...)
	}
	if got != want {
		problem = fmt.Sprintf("got %#v, want %#v", got, want)
	}
	return problem, err
}

func asItems(value any) (items []any) {
	switch value := value.(type) {
	case []any:
		return value
	case []reference.ID:
		for _, id := range value {
			items = append(items, id)
		}
		return items
	}
	return []any{value}
}

func (s subject) compareItems(t *testing.T, q *astaeval.Query, want []any, args []astaeval.Arg) (string, error) {
	got, err := q.Items(t.Context(), s.doc, args...)
	if err != nil {
		return "", err
	}
	first, isText := "", false
	for i, item := range slices.Backward(got) {
		first, isText = item.(string)
		if n, ok := item.(xmlindex.Node); ok {
			got[i], isText = s.id(n), true
			if i == 0 {
				first, _ = s.doc.Value(n)
			}
		}
	}
	if !slices.EqualFunc(got, want, func(a, b any) bool { return a == b || a != a && b != b }) { // NaN
		return fmt.Sprintf("got %d items, %.250s; want %d, %.250s", len(got), fmt.Sprintf("%#v", got), len(want), fmt.Sprintf("%#v", want)), nil
	}
	text, found, err := q.Text(t.Context(), s.doc, args...)
	if isText && text != first || found != (len(got) > 0) {
		return fmt.Sprintf("the first item has %q (found %v), want %q", text, found, first), err
	}
	return "", err
}

func (s subject) compareNodes(t *testing.T, q *astaeval.Query, want []reference.ID, args []astaeval.Arg) (string, error) {
	nodes, err := q.Select(t.Context(), s.doc, args...)
	if err != nil {
		return "", err
	}
	got := make([]reference.ID, len(nodes))
	for i, n := range nodes {
		got[i] = s.id(n)
	}
	if !slices.Equal(got, want) {
		i := 0
		for i < min(len(got), len(want)) && got[i] == want[i] {
			i++
		}
		return fmt.Sprintf("%d nodes, want %d; from place %d got %.100s, want %.100s",
			len(got), len(want), i, fmt.Sprint(got[i:]), fmt.Sprint(want[i:])), nil
	}
	// Asking for less takes other ways through the evaluator.
	var first string
	if len(nodes) > 0 {
		first, _ = s.doc.Value(nodes[0])
	}
	text, found, err := q.Text(t.Context(), s.doc, args...)
	if text != first || found != (len(nodes) > 0) {
		return fmt.Sprintf("the first node has %q (found %v), want %q", text, found, first), err
	}
	return "", err
}

// rounds scales the random tests: XPATHLITE_ROUNDS=100 runs a hundred times as many.
func rounds(usual int) int {
	if scale, err := strconv.Atoi(os.Getenv("XPATHLITE_ROUNDS")); err == nil {
		return usual * scale
	}
	return usual
}

func randomNamespaces(r *rand.Rand) map[string]string {
	namespaces := map[string]string{}
	for prefix, uri := range reference.Namespaces {
		namespaces[prefix] = uri
	}
	if r.IntN(6) == 0 {
		namespaces[""] = []string{"*", namespaces["p"]}[r.IntN(2)]
	}
	return namespaces
}

// sizes are those of the random documents, and how many queries of each fragment they get.
var sizes = []struct {
	name           string
	nodes, queries int
	shapes         []reference.Shape
}{
	{"small", 40, 150, []reference.Shape{reference.Bushy, reference.Deep, reference.Regular, reference.Wide}},
	{"medium", 700, 20, []reference.Shape{reference.Bushy, reference.Deep, reference.ManyNames}},
	// These have a path summary, a look-up by value and compressed text.
	{"large", 4000, 25, []reference.Shape{reference.Regular, reference.Regular, reference.Wide, reference.Deep}},
}

// rewritesOf returns the rewrites that change a query.
func rewritesOf(t *testing.T, xpath string) (hit []string) {
	names, before := rewrite.Names(), ""
	variables, err := bindings.New(reference.Variables, nil)
	if err != nil {
		t.Fatal(err)
	}
	staticOf := func(variable string) ir.Static { return variables.Variable(variable).Static }
	for i := 0; i <= len(names); i++ {
		show := func(stage, text string) {
			if stage == "rewrite" && text != before {
				before, hit = text, append(hit, names[max(i-1, 0):i]...)
			}
		}
		if _, err := engine.Translate(t.Context(), xpath, staticOf, ir.AtOneNode, engine.Options{SkipRewrites: names[i:], Show: show}); err != nil {
			t.Fatalf("%s: %v", xpath, err)
		}
	}
	return hit
}

func TestRandomQueriesAgreeWithTheReference(t *testing.T) {
	everyNode := compile(t, "/ | //node() | //@* | /*/namespace::*", astaeval.TopDown)
	fragments := []reference.Fragment{
		reference.Plain, reference.Forward, reference.BottomUp, reference.Values, reference.Axes, reference.Full, reference.Idioms, reference.Sequences,
	}
	var hit sync.Map // the rewrites that changed a query which was compared
	var finished atomic.Int32
	t.Cleanup(func() {
		for _, name := range rewrite.Names()[1:] { // the first is for batches of documents, which have a test of their own
			if _, ok := hit.Load(name); !ok && int(finished.Load()) == len(sizes)*len(fragments) {
				t.Errorf("no random query is changed by %s", name)
			}
		}
	})
	for _, size := range sizes {
		for _, fragment := range fragments {
			t.Run(size.name+"/"+fragment.String(), func(t *testing.T) {
				t.Parallel()
				compared, asked := 0, 0
				for round := range rounds(1) {
					r := rand.New(rand.NewPCG(uint64(round), uint64(size.nodes)+uint64(fragment)))
					var subjects []subject
					var contexts [][]xmlindex.Node
					for _, shape := range size.shapes {
						s := newSubject(t, reference.RandomDoc(r, size.nodes, shape))
						nodes, err := everyNode.Select(t.Context(), s.doc)
						if err = errors.Join(err, s.doc.Check(t.Context())); err != nil {
							t.Fatal(err)
						}
						subjects, contexts = append(subjects, s), append(contexts, nodes)
					}
					for range size.queries {
						xpath, earlier := reference.RandomQuery(r, fragment), compared
						rewrites := rewritesOf(t, xpath)
						tr := newTrial(t, xpath, slices.DeleteFunc(slices.Clone(settings), func(s setting) bool {
							return len(s.SkipRewrites) == 1 && !slices.Contains(rewrites, s.SkipRewrites[0])
						}))
						tr.isLazy = fragment == reference.Sequences
						for i, s := range subjects {
							context := xmlindex.Root
							if r.IntN(3) == 0 {
								context = contexts[i][r.IntN(1+r.IntN(len(contexts[i])))]
							}
							if asked++; tr.check(t, s, context, randomNamespaces(r)) {
								compared++
							}
						}
						for _, name := range rewrites {
							if compared > earlier {
								hit.Store(name, true)
							}
						}
					}
				}
				if compared < asked/2 {
					t.Errorf("the reference answered only %d of %d", compared, asked)
				}
				finished.Add(1)
			})
		}
	}
}
