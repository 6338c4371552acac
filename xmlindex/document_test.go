package xmlindex_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/xmlindex"
)

type fataler interface {
	Helper()
	Fatal(...any)
}

func build(t fataler, xml string) []byte {
	t.Helper()
	blob, err := xmlindex.Build(strings.NewReader(xml))
	if err != nil {
		t.Fatal(err)
	}
	return blob
}

func open(t fataler, xml string) *xmlindex.Document {
	t.Helper()
	doc, err := xmlindex.Open(build(t, xml))
	if err == nil {
		err = doc.Check(context.Background())
	}
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func printed(t fataler, doc *xmlindex.Document, n xmlindex.Node) string {
	t.Helper()
	var b strings.Builder
	if err := doc.WriteXML(&b, n); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func selectNodes(t fataler, doc *xmlindex.Document, xpath string) []xmlindex.Node {
	t.Helper()
	q, err := astaeval.Compile(xpath)
	if err != nil {
		t.Fatal(err)
	}
	nodes, err := q.Select(context.Background(), doc)
	if err != nil {
		t.Fatal(xpath, ": ", err)
	}
	return nodes
}

func TestXMLIsWrittenBackAsTheSameNodes(t *testing.T) {
	for _, c := range [][2]string{
		{`<a></a>`, `<a/>`},
		{"<?xml version='1.0'?>\n<!--c--><?p d?><a b='1' c=''><?q?> <!----></a><!--e-->", `<!--c--><?p d?><a b="1" c=""><?q?> <!----></a><!--e-->`},
		{`<a b="&lt;&amp;&quot;'&#9;&#10;&#13;">&lt;&amp;]]&gt;&#13;<![CDATA[<]]></a>`, `<a b="&lt;&amp;&quot;'&#9;&#10;&#13;">&lt;&amp;]]&gt;&#13;&lt;</a>`},
		{`<a>&#13;<b/>&#13; </a>`, `<a>&#13;<b/>&#13; </a>`},
		{`<a xmlns="u" xmlns:p="v&amp;"><b xmlns=""><p:c p:d="1" xmlns:xml="http://www.w3.org/XML/1998/namespace"/></b></a>`, `<a xmlns="u" xmlns:p="v&amp;"><b xmlns=""><p:c p:d="1"/></b></a>`},
		{`<!DOCTYPE a [<!ATTLIST b k ID #IMPLIED v CDATA "7">]><a k="x"><b k="y"/></a>`, `<!DOCTYPE a [<!ATTLIST b k ID #IMPLIED>]><a k="x"><b k="y" v="7"/></a>`},
	} {
		if got := printed(t, open(t, c[0]), xmlindex.Root); got != c[1] {
			t.Errorf("%s is written as\n%s, want\n%s", c[0], got, c[1])
		}
		if !bytes.Equal(build(t, c[0]), build(t, c[1])) {
			t.Errorf("%s and %s have different indexes", c[0], c[1])
		}
	}
}

const scoped = `<a xmlns="urn:a" xmlns:p="urn:p"><p:b xmlns:q="urn:q" q:x="1">t<c xmlns="" xmlns:p="urn:p2"><p:d/></c></p:b><b/><?pi x?><b xml:lang="fi"/></a>`

func TestAnElementCarriesTheNamespacesThatItInherits(t *testing.T) {
	doc := open(t, scoped)
	for xpath, want := range map[string]string{
		"//*:d":                      `<p:d xmlns:q="urn:q" xmlns:p="urn:p2"/>`,
		"/*/*[2]":                    `<b xmlns="urn:a" xmlns:p="urn:p"/>`,
		"/*/*[1]":                    `<p:b xmlns="urn:a" xmlns:p="urn:p" xmlns:q="urn:q" q:x="1">t<c xmlns="" xmlns:p="urn:p2"><p:d/></c></p:b>`,
		"//@q:x":                     `q:x="1"`,
		"/*/namespace::*[name()='']": `xmlns="urn:a"`,
	} {
		n := selectNodes(t, doc, xpath)[0]
		if got := printed(t, doc, n); got != want {
			t.Errorf("%s is written as\n%s, want\n%s", xpath, got, want)
		}
		blob, err := doc.Subtree(n)
		if isElement := doc.Kind(n) == xmlindex.ElementNode; isElement != (err == nil) || isElement && !bytes.Equal(blob, build(t, want)) {
			t.Errorf("the index of %s is not that of its XML: %v", xpath, err)
		}
	}
}

func TestAPathSelectsJustItsNode(t *testing.T) {
	var locator serialize.Locator
	for _, xml := range []string{scoped, `<a xmlns="{it's} odd" xmlns:p="u" xmlns:q="u"><p:b/> <q:b/>x<!----><a/> <?a?><?b?><?a?><a/></a>`} {
		doc := open(t, xml)
		nodes := selectNodes(t, doc, "/ | //node() | //@* | //namespace::*")
		backward := slices.Clone(nodes)
		slices.Reverse(backward)
		for _, n := range append(nodes, backward...) {
			path := locator.AppendPath(nil, (*index.Doc)(doc), n)
			if got := selectNodes(t, doc, string(path)); !slices.Equal(got, []xmlindex.Node{n}) {
				t.Errorf("%s selects %x, want %x", path, got, n)
			}
		}
	}
}

func TestPaths(t *testing.T) {
	for _, repeats := range []int{1, 1000} { // without and with a summary
		doc := open(t, `<r xmlns:p="u" xmlns:q="u">`+strings.Repeat(`<a x="1"><p:b/></a><c xmlns="v"/><a><q:b/><d/></a>`, repeats)+`</r>`)
		var got []string
		err := doc.Paths(t.Context(), func(path string, count int) error {
			if found := len(selectNodes(t, doc, path)); found != count {
				t.Errorf("%s has %d nodes, and is listed with %d", path, found, count)
			}
			got = append(got, path)
			return nil
		})
		if diff := cmp.Diff([]string{"/r", "/r/a", "/r/a/@x", "/r/a/p:b", "/r/a/d", "/r/Q{v}c"}, got); diff != "" || err != nil {
			t.Error(diff, err)
		}
	}
}

func TestInfo(t *testing.T) {
	info, err := open(t, scoped).Info()
	size := 0
	for _, bytes := range info.Sections {
		size += bytes
	}
	got := fmt.Sprint(info.FormatVersion, info.Nodes, info.Elements, info.Attributes, info.TextNodes, info.Comments, info.ProcessingInstructions, info.Depth, info.Namespaces)
	if want := "1 11 6 2 1 0 1 4 [{ urn:a} {p urn:p} {q urn:q} {p urn:p2}]"; got != want || size != info.Bytes || err != nil {
		t.Errorf("got %s in %d of %d bytes (%v), want %s", got, size, info.Bytes, err, want)
	}
	if info.Sections["directory"]+info.Sections["summary"]+info.Sections["values"]+info.Sections["extents"] > 0 {
		t.Errorf("a small document has directories: %v", info.Sections)
	}
}

// A plain node is what the moves and jumps are compared with.
type plain struct {
	kind        xmlindex.Kind
	name        string
	parent, end int
}

func drawTree(t *rapid.T) (xml string, nodes []plain) {
	var b strings.Builder
	size := rapid.SampledFrom([]int{3, 30, 300, 6000}).Draw(t, "size")
	names := rapid.SampledFrom([]int{2, 5, 40, 600}).Draw(t, "names")
	descend := rapid.IntRange(20, 70).Draw(t, "descend")
	state := rapid.Uint64().Draw(t, "seed")
	random := func(n int) int {
		state = state*6364136223846793005 + 1442695040888963407
		return int(state>>33) % n
	}
	nodes, open := []plain{{kind: xmlindex.RootNode, parent: -1}}, []int{0}
	add := func(kind xmlindex.Kind, name string) {
		nodes = append(nodes, plain{kind, name, open[len(open)-1], len(nodes) + 1})
	}
	closeOne := func() {
		e := &nodes[open[len(open)-1]]
		e.end, open = len(nodes), open[:len(open)-1]
		fmt.Fprintf(&b, "</%s>", e.name)
	}
	for len(nodes) < size {
		for len(open) > 2 && random(100) > descend {
			closeOne()
		}
		if len(open) > 1 && random(4) == 0 {
			add(xmlindex.TextNode, "")
			b.WriteString("t")
		}
		add(xmlindex.ElementNode, fmt.Sprint("n", random(1+random(names))))
		b.WriteString("<" + nodes[len(nodes)-1].name)
		open = append(open, len(nodes)-1)
		for i := range random(5) - 2 {
			add(xmlindex.AttributeNode, fmt.Sprint("n", i))
			fmt.Fprintf(&b, ` n%d=""`, i)
		}
		b.WriteString(">")
	}
	for len(open) > 1 {
		closeOne()
	}
	nodes[0].end = len(nodes)
	return b.String(), nodes
}

func TestMovesAndJumpsAgreeWithAScan(t *testing.T) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		xml, nodes := drawTree(t)
		doc := open(t, xml)
		wanted := rapid.SliceOfN(rapid.SampledFrom([]string{"n0", "n1", "n4", "n30", "n300", "absent"}), 1, 3).Draw(t, "labels")
		set := doc.Elements(func(_, local string) bool { return slices.Contains(wanted, local) })
		inSet := func(m int) bool {
			return nodes[m].kind == xmlindex.ElementNode && slices.Contains(wanted, nodes[m].name)
		}
		// scan returns the first node from start on, in steps, that ok accepts.
		scan := func(start, step int, ok func(m int) bool) xmlindex.Node {
			for m := start; 0 <= m && m < len(nodes); m += step {
				if ok(m) {
					return index.NodeAt(m)
				}
			}
			return xmlindex.None
		}
		count := 0
		for m := range nodes {
			if inSet(m) {
				count++
			}
		}
		if set.Count() != count {
			t.Fatalf("Count = %d, want %d", set.Count(), count)
		}
		for i := range 40 {
			n, within := i*7919%len(nodes), max(nodes[i*104729%len(nodes)].parent, 0)
			node, p := index.NodeAt(n), nodes[n]
			childOf := func(parent int) func(int) bool {
				return func(m int) bool { return nodes[m].parent == parent && nodes[m].kind != xmlindex.AttributeNode }
			}
			sibling := func(m int) bool { return p.kind != xmlindex.AttributeNode && childOf(p.parent)(m) }
			leftmost := scan(n, 1, childOf(n))
			for leftmost != xmlindex.None && !inSet(leftmost.Pre()) {
				leftmost = scan(leftmost.Pre(), 1, childOf(leftmost.Pre()))
			}
			for move, c := range map[string][2]xmlindex.Node{
				"Parent":          {doc.Parent(node), scan(n, -1, func(m int) bool { return m == p.parent })},
				"FirstChild":      {doc.FirstChild(node), scan(n, 1, childOf(n))},
				"LastChild":       {doc.LastChild(node), scan(p.end-1, -1, childOf(n))},
				"NextSibling":     {doc.NextSibling(node), scan(n+1, 1, sibling)},
				"PreviousSibling": {doc.PreviousSibling(node), scan(n-1, -1, sibling)},
				"Descendant":      {set.Descendant(node), scan(n+1, 1, func(m int) bool { return m < p.end && inSet(m) })},
				"Following":       {set.Following(node, index.NodeAt(within)), scan(p.end, 1, func(m int) bool { return within < m && m < nodes[within].end && inSet(m) })},
				"Leftmost":        {set.Leftmost(node), leftmost},
				"Sibling":         {set.Sibling(node), scan(n+1, 1, func(m int) bool { return sibling(m) && inSet(m) })},
				"Ancestor":        {set.Ancestor(node), scan(n-1, -1, func(m int) bool { return n < nodes[m].end && inSet(m) })},
			} {
				if c[0] != c[1] {
					t.Fatalf("%s of node %d = %d, want %d", move, n, c[0].Pre(), c[1].Pre())
				}
			}
			if doc.Kind(node) != p.kind || doc.Name(node) != p.name {
				t.Fatalf("node %d is %s %q, want %s %q", n, doc.Kind(node), doc.Name(node), p.kind, p.name)
			}
		}
	})
}

