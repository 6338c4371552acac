package main

import (
	"fmt"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const (
	oddName  = `my "c'; --%s`
	oddTable = `"my ""c'; --%s"`
)

// onCollection makes the tests' command lines use a collection.
var onCollection bool

// inStore gives the flag to the commands that write. Those that read find the
// collection by themselves, and SQL finds it under the name of xml_documents.
func inStore(args []string) []string {
	switch {
	case !onCollection || len(args) < 2:
	case args[0] == "load" || args[0] == "remove":
		return slices.Insert(slices.Clone(args), 1, "--collection", oddName)
	case args[0] == "sql":
		return slices.Insert(slices.Clone(args), 2, `CREATE TEMP VIEW xml_documents AS SELECT rowid AS id, name, node AS doc FROM `+oddTable)
	}
	return args
}

func runOnCollection(t *testing.T, tests ...func(*testing.T)) {
	onCollection = true
	defer func() { onCollection = false }()
	for _, test := range tests {
		name := runtime.FuncForPC(reflect.ValueOf(test).Pointer()).Name()
		t.Run(name[strings.LastIndex(name, ".")+1:], test)
	}
}

func TestOnACollection(t *testing.T) {
	runOnCollection(t, TestListPathsRemove, TestExport, TestLoadNames, TestLoadKeepsTheGoodFiles, TestLoadHarmsNoXMLFile,
		TestLoadOrderIsThatOfTheInputs, TestSplit, TestQuery, TestHintsAreTrueOfAllTheDocuments, TestHintsKnowOfARareDocument)
}

func recordsXML(n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, `<e id="e%d" xmlns:p="urn:%d"><n>%[1]d</n><k%[3]d p:a="x">needle &amp; %[1]d</k%[3]d></e>`, i, i%2, i%7)
	}
	return "<f>" + b.String() + "</f>"
}

func TestBothKindsOfStorePrintTheSame(t *testing.T) {
	inFolder(t, "b.xml", recordsXML(1200), "a.xml", strings.ReplaceAll(recordsXML(60), "n>", "m>"), "c.xml", recordsXML(3000))
	for _, load := range [][]string{{"b.xml", "--split", "/f/e"}, {"c.xml"}, {"a.xml", "--split", "/f/e"}} {
		succeeds(t, append([]string{"load", "plain.db"}, load...)...)
		succeeds(t, append([]string{"load", "c.db", "--collection", "c"}, load...)...)
	}
	lines := [][]string{
		{"list"}, {"paths"}, {"paths", "b.xml"}, {"paths", "a.xml"}, {"check"}, {"export", "b.xml#0000000700"}, {"export", "c.xml"},
		{"table", "--doc", "b.xml"}, {"query", "//n", "--doc", "b.xml#0000000700", "--strategy", "naive", "--graphviz", "-"},
	}
	for _, xpath := range []string{`/e[@id = "e47"]`, "//n", "//@p:a", "count(//n)", "string(/e/@id)", "/e/n > 5", "//q:n", "/e/mn"} {
		for _, format := range []string{"text", "xml", "json"} {
			lines = append(lines, []string{"query", xpath, "-H", "--format", format})
		}
		lines = append(lines, []string{"query", xpath, "--doc", "b.xml"})
	}
	for _, line := range lines {
		want, got := xpathlite(t, slices.Insert(slices.Clone(line), 1, "plain.db")...), xpathlite(t, slices.Insert(line, 1, "c.db")...)
		if got.code != want.code || got.stdout != want.stdout || got.stderr != want.stderr || want.stdout+want.stderr == "" {
			t.Errorf("%q: got %d, %.200q and %q, want %d, %.200q and %q", line, got.code, got.stdout, got.stderr, want.code, want.stdout, want.stderr)
		}
	}
}

