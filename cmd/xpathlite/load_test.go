package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestLoadNames(t *testing.T) {
	inFolder(t,
		"docs/b.xml", "<b/>", "docs/sub/b.xml", "<b/>", "docs/c.XML.gz", zipped(t, "<c/>"), "docs/logo.svg", "<svg/>",
		"docs/notes.txt", "notes", "docs/.git/x.xml", "<", "docs/._b.xml", "\x00", "docs/data.dat", "<dat/>", "one", "<one/>")
	must(t, os.Symlink("..", "docs/sub/loop"))
	succeeds(t, "load", "d.db", "./docs/", "one", "docs/b.xml").prints("loaded 5 documents; skipped 3 other files (see --include)")
	succeeds(t, "list", "d.db").prints("docs/b.xml", "docs/c.XML", "docs/logo.svg", "docs/sub/b.xml", "one")
	succeeds(t, "load", "d.db", "docs/sub/b.xml").prints("loaded 1 document, replacing 1")

	succeeds(t, "load", "e.db", "docs", "--name", "x", "--include", "*.dat", "--include", "c.XML", "-q").prints()
	succeeds(t, "load", "e.db", "one", "--name", "uno")
	withStdin(t, zipped(t, "<piped/>"), "load", "e.db", "-", "--name", "piped").exits(exitOK)
	succeeds(t, "query", "e.db", "name(*)", "-H").prints("piped\tpiped", "uno\tone", "x/c.XML\tc", "x/data.dat\tdat")

	if got := documentName("./caf\xe9//é.xml.gz"); got != "caf%E9/é.xml" {
		t.Errorf("a path that is not UTF-8 is named %q", got)
	}
}

func TestLoadKeepsTheGoodFiles(t *testing.T) {
	whole := zipped(t, "<a>"+strings.Repeat("text ", 1000)+"</a>")
	inFolder(t, "in/a.xml", "<a>plain</a>", "in/a.xml.gz", whole, "in/bad.xml", "<a>\n  <b></a>", "in/cut.xml.gz", whole[:len(whole)-20],
		"in/empty.xml", "", "in/z.xml", "<z>last</z>", "none/readme", "", "one#0000000001", "<a/>", "one", "<one>1</one>")
	xpathlite(t, "load", "d.db", "in", "missing.xml", "none", "one#0000000001", "one").exits(exitNo,
		`in/a.xml.gz: not loaded: its name, "in/a.xml", is also that of in/a.xml`, "\nin/bad.xml:2:", "\nin/cut.xml.gz", "gzip data is cut off",
		"\nin/empty.xml:1:1: ", "\nmissing.xml: no such file", "\nnone: no XML file", "is that of a record of one",
	).prints("loaded 3 documents; 7 failed; skipped 1 other file (see --include)")

	write(t, "in/a.xml", "<a>broken")
	xpathlite(t, "load", "d.db", "in/a.xml").exits(exitNo, "in/a.xml:1:")
	succeeds(t, "query", "d.db", "/*").prints("plain", "last", "1")
}

func TestLoadHarmsNoXMLFile(t *testing.T) {
	inFolder(t, "a.xml", "<a/>", "b.xml", "<b/>", "bad.xml", "<", "byte", "<", "empty.xml", "")
	succeeds(t, "load", "d.db", "a.xml")
	for _, first := range []string{"a.xml", "byte", "empty.xml", "new.xml", "."} {
		xpathlite(t, "load", first, "d.db").exits(exitError, "not an SQLite database", "the database comes first")
		xpathlite(t, "load", first, "b.xml").exits(exitError, "not an SQLite database")
	}
	xpathlite(t, "sql", "byte", "CREATE TABLE t(x)").exits(exitError, "not an SQLite database")
	xpathlite(t, "load", "new.db", "bad.xml", "d.db").exits(exitNo, "d.db: this is an SQLite database")
	if got := read(t, "a.xml") + read(t, "byte") + read(t, "empty.xml"); got != "<a/><" {
		t.Errorf("the files now hold %q", got)
	}
	wantFiles(t, "a.xml", "b.xml", "bad.xml", "byte", "d.db", "empty.xml")
}

func TestLoadOrderIsThatOfTheInputs(t *testing.T) {
	inFolder(t)
	for i := range 2 * jobsAhead {
		write(t, fmt.Sprintf("in/%04d.xml", i), "<a>"+strings.Repeat("<b/>", i%7*300)+"</a>")
	}
	succeeds(t, "load", "d.db", "in")
	succeeds(t, "sql", "d.db", `SELECT count(*) FROM xml_documents WHERE name = printf('in/%04d.xml', id - 1)`).prints(fmt.Sprint(2 * jobsAhead))
}

// feed returns a feed without its end tag.
func feed(version, records int) string {
	var b strings.Builder
	b.WriteString(`<feed xmlns="urn:feed" xmlns:m="urn:meta"><title/>`)
	for i := 1; i <= records; i++ {
		fmt.Fprintf(&b, "<entry m:version='%d' m:of='%d'><n>%d</n></entry>\n", version, records, i)
	}
	return b.String()
}

func TestSplit(t *testing.T) {
	const file, total = "[f]*.xml", "SELECT count(*), sum(xpath_number(doc, '//@*:version')) FROM xml_documents WHERE name GLOB '[[]*'"
	inFolder(t, file, feed(1, 11)+"</feed>", "f1.xml", feed(7, 1)+"</feed>")
	succeeds(t, "load", "d.db", file, "f1.xml", "--split", "/feed/entry").prints("loaded 12 documents from 2 files")
	succeeds(t, "query", "d.db", "//*:n", "--doc", file).prints(strings.Fields("1 2 3 4 5 6 7 8 9 10 11")...)
	succeeds(t, "query", "d.db", "/f:entry/@m:version", "--ns", "f=urn:feed", "--ns", "m=urn:meta", "--doc", "f?.xml").prints("7")

	write(t, file, feed(2, 2)+"</feed>")
	succeeds(t, "load", "d.db", file, "--split", "/feed/entry").prints("loaded 2 documents from 1 file, replacing 11")
	succeeds(t, "list", "d.db").prints(file+"#0000000001", file+"#0000000002", "f1.xml#0000000001")

	// It fails after several chunks have been written, between two good files.
	write(t, file, feed(3, 5000)+"</wrong>")
	write(t, "f2.xml", feed(8, 1)+"</feed>")
	xpathlite(t, "load", "d.db", "f1.xml", file, "f2.xml", "--split", "/feed/entry").exits(exitNo, file+":5001:").
		prints("loaded 2 documents from 2 files, replacing 1; 1 failed")
	succeeds(t, "sql", "d.db", total).prints("2\t4.0")

	write(t, file, feed(4, 3)+"</feed>")
	xpathlite(t, "load", "d.db", file, "--split", "/feed/item").exits(exitNo, "no element is at /feed/item")
	succeeds(t, "load", "d.db", file).prints("loaded 1 document, replacing 2")
	succeeds(t, "load", "d.db", file, "--split", "/*/entry").prints("loaded 3 documents from 1 file, replacing 1")
	succeeds(t, "remove", "d.db", file).prints("removed 3 documents")
	succeeds(t, "list", "d.db").prints("f1.xml#0000000001", "f2.xml#0000000001")
}