func TestANodeThatIsNotThere(t *testing.T) {
	doc := open(t, `<a b="c"/>`)
	for _, n := range []xmlindex.Node{xmlindex.None, index.NodeAt(3), index.NodeAt(1) + 2, index.NodeAt(2) + 1} {
		_, err := doc.Value(n)
		if err == nil || doc.Parent(n) != xmlindex.None || doc.Kind(n) != xmlindex.UnknownNode || doc.Attributes(n) != nil {
			t.Errorf("the document seems to have node %x", n)
		}
	}
	if got := doc.Attributes(doc.FirstChild(xmlindex.Root)); len(got) != 1 || doc.Name(got[0]) != "b" {
		t.Errorf("attributes %x", got)
	}
}

// Over 4 MB of text takes several sections, and long values are printed in pieces.
func TestLargeTextComesBackWhole(t *testing.T) {
	var b strings.Builder
	b.WriteString("<r>")
	for i := range 30000 {
		fmt.Fprintf(&b, "<a n=\"%d\">%s%d</a>%s", i, strings.Repeat("päivä &amp; yö ", i%50), i*i, strings.Repeat(" ", i%200))
	}
	b.WriteString("<z>" + strings.Repeat("long ", 2<<20) + "end</z></r>")
	doc := open(t, b.String())
	if printed(t, doc, xmlindex.Root) != b.String() {
		t.Error("the document has changed")
	}
	if info, _ := doc.Info(); info.Bytes > b.Len()/3 {
		t.Errorf("%d bytes of XML take %d", b.Len(), info.Bytes)
	}
	if !bytes.Equal(build(t, b.String()), build(t, b.String())) {
		t.Error("two builds differ")
	}
	for xpath, want := range map[string]int{"//*[contains(., 'long end')]": 2, "//a[@n = '29999']": 1, "/r[string-length(z) = 10485763]": 1} {
		if got := len(selectNodes(t, doc, xpath)); got != want {
			t.Errorf("%s selects %d nodes, want %d", xpath, got, want)
		}
	}
}

