package edit_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/edit"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func printed(d *xmlindex.Document) string {
	var b strings.Builder
	must(0, d.WriteXML(&b, xmlindex.Root))
	return b.String()
}

// A trial is one edit, for the product and for the plain tree.
type trial struct {
	name    string
	accepts func(xmlindex.Kind) bool
	product func(*xmlindex.Document, []xmlindex.Node) ([]byte, error)
	plain   func(*node)
}

func randomTrial(r *rand.Rand, plain *tree) trial {
	text := pick(r, "", "x", "a  b ", "<b>&amp;]]>\"'", "水\n\t", strings.Repeat("long ", 14))
	isElement := func(k xmlindex.Kind) bool { return k == xmlindex.ElementNode }
	switch r.IntN(6) {
	case 0:
		return trial{"remove", func(xmlindex.Kind) bool { return true },
			func(d *xmlindex.Document, nodes []xmlindex.Node) ([]byte, error) { return d.Remove(nodes) }, (*node).remove}
	case 1:
		text = pick(r, text, text, " ", "\r\n")
		return trial{fmt.Sprintf("set %q", text),
			func(k xmlindex.Kind) bool {
				return k <= xmlindex.TextNode || strings.TrimSpace(text) != "" || text == ""
			},
			func(d *xmlindex.Document, nodes []xmlindex.Node) ([]byte, error) { return d.Set(nodes, text) }, func(n *node) { n.set(text) }}
	case 2:
		name, uris, uri := pick(r, "id", "x", "new", "xml:id", "p:x", "p:new"), map[string]bool{}, ""
		for _, n := range plain.nodes {
			for _, d := range n.declarations {
				if d[0] == "p" {
					uris[d[1]], uri = true, d[1]
				}
			}
		}
		if len(uris) != 1 {
			uri = "" // the tree then prints an undeclared prefix
		}
		return trial{fmt.Sprintf("@%s = %q", name, text), isElement,
			func(d *xmlindex.Document, nodes []xmlindex.Node) ([]byte, error) {
				return d.SetAttribute(nodes, name, text)
			},
			func(n *node) { n.setAttribute(name, uri, text) }}
	}
	where := pick(r, xmlindex.First, xmlindex.Last, xmlindex.Before, xmlindex.After, xmlindex.Replace)
	fragment := pick(r, "", " ", "x", "\n  <a id=' 1'/>\n", "x<!--c--><b>y</b>z", "<?p q?>", `<p:a xmlns:p="urn:other" p:x=""><c/></p:a>`)
	inserted, content := []byte(fragment), parse(fragment).root
	if r.IntN(3) == 0 {
		fragment = reference.RandomDoc(r, 1+r.IntN(20), reference.Bushy).XML()
		inserted = pick(r, []byte(fragment), must(xmlindex.Build(strings.NewReader(fragment))))
		content = parse(printed(must(xmlindex.Open(must(xmlindex.Build(strings.NewReader(fragment))))))).root
	}
	accepts := isElement
	if where != xmlindex.First && where != xmlindex.Last {
		accepts = func(k xmlindex.Kind) bool { return k != xmlindex.AttributeNode }
	}
	return trial{fmt.Sprintf("insert %s %q", where, fragment), accepts,
		func(d *xmlindex.Document, nodes []xmlindex.Node) ([]byte, error) {
			return d.Insert(nodes, inserted, where)
		},
		func(n *node) { n.insert(content, where) }}
}

// try makes an edit of some nodes, and returns the result or nil if that is rightly refused.
func try(t *testing.T, d *xmlindex.Document, plain *tree, edit trial, places []int) *xmlindex.Document {
	t.Helper()
	var nodes []xmlindex.Node
	for _, i := range places {
		nodes = append(nodes, index.NodeAt(i))
	}
	got, err := edit.product(d, nodes)
	for _, i := range places {
		edit.plain(plain.nodes[i])
	}
	want, malformed := xmlindex.Build(strings.NewReader(plain.xml()))
	if errors.Is(err, xmlindex.ErrEdit) && malformed != nil {
		return nil
	}
	if err != nil || !bytes.Equal(got, want) {
		if err == nil {
			t.Logf("got %.2000s", printed(must(xmlindex.Open(got))))
		}
		t.Fatalf("%s at %v of %.2000s\nerrors %v, %v\nwant %.2000s", edit.name, places, printed(d), err, malformed, plain.xml())
	}
	return must(xmlindex.Open(got))
}

