package batch_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// A forest has its documents apart too.
type forest struct {
	*index.Doc
	apart []*index.Doc
}

func newForest(t *testing.T, documents []string) forest {
	f := forest{Doc: indextest.Forest(t, documents...)}
	for _, xml := range documents {
		f.apart = append(f.apart, enginetest.Open(t, xml))
	}
	return f
}

// own returns the document of a node of the forest, and the node there.
func (f forest) own(n index.Node) (*index.Doc, index.Node) {
	root, end := f.DocumentOf(n.Pre())
	d, own := f.apart[f.DocumentNumber(root)], n-index.NodeAt(root)
	if n.IsNamespace() && index.DeclarationOf(n) >= 0 {
		first, _ := f.DeclarationsIn(root, end)
		own -= index.Node(first)
	}
	return d, own
}

// agree compares batches on the forest with single evaluations on its documents apart.
func (f forest) agree(t *testing.T, p *engine.Program, as engine.Form, b *bindings.Bindings, contexts []index.Node) {
	t.Helper()
	rows, _ := batched(t, p, as, engine.Input{Doc: f.Doc, Bindings: b, MaxString: 1 << 20}, contexts, func(n index.Node) index.Node {
		_, own := f.own(n)
		return own
	})
	for i, got := range rows {
		d, n := f.own(contexts[i])
		if want := single(t, p, as, engine.Input{Doc: d, Node: n, Bindings: b, MaxString: 1 << 20}); got != want {
			t.Fatalf("%s in form %d, at context %d of %d: got %.200s, want %.200s", p.Text(), as, i, len(rows), got, want)
		}
	}
}

func TestEachDocumentOfAForestAnswersForItself(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 1))
	bound, err := bindings.New(reference.Variables, reference.Namespaces)
	unbound, _ := bindings.New(reference.Variables, nil)
	if err != nil {
		t.Fatal(err)
	}
	fixed := []string{
		"/", "..", "/..", "ancestor::node()", "//a[. = /*/b]", "count(following::node())", "preceding::*[1]", "following::a[1]", "//following-sibling::*",
		"following-sibling::node()", "preceding-sibling::node()", "id('k1 k2')", "//p:*", "/*/@* = 'gold'", "(//a)[last()]", "//*[lang('en')]",
		"descendant-or-self::node()[2]", "//a[preceding::b]", "//a | //b", "//*[not(ancestor::*)]", "self::node()[..]", "//namespace::*",
	}
	for _, shape := range []reference.Shape{reference.Regular, reference.Bushy, reference.Deep} {
		var documents []string
		for i := range 60 {
			documents = append(documents, reference.RandomDoc(r, []int{5, 40, 40, 90}[i%4]+3000*(i/59), shape).XML())
		}
		r.Shuffle(len(documents), func(i, j int) { documents[i], documents[j] = documents[j], documents[i] })
		f := newForest(t, documents)
		for i := range 150 + 2*len(fixed) {
			xpath := reference.RandomQuery(r, []reference.Fragment{reference.Forward, reference.Values, reference.Axes, reference.Full, reference.Idioms}[i%5])
			if i < 2*len(fixed) {
				xpath = fixed[i/2]
			}
			strategy := technique.Strategies[max(0, r.IntN(3*len(technique.Strategies))-2*len(technique.Strategies))]
			p, err := engine.New(xpath, engine.Options{Strategy: strategy})
			if err != nil {
				t.Fatal(err)
			}
			contexts := f.contexts(r, i%2 == 0)
			as := forms[r.IntN(len(forms))]
			if i < 2*len(fixed) && !strings.ContainsAny(xpath[len(xpath)-1:], "'") && !strings.HasPrefix(xpath, "count") {
				as = engine.AsNodes
			}
			f.agree(t, p, as, []*bindings.Bindings{bound, bound, unbound}[r.IntN(3)], contexts)
		}
	}
}

func TestLoopsStayWithinEachDocument(t *testing.T) {
	r := rand.New(rand.NewPCG(16, 1))
	bound, err := bindings.New(reference.Variables, reference.Namespaces)
	if err != nil {
		t.Fatal(err)
	}
	fixed := []string{
		"root()", "for $a in //a return //*[@x = $a/@x]", "for $a in .//a return root($a)//b[. = $a]", "('k1', 'k2') ! id(.)", "(1, 2) ! /*",
		"for $w in $words return .//*[. = $w]", "distinct-values(//@x)", "let $all := //a return .//*[@x = $all/@x]",
	}
	for _, shape := range []reference.Shape{reference.Regular, reference.Bushy} {
		var documents []string
		for i := range 60 {
			documents = append(documents, reference.RandomDoc(r, []int{5, 40, 40, 90}[i%4], shape).XML())
		}
		f, typical := newForest(t, documents), reference.RandomDoc(r, 90, shape)
		for i := range 300 {
			xpath, as := typical.QuickQuery(r, reference.Sequences, 100_000), forms[r.IntN(len(forms))]
			if i < 2*len(fixed) {
				xpath, as = fixed[i/2], engine.AsItems
			}
			p, err := engine.Compile(xpath)
			if err != nil {
				t.Fatal(err)
			}
			f.agree(t, p, as, bound, f.contexts(r, i%2 == 0))
		}
	}
}

// contexts returns the roots, or else some nodes of any kind.
func (f forest) contexts(r *rand.Rand, roots bool) (nodes []index.Node) {
	if roots {
		return f.AppendDocuments(nil)
	}
	for n := 1 + r.IntN(20); n < f.Len(); n += 1 + r.IntN(120) {
		nodes = append(nodes, index.NodeAt(n))
	}
	return nodes
}

func TestAPrefixBelongsToEachDocument(t *testing.T) {
	var documents []string
	for i := range 100 {
		declaration := []string{`xmlns:p="u"`, `xmlns:p="v"`, `xmlns:q="u"`}[max(0, i%20-17)]
		documents = append(documents, fmt.Sprintf(`<r %s><a xmlns="u">u%d</a><a xmlns="v">v%d</a></r>`, declaration, i, i))
	}
	f := newForest(t, documents)
	p, _ := engine.Compile("/r/p:a")
	f.agree(t, p, engine.AsText, nil, f.AppendDocuments(nil))
}

func TestRequiredValues(t *testing.T) {
	b, _ := bindings.New(map[string]any{"id": "k7", "n": 7}, map[string]string{"p": "u"})
	for xpath, want := range map[string][]string{
		"/a[@id = $id and b/c = 'x'][1][d = 'y']": {"k7", "x", "y"},
		"//p:a/@id = 'x' and (//b)[1][c = 'y']":   {"x", "y"},
		"/a[matches(., 'z')][b = 'x']":            {"x"},

		"/a[b = 'x' or c = 'y']": nil, "/a[not(b = 'x')]": nil, "/a[b != 'x']": nil, "/a[b = $n]": nil, "/a[b = ' ']": nil, "count(/a[b = 'x']) = 0": nil,
		"//comment()[. = 'x']": nil, "/a/node()[. = 'x']": nil, "/q:a[b = 'x']": nil, "/a[matches(., b)][c = 'x']": nil, "string(boolean(/a[b = 'x']))": nil,
		"/a[b = '" + strings.Repeat("x", 65) + "']": nil,
	} {
		p, _ := engine.Compile(xpath)
		values, err := p.RequiredValues(t.Context(), b)
		if !slices.EqualFunc(values, want, func(got []byte, want string) bool { return string(got) == want }) || err != nil {
			t.Errorf("%s requires %q (%v), want %q", xpath, values, err, want)
		}
	}
}