func TestOver65536Names(t *testing.T) {
	var b strings.Builder
	for i := range 70_000 {
		fmt.Fprintf(&b, "<n%d/>", i)
	}
	xml := "<r>" + b.String() + "</r>"
	doc := open(t, xml)
	if got := selectNodes(t, doc, "//n69999 | /r/n4463"); printed(t, doc, xmlindex.Root) != xml || !slices.Equal(got, []xmlindex.Node{index.NodeAt(4465), index.NodeAt(70001)}) {
		t.Errorf("selected %x", got)
	}
}

func TestBuildErrors(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	many := "<r>" + strings.Repeat("<a/>", 1e6) + "</r>"
	for _, c := range []struct {
		xml    string
		option xmlindex.Option
		is     error
		says   string
	}{
		{"<a>\n <b></a>", xmlindex.Decoded(), xmlindex.ErrSyntax, "line 2, column"},
		{"", xmlindex.Decoded(), xmlindex.ErrSyntax, "empty"},
		{strings.Repeat("<a>", 10001), xmlindex.Decoded(), xmlindex.ErrLimit, "10"},
		{many, xmlindex.WithMaxSize(1000), xmlindex.ErrTooLarge, "limit of 1000 bytes"},
		{"<a/>", xmlindex.WithMaxSize(10), xmlindex.ErrTooLarge, "limit of 10 bytes"},
		{many, xmlindex.WithContext(cancelled), context.Canceled, "cancel"},
	} {
		_, err := xmlindex.Build(strings.NewReader(c.xml), c.option)
		if !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%.20q: got %v, want %v with %q", c.xml, err, c.is, c.says)
		}
	}
	const indented = " <?xml version='1.0'?><a/>"
	build(t, indented)
	if line, column, ok := xmlindex.Position(xmlindex.Validate(strings.NewReader(indented))); !ok || line != 1 || column > 4 {
		t.Errorf("Validate fails at %d:%d (%v)", line, column, ok)
	}
}

