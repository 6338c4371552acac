package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/xmlindex"
)

func TestListPathsRemove(t *testing.T) {
	inFolder(t, "in/a[1].xml", "<r><x/><x/></r>", "in/a1.xml", "<r><x n=''/><y/></r>", "in/b.xml", "<s/>")
	succeeds(t, "load", "d.db", "in")
	index, err := xmlindex.Build(strings.NewReader("<s/>"))
	must(t, err)
	succeeds(t, "list", "d.db", "./in/b.xml", "-l").prints(fmt.Sprintf("in/b.xml\t%d", len(index)))
	succeeds(t, "paths", "d.db", "in/a*").prints("/r\t2", "/r/x\t3", "/r/x/@n\t1", "/r/y\t1")
	withStdin(t, "<r>"+strings.Repeat("<x/>", smallIndex)+"</r>", "paths", "-").exits(exitOK).prints("/r\t1", fmt.Sprintf("/r/x\t%d", smallIndex))

	xpathlite(t, "remove", "d.db", "in/a1.xml", "missing").exits(exitError, `no document matches "missing"`)
	xpathlite(t, "remove", "d.db", "b.xml").exits(exitError, `did you mean "in/b.xml"`)
	xpathlite(t, "remove", "d.db", "in/").exits(exitError, "'in/*'")
	xpathlite(t, "remove", "d.db", "").exits(exitError, "no document matches")
	succeeds(t, "remove", "d.db", "in/a[1].xml").prints("removed 1 document")
	succeeds(t, "list", "d.db").prints("in/a1.xml", "in/b.xml")
	succeeds(t, "remove", "d.db", "--doc", "*").prints("removed 2 documents")
	succeeds(t, "list", "d.db").prints()
	xpathlite(t, "query", "d.db", "/").exits(exitNo, "holds no documents")
}

func TestExport(t *testing.T) {
	inFolder(t, "a.xml", "<?xml version='1.0' encoding='latin1'?><!--c--><a>caf\xe9<![CDATA[<]]></a>")
	const want = "<!--c--><a>café&lt;</a>"
	succeeds(t, "load", "d.db", "a.xml")
	succeeds(t, "export", "d.db").prints(want)
	succeeds(t, "load", "d.db", "a.xml", "--name", "../up/note")
	xpathlite(t, "export", "d.db").exits(exitError, "2 documents", "--dir").prints()
	xpathlite(t, "export", "d.db", "b.xml", "-o", "b.xml").exits(exitError, "no document matches")
	xpathlite(t, "export", "d.db", "a.xml", "-o", "./d.db").exits(exitError, "the file being read")
	succeeds(t, "export", "d.db", "a.xml", "-o", "copy.xml").prints()
	succeeds(t, "export", "d.db", "--dir", "out").prints("exported 2 documents")
	for _, path := range []string{"copy.xml", "out/a.xml", "out/up/note.xml"} {
		if got := read(t, path); got != want+"\n" {
			t.Errorf("%s holds %q", path, got)
		}
	}
	xpathlite(t, "export", "d.db", "a.xml", "--dir", ".").exits(exitError, "exists")
	wantFiles(t, "a.xml", "copy.xml", "d.db", "out")
}

func TestExportStyles(t *testing.T) {
	inFolder(t, "a.xml", `<a n="1"><b>x <i>y</i></b><c/><c/></a>`)
	const compact = `{"a":{"@n":"1","b":{"i":"y","#text":"x"},"c":[null,null]}}`
	succeeds(t, "load", "d.db", "a.xml")
	succeeds(t, "load", "c.db", "a.xml", "--collection", "c")
	for _, db := range []string{"d.db", "c.db"} {
		succeeds(t, "export", db, "--format", "json").prints(compact)
		succeeds(t, "export", db, "--pretty").prints(`<a n="1">`, `  <b>x <i>y</i></b>`, `  <c/>`, `  <c/>`, `</a>`)
	}
	succeeds(t, "export", "d.db", "--format", "json", "--pretty").prints(`{`, `  "a": {`, `    "@n": "1",`, `    "b": {`, `      "i": "y",`,
		`      "#text": "x"`, `    },`, `    "c": [`, `      null,`, `      null`, `    ]`, `  }`, `}`)
	succeeds(t, "export", "d.db", "--format", "json", "--dir", "out").prints("exported 1 document")
	succeeds(t, "export", "d.db", "--format", "json", "-o", "copy").prints()
	for _, path := range []string{"copy", "out/a.xml.json"} {
		if got := read(t, path); got != compact+"\n" {
			t.Errorf("%s holds %q", path, got)
		}
	}
	xpathlite(t, "export", "d.db", "--format", "csv").exits(exitError, "choose from xml, json")
}

func TestCheck(t *testing.T) {
	inFolder(t, "a.xml", "<a>needle</a>", "b.xml", "<b/>", "c.xml", "<c/>", "d.xml", "<d/>")
	succeeds(t, "load", "d.db", ".")
	succeeds(t, "check", "d.db").prints("checked 4 documents: ok")
	sound := read(t, "d.db")

	write(t, "d.db", strings.Replace(sound, "needle", "noodle", 1))
	succeeds(t, "sql", "d.db", `UPDATE xml_documents SET doc = substr(doc, 1, 50) WHERE name = 'b.xml';
		UPDATE xml_documents SET doc = '<c/>' WHERE name = 'c.xml'`)
	xpathlite(t, "check", "d.db").exits(exitNo, "a.xml: damaged index", "b.xml: damaged index", "c.xml: not an xpathlite index").
		prints("checked 4 documents: 3 damaged")
	succeeds(t, "check", "d.db", "d.xml").prints("checked 1 document: ok")
	xpathlite(t, "query", "d.db", "/a").exits(exitError, "a.xml", "damaged").prints()
	xpathlite(t, "export", "d.db", "a.xml").exits(exitError, "a.xml", "damaged").prints()

	// The table and SQLite's index on name no longer agree.
	write(t, "d.db", strings.Replace(sound, "d.xml", "e.xml", 1))
	xpathlite(t, "check", "d.db").exits(exitNo, "d.db: ", "index")
}