// The order of names is not that of rowids, and some documents are deleted, unnamed, in the tail, or lack a prefix.
func TestAWornCollectionReadsAsPlainDocuments(t *testing.T) {
	inFolder(t, "first.xml", "<e/>")
	succeeds(t, "load", "plain.db", "first.xml")
	succeeds(t, "load", "c.db", "first.xml", "--collection", "c")
	const fill = `WITH RECURSIVE n(i) AS (SELECT %d UNION ALL SELECT i + 1 FROM n WHERE i < %d)
		INSERT INTO c(name, xml) SELECT CASE WHEN i %% 50 = 7 THEN NULL WHEN i < 400 THEN printf('a%%04d', i) ELSE 'b' || (i * 37 %% 1009) END,
		printf('<e id="%%d" %%s><n>%%d</n><k%%d/><m%%d><p:v xmlns:p="urn:%%d">%%d</p:v></m%%d></e>', i, iif(i %% 9 = 0, 'xmlns:q="urn:q" q:a="1"', ''),
			i, i %% 11, i / 90, iif(i < 600, i %% 2, i), i, i / 90) FROM n`
	for _, span := range [][2]int{{1, 300}, {301, 599}, {600, 700}, {701, 705}} {
		succeeds(t, "sql", "c.db", fmt.Sprintf(fill, span[0], span[1]))
	}
	succeeds(t, "sql", "c.db", `UPDATE c SET xml = '<gone/>' WHERE rowid % 100 = 3; UPDATE c SET xml = '<e><z/><y/></e>' WHERE rowid % 100 = 3;
		DELETE FROM c WHERE rowid BETWEEN 90 AND 119 OR rowid % 17 = 0`)
	succeeds(t, "sql", "plain.db", `DELETE FROM xml_documents; ATTACH 'c.db' AS other;
		INSERT INTO xml_documents(name, doc) SELECT coalesce(name, printf('rowid:%010d', rowid)), xml_index(node) FROM other.c`)
	for _, line := range [][]string{
		{"paths"}, {"paths", "a*"}, {"paths", "b1*"}, {"paths", "a0004"}, {"paths", "rowid:*"},
		{"table"}, {"table", "--format", "json", "--rows", "n"}, {"table", "--rows", "/"}, {"table", "--doc", "b*", "--rows", "//p:v"},
		{"table", "--rows", "e", "--doc", "a0009", "--doc", "a02*", "--column", "a=@q:a", "--column", "n=count(//*)", "--column", "v=.//p:v"},
		{"table", "--rows", "e", "--column", "a=@q:a"}, {"table", "--rows", "//q:a"},
		{"query", "/e/nn"}, {"query", "//p:w", "--doc", "a0002", "--doc", "a0004"}, {"query", "//gone"},
	} {
		want, got := xpathlite(t, slices.Insert(slices.Clone(line), 1, "plain.db")...), xpathlite(t, slices.Insert(line, 1, "c.db")...)
		if got.code != want.code || got.stdout != want.stdout || got.stderr != want.stderr || want.stdout+want.stderr == "" {
			t.Errorf("%q: got %d, %.200q and %q, want %d, %.200q and %q", line, got.code, got.stdout, got.stderr, want.code, want.stdout, want.stderr)
		}
	}
	imported := func(source string) string {
		succeeds(t, "import", "from-"+source, source)
		return succeeds(t, "sql", "from-"+source, "SELECT * FROM e").stdout
	}
	if got, want := imported("c.db"), imported("plain.db"); got != want || !strings.Contains(got, "a0399") {
		t.Errorf("imported %.300q, want %.300q", got, want)
	}
}

func TestALargeCollectionWarnsAndHints(t *testing.T) {
	inFolder(t, "a.xml", strings.Replace(recordsXML(maxHintDocuments+100), "<n>77<", "<n>7e3<", 1))
	succeeds(t, "load", "c.db", "a.xml", "--split", "/f/e", "--collection", "c")
	xpathlite(t, "query", "c.db", "/e[n > 5000]").exits(exitNo, "`7e3` was taken for NaN")
	xpathlite(t, "query", "c.db", "/e/mn").exits(exitNo, "nothing matches in 2100 documents", "taking the first 2000 of 2100 documents", "`mn` does not occur")
}

func TestSplitKeepsLargeRecordsInTheirPlace(t *testing.T) {
	large := "<e>" + strings.Repeat("<a/>", chunkSize) + "</e>"
	inFolder(t, "a.xml", "<f><e/>"+large+"<e><a/></e>"+large+"</f>")
	succeeds(t, "load", "c.db", "a.xml", "--split", "/f/e", "--collection", "c")
	succeeds(t, "query", "c.db", "count(//a)").prints("0", fmt.Sprint(chunkSize), "1", fmt.Sprint(chunkSize))
	xpathlite(t, "sql", "c.db", "INSERT INTO c(c) VALUES ('load')").exits(exitError, "no such command")
}