func TestSplit(t *testing.T) {
	const feed = `<f xmlns="u" xmlns:p="v"><x><e/></x><g xmlns:q="w">no<e a="1">t<!--c--><e/></e><p:e xmlns=""/></g><g><e><?p?></e></g></f>`
	all := []string{`<e xmlns="u" xmlns:p="v" xmlns:q="w" a="1">t<!--c--><e/></e>`, `<p:e xmlns:p="v" xmlns:q="w"/>`, `<e xmlns="u" xmlns:p="v"><?p?></e>`}
	for path, want := range map[string][]string{
		"/f/g/e": all, "/*/*:g/*": all, "/f/g/p:e": all[1:2], "/Q{u}f/g/Q{v}e": all[1:2], "/f": {feed},
		"/f/g/z": {"the closest is /f/g/e"}, "/z": {"the closest is /f"}, "//e": {"offset 0"}, "/f/e[1]": {"offset 4"}, "": {"like /feed/entry"},
	} {
		var got []string
		err := xmlindex.Split(strings.NewReader(feed), path, func(blob []byte) error {
			doc, err := xmlindex.Open(blob)
			if err != nil {
				return err
			}
			got = append(got, printed(t, doc, xmlindex.Root))
			return doc.Check(t.Context())
		})
		if err != nil && !strings.Contains(err.Error(), want[0]) || err == nil && !slices.Equal(got, want) {
			t.Errorf("%s: got %q (%v), want %q", path, got, err, want)
		}
	}
}
