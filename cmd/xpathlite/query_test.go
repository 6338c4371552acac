package main

import (
	"encoding/json"
	"strings"
	"testing"
)

const (
	shopXML = "<shop><item id='a,1' price='4'>Tea &amp; cake</item><item id='b=2' price='12.50'>two\nlines\\</item><none/></shop>"
	atomXML = `<feed xmlns="http://example.org/ns?v=1"><entry>first</entry></feed>`
)

func TestQuery(t *testing.T) {
	inFolder(t, "in/shop.xml", shopXML, "in/feed.xml", atomXML)
	succeeds(t, "load", "d.db", "in")
	for _, c := range []struct{ args, want []string }{
		{[]string{"//item"}, []string{"Tea & cake", `two\nlines\`}},
		{[]string{"//item[2]", "--raw"}, []string{"two", `lines\`}},
		{[]string{"//none"}, []string{""}},
		{[]string{"count(//*)", "-H"}, []string{"in/feed.xml\t2", "in/shop.xml\t4"}},
		{[]string{"sum(//@price) div 10000000000", "--doc", "in/s*"}, []string{"0.00000000165"}},
		{[]string{"--doc", "shop.xml", "--", "-1 div 0"}, []string{"-Infinity"}},
		{[]string{"name(*)", "--doc", "in/shop.xml", "--doc", "*.xml"}, []string{"feed", "shop"}},
		{[]string{"//item[@id = $a or @id = $b]/@price", "--var", "a=a,1", "--var", "$b=b=2"}, []string{"4", "12.50"}},
		{[]string{"//item[$n]/@id", "--json-var", "n=2"}, []string{"b=2"}},
		{[]string{"//p:entry", "--ns", "p=http://example.org/ns?v=1"}, []string{"first"}},
		{[]string{"//entry", "--ns", "=http://example.org/ns?v=1"}, []string{"first"}},
		{[]string{"//entry", "--ns", "http://example.org/ns?v=1"}, []string{"first"}},
		{[]string{"//entry", "--ns", "*"}, []string{"first"}},
		{[]string{"//item[2] | //item[1]/@id", "--format", "xml"}, []string{`id="a,1"`, `<item id="b=2" price="12.50">two&#10;lines\</item>`}},
		{[]string{"string(//item)", "--format", "xml", "--doc", "*shop*"}, []string{"Tea &amp; cake"}},
		{[]string{"//item[1]", "--format", "json"}, []string{`{"doc":"in/shop.xml","type":"element","path":"/shop[1]/item[1]","value":"Tea & cake"}`}},
		{[]string{"number(//@price)", "--format", "json"}, []string{
			`{"doc":"in/feed.xml","type":"number","value":"NaN"}`, `{"doc":"in/shop.xml","type":"number","value":4}`,
		}},
	} {
		succeeds(t, append([]string{"query", "d.db"}, c.args...)...).prints(c.want...)
	}
	if got := succeeds(t, "query", "d.db", "//item", "-0").stdout; got != "Tea & cake\x00two\nlines\\\x00" {
		t.Errorf("-0 prints %q", got)
	}

	xpathlite(t, "query", "d.db", "//entry").exits(exitNo, "nothing matches in 2 documents", "add --ns '=http://example.org/ns?v=1'").prints()
	xpathlite(t, "query", "d.db", "count(//entry)").exits(exitOK, "http://example.org/ns?v=1").prints("0", "0")
	xpathlite(t, "query", "d.db", "//item", "--doc", "shoe*").exits(exitError, `no document matches "shoe*"`)
	xpathlite(t, "query", "d.db", "//item[").exits(exitError, "offset 7")
	xpathlite(t, "query", "d.db", "//item[@id = $id]").exits(exitError, "$id", "--var")
	xpathlite(t, "query", "d.db", "//p:item").exits(exitError, "in/feed.xml", "--ns")
}

func TestQueryAFile(t *testing.T) {
	inFolder(t, "a.xml", shopXML, "a.gz", zipped(t, shopXML), "bad.xml", "<a>\n</b>", "empty.xml", "")
	for _, path := range []string{"a.xml", "a.gz", "-"} {
		withStdin(t, shopXML, "query", path, "//@price").exits(exitOK).prints("4", "12.50")
	}
	xpathlite(t, "query", "bad.xml", "/a").exits(exitError, "bad.xml:2:")
	xpathlite(t, "query", "empty.xml", "/a").exits(exitError, "empty.xml: the file is empty")
	succeeds(t, "paths", "a.gz").prints("/shop\t1", "/shop/item\t2", "/shop/item/@id\t2", "/shop/item/@price\t2", "/shop/none\t1")
	wantFiles(t, "a.gz", "a.xml", "bad.xml", "empty.xml")
}

func TestExplain(t *testing.T) {
	inFolder(t, "a.xml", shopXML)
	text := succeeds(t, "query", "a.xml", "//item[@id]", "--strategy", "naive", "--graphviz", "a.dot").stdout
	for _, want := range []string{"strategy:     naive\n", "selected:     2\n", "\nplan:\n", "\nautomaton:\n"} {
		if !strings.Contains(text, want) {
			t.Errorf("the explanation lacks %q:\n%s", want, text)
		}
	}
	dot := succeeds(t, "query", "a.xml", "//item[@id]", "--strategy", "naive", "--graphviz", "-").stdout
	if !strings.HasPrefix(dot, "digraph") || dot != read(t, "a.dot") {
		t.Errorf("Graphviz on stdout:\n%s\nand in the file:\n%s", dot, read(t, "a.dot"))
	}
	xpathlite(t, "query", "a.xml", "//item", "--graphviz", "./a.xml").exits(exitError, "the file being read")

	for _, strategy := range strategies {
		var got struct {
			Doc      string
			Selected int
		}
		out := succeeds(t, "query", "a.xml", "//item[@price > $p]", "--var", "p=5", "--strategy", strategy, "--format", "json").stdout
		if must(t, json.Unmarshal([]byte(out), &got)); got.Doc != "a.xml" || got.Selected != 1 {
			t.Errorf("%s: %s", strategy, out)
		}
	}
}

func TestOneLineXML(t *testing.T) {
	for xml, want := range map[string]string{
		"\n":                          "&#10;",
		"<a>\n<b/>\n</a>":             "<a>&#10;<b/>&#10;</a>",
		"<a><!-->\n<?x-->\n</a>":      "<a><!-->\n<?x-->&#10;</a>",
		"<a><?p <!--\n?>\n<b/>\n</a>": "<a><?p <!--\n?>&#10;<b/>&#10;</a>",
	} {
		if got := oneLineXML(xml); got != want {
			t.Errorf("oneLineXML(%q) = %q, want %q", xml, got, want)
		}
	}
}