func TestRandomEditsEqualThoseOfAPlainTree(t *testing.T) {
	done, refused := 0, 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		size := pick(r, 3, 10, 30, 100, 300)
		if seed%5 == 0 {
			size = 3000 // long runs are copied in bulk
		}
		d := must(xmlindex.Open(indextest.Build(t, reference.RandomDoc(r, size, reference.Shape(r.IntN(5))).XML())))
		for range 5 {
			plain := parse(printed(d))
			edit, wanted := randomTrial(r, plain), pick(r, 2, 2, 6, 60)
			var places []int
			for i, n := range plain.nodes {
				if i > 0 && edit.accepts(n.kind) && r.IntN(len(plain.nodes)) < wanted {
					places = append(places, i)
				}
			}
			if len(places) == 0 {
				continue
			}
			edited := try(t, d, plain, edit, places)
			if edited == nil {
				refused++
				continue
			}
			d = edited
			done++
			if !bytes.Equal(must(d.Subtree(xmlindex.Root)), indextest.Build(t, printed(d))) {
				t.Fatalf("seed %d: %s: the bytes are not those of %.2000s", seed, edit.name, printed(d))
			}
		}
	}
	if done < 600 || refused < 60 {
		t.Errorf("%d edits were made and %d refused", done, refused)
	}
}

// An edit takes whole text sections of the old index where it can. These edits
// leave the later ones in place, move them by a block, or make them start elsewhere.
func TestEditsOfSeveralTextSections(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var words, records []string
	for range 500 {
		words = append(words, fmt.Sprintf("%x ", r.Uint32()))
	}
	for i := range 3200 {
		start := r.IntN(50)
		records = append(records, fmt.Sprintf(`<a n="%d"><b>%d<i/></b> <c>%s</c></a>`, i, i, strings.Join(words[start:start+450], "")))
	}
	document := func(first, last string) string {
		return "<r><f>" + first + "</f>" + strings.Join(records, "\n") + last + "</r>"
	}
	d := must(xmlindex.Open(indextest.Build(t, document("x", ""))))
	if len((*index.Doc)(d).TextSections()) < 4 {
		t.Fatal("the document has too few text sections")
	}
	for _, first := range []string{"y", "x" + strings.Repeat("<e/>", format.BlockNodes), "<e/>x", strings.Repeat("more ", 20000)} {
		if !bytes.Equal(must(d.Insert([]xmlindex.Node{index.NodeAt(3)}, []byte(first), xmlindex.Replace)), indextest.Build(t, document(first, ""))) {
			t.Errorf("other bytes after inserting %.20s", first)
		}
	}
	if !bytes.Equal(must(d.Insert([]xmlindex.Node{index.NodeAt(1)}, []byte("<z/>"), xmlindex.Last)), indextest.Build(t, document("x", "<z/>"))) {
		t.Error("other bytes after inserting at the end")
	}
}