func TestWhichStoreACommandUses(t *testing.T) {
	inFolder(t, "a.xml", "<a/>", "b.xml", "<b/>", "c.xml", "<c/>")
	succeeds(t, "load", "d.db", "a.xml", "--collection", "one")
	succeeds(t, "list", "d.db").prints("a.xml")
	xpathlite(t, "remove", "d.db", "a.xml").exits(exitError, "xml_documents", `--collection chooses one of ["one"]`)
	xpathlite(t, "load", "d.db", "b.xml").exits(exitOK, `--collection chooses one of ["one"]`)
	succeeds(t, "list", "d.db").prints("b.xml")
	xpathlite(t, "query", "d.db", "/a").exits(exitNo, `--collection chooses one of ["one"]`)
	succeeds(t, "remove", "d.db", "b.xml")
	succeeds(t, "list", "d.db").prints("a.xml")

	succeeds(t, "load", "d.db", "c.xml", "--collection", "two")
	xpathlite(t, "list", "d.db").exits(exitError, `["one" "two"]; choose one with --collection`)
	succeeds(t, "check", "d.db").prints("one: checked 1 document: ok", "two: checked 1 document: ok")
	succeeds(t, "list", "d.db", "--collection", "TWO").prints("c.xml")
	for _, line := range [][]string{
		{"list", "d.db"}, {"paths", "d.db"}, {"export", "d.db"}, {"check", "d.db"}, {"remove", "d.db", "a.xml"},
		{"query", "d.db", "/"}, {"sql", "d.db", "SELECT 1"}, {"table", "d.db"}, {"import", "t.db", "d.db"},
	} {
		xpathlite(t, append(line, "--collection", "three")...).exits(exitError, `no such collection: "three"; the database has ["one" "two"]`)
	}
	xpathlite(t, "query", "a.xml", "/a", "--collection", "one").exits(exitError, "none is given")
	xpathlite(t, "table", "a.xml", "--collection", "one").exits(exitError, "none is given")
	for name, cause := range map[string]string{"": "empty", "XML_documents": "own table", "one_docs": "already exists", "node": "columns"} {
		xpathlite(t, "load", "d.db", "a.xml", "--collection", name).exits(exitError, cause)
	}
	for _, table := range []string{"one", "one_blocks"} {
		xpathlite(t, "import", "d.db", "b.xml", "--rows", "/b", "--table", table, "--replace").exits(exitError, "table "+table+" already exists")
	}
	succeeds(t, "query", "d.db", "name(*)", "--collection", "one").prints("a")
}

func TestLoadPassesOnItsOptions(t *testing.T) {
	inFolder(t, "a.xml", "<a>b & c</a>")
	xpathlite(t, "load", "d.db", "a.xml", "--collection", "c", "--repair").exits(exitOK, "a.xml")
	succeeds(t, "sql", "d.db", `INSERT INTO c(xml) VALUES ('<a>d & e</a>')`)
	succeeds(t, "query", "d.db", "/a", "-H").prints("a.xml\tb & c", "rowid:0000000002\td & e")
	succeeds(t, "paths", "d.db").prints("/a\t2")
	succeeds(t, "paths", "d.db", "rowid:*").prints("/a\t1")
	succeeds(t, "remove", "d.db", "rowid:0000000002", "--collection", "c").prints("removed 1 document")
}

func TestLoadPointsToCollections(t *testing.T) {
	inFolder(t, "a.xml", recordsXML(manyDocuments))
	xpathlite(t, "load", "d.db", "a.xml", "--split", "/f/e").exits(exitOK, "hint: ", "--collection NAME")
	succeeds(t, "load", "d.db", "a.xml", "--split", "/f/e", "--quiet")
	succeeds(t, "load", "d.db", "a.xml", "--split", "/f/e", "--collection", "c")
}

func TestCheckFindsADamagedCollection(t *testing.T) {
	inFolder(t, "a.xml", recordsXML(100), "b.xml", "<b/>")
	succeeds(t, "load", "d.db", "a.xml", "--split", "/f/e", "--collection", "c")
	succeeds(t, "load", "d.db", "b.xml", "--collection", "c")
	sound := read(t, "d.db")
	for _, damage := range []string{
		"UPDATE c_blocks SET data = zeroblob(length(data))", "DELETE FROM c_blocks", "DELETE FROM c_filters", "DELETE FROM c_tail",
		"DELETE FROM c_segments", "DELETE FROM c_docs WHERE id = 5", "DELETE FROM c_state", "DROP TABLE c_docs", "DROP TABLE c_state",
	} {
		write(t, "d.db", sound)
		succeeds(t, "sql", "d.db", damage)
		xpathlite(t, "check", "d.db").exits(exitNo, "d.db: ")
		if o := xpathlite(t, "query", "d.db", `/e[@id = "e4"]/n | /b`); o.code != exitError && o.stdout != "4\n\n" {
			t.Errorf("%s: the query exits with %d and prints %q", damage, o.code, o.stdout)
		}
		xpathlite(t, "load", "d.db", "b.xml").exits(exitOK, "hint: ")
		xpathlite(t, "check", "d.db").exits(exitNo, "d.db: ").prints("checked 1 document: 0 damaged, and so is the database")
	}
	write(t, "d.db", sound)
	must(t, os.Chmod("d.db", 0o444))
	succeeds(t, "check", "d.db").prints("checked 101 documents: ok")
}