// Long runs may have little text, so that the elements around them are in the look-up, and
// more runs of whitespace than get labels.
func TestLongRunsOfUnusualText(t *testing.T) {
	empty := strings.Repeat(`<e n="v"/>`, 1100)
	spaces := func(count int) (xml string) {
		for i := range count {
			xml += "<s>" + strings.Repeat(" ", i+1) + "</s>"
		}
		return xml
	}
	for _, rest := range []string{empty, "a" + empty + "<e>b</e>" + empty + "c", empty + " " + empty, empty + spaces(63), empty + spaces(64), empty + spaces(70)} {
		for _, change := range [][2]string{{"x", "y"}, {"\t", "x"}, {"x", "\t"}, {"x", "<w>\t</w><w>\n</w>"}} {
			d := must(xmlindex.Open(indextest.Build(t, "<r><f>"+change[0]+"</f>"+rest+"</r>")))
			got := must(d.Insert([]xmlindex.Node{index.NodeAt(3)}, []byte(change[1]), xmlindex.Replace))
			if !bytes.Equal(got, indextest.Build(t, "<r><f>"+change[1]+"</f>"+rest+"</r>")) {
				t.Errorf("other bytes after %q before ...%q", change, rest[len(rest)-90:])
			}
		}
	}
}

func TestADocumentOfAForestIsEditedAsItIsAlone(t *testing.T) {
	documents := []string{indextest.Sample(3, 0), `<r><a id=" x "/></r>`, indextest.Sample(200, 0)}
	forest := indextest.Forest(t, documents...)
	for i, xml := range documents {
		root, _ := forest.DocumentAt(i)
		alone := must(xmlindex.Open(indextest.Build(t, xml)))
		top := alone.LastChild(xmlindex.Root)
		for alone.Kind(top) != xmlindex.ElementNode {
			top = alone.PreviousSibling(top)
		}
		const added = `<a id=" y "/>`
		change := must(edit.Insert(must(edit.FragmentOf(indextest.Open(t, indextest.Build(t, added)), 0)), edit.Last))
		got := edit.Apply(t.Context(), forest, root, []index.Node{top + index.NodeAt(root)}, change, format.MaxSize)
		if !bytes.Equal(got, must(alone.Insert([]xmlindex.Node{top}, []byte(added), xmlindex.Last))) {
			t.Errorf("document %d has other bytes", i)
		}
	}
}

// stopAfter is cancelled from its nth poll on.
type stopAfter struct {
	context.Context
	polls int
}

func (s *stopAfter) Err() error {
	if s.polls--; s.polls < 0 {
		return context.Canceled
	}
	return nil
}

func TestErrors(t *testing.T) {
	d := must(xmlindex.Open(indextest.Build(t, "<r>"+strings.Repeat("<a>x</a>", 100_000)+"</r>")))
	first := []xmlindex.Node{index.NodeAt(2)}
	failure := func(_ []byte, err error) error { return err }
	for i, c := range [][2]error{
		{failure(d.Set(first, "y", xmlindex.WithContext(&stopAfter{t.Context(), 5}))), context.Canceled},
		{failure(d.Set(first, "y", xmlindex.WithMaxSize(100_000))), xmlindex.ErrTooLarge},
		{failure(d.Set(first, "\x00")), xmlindex.ErrEdit},
		{failure(d.Insert(first, []byte("<b>"), xmlindex.Last)), xmlindex.ErrSyntax},
		{failure(d.Insert(first, nil, "inside")), xmlindex.ErrEdit},
		{failure(d.Insert(first, indextest.Build(t, "<b/>")[:40], xmlindex.Last)), xmlindex.ErrCorrupt},
		{failure(d.Insert(first, []byte(strings.Repeat("<b>", 9999)+strings.Repeat("</b>", 9999)), xmlindex.Last)), xmlindex.ErrLimit},
	} {
		if !errors.Is(c[0], c[1]) {
			t.Errorf("case %d: got %v, want %v", i, c[0], c[1])
		}
	}
	if failure(d.Remove([]xmlindex.Node{xmlindex.None})) == nil || failure(new(xmlindex.Document).Remove(nil)) == nil {
		t.Error("a node that the document lacks was removed")
	}
	a, b := index.NodeAt(2), index.NodeAt(4)
	if !bytes.Equal(must(d.Insert([]xmlindex.Node{b, a, b}, []byte("y"), xmlindex.Last)), must(d.Set([]xmlindex.Node{a, b}, "xy"))) {
		t.Error("the order of the nodes matters")
	}
}
