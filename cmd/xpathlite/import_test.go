package main

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/jmoiron/sqlx"
)

func TestImport(t *testing.T) {
	inFolder(t, "shop.xml", itemsXML)
	xpathlite(t, "import", "d.db", "shop.xml").exits(exitOK, "outside these records").
		prints("item: 3 rows of 6 columns, from /shop/item", "item_tag: 2 rows of 2 columns, in item")
	succeeds(t, "sql", "d.db", `SELECT _id, quote(id), quote(price), quote(stock), note, quote("order") FROM item`, "SELECT * FROM item_tag").prints(
		"1\t'007'\t4.5\t3\tvery big\t'x'", "2\t'8'\t1000.0\tNULL\ta, \"b\"\tNULL", "3\t'9'\tNULL\tNULL\tNULL\t''",
		"1\t1\t1\tNULL\ta", "2\t1\t2\tv\tb")

	withStdin(t, itemsXML, "import", "d.db", "-", "--table", "raw data", "--text", "-q").exits(exitOK).prints()
	succeeds(t, "sql", "d.db", `SELECT quote(price) FROM "raw data"`).prints("'4.50'", "'1.0E3'", "''")
	// The database can still take documents.
	succeeds(t, "load", "d.db", "shop.xml")
}

func TestImportKindsAndFiles(t *testing.T) {
	const osm = `<osm><node id="1"><tag k="a"/><tag k="b"/></node><node id="2"/><way id="3"><nd ref="1"/><nd ref="2"/></way></osm>`
	inFolder(t, "a.xml", osm, "b.xml", osm)
	succeeds(t, "import", "d.db", "a.xml", "b.xml").prints(
		"node: 4 rows of 1 column, from /osm/node", "node_tag: 4 rows of 1 column, in node",
		"way: 2 rows of 1 column, from /osm/way", "way_nd: 4 rows of 1 column, in way")
	succeeds(t, "sql", "d.db", "SELECT * FROM way").prints("1\t3\ta.xml", "2\t3\tb.xml")
	succeeds(t, "import", "d.db", "a.xml", "--rows", "tag", "--rows", "nd/@ref", "--table", "my").
		prints("my_tag: 2 rows of 1 column, from //tag", "my_ref: 2 rows of 1 column, from //nd/@ref")
}

func TestImportRecursion(t *testing.T) {
	inFolder(t, "a.xml", `<dir name="a"><in><dir name="b"><in><dir name="c"/></in></dir><dir name="d"/></in></dir>`)
	succeeds(t, "import", "d.db", "a.xml").prints("dir: 4 rows of 1 column, from //dir")
	succeeds(t, "sql", "d.db", "SELECT * FROM dir", `SELECT "table" FROM pragma_foreign_key_list('dir')`).
		prints("1\tNULL\tNULL\ta", "2\t1\t1\tb", "3\t2\t1\tc", "4\t1\t2\td", "dir")
}

func TestImportNeverOverwritesUnasked(t *testing.T) {
	inFolder(t, "a.xml", `<r><x><v>1</v><v>2</v><w>1</w></x><x><w>2</w></x></r>`, "b.xml", `<r><y w="1"/><y w="2"/><X w="3"/><X w="4"/></r>`)
	succeeds(t, "import", "d.db", "a.xml")
	succeeds(t, "sql", "d.db", "CREATE TABLE x_mine(a); CREATE VIEW v AS SELECT 1")
	const tables = "SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY lower(name)"
	xpathlite(t, "import", "d.db", "b.xml").exits(exitError, "table X already exists", "--replace")
	xpathlite(t, "import", "d.db", "a.xml", "--table", "v", "--replace").exits(exitError, "view v already exists")
	xpathlite(t, "import", "d.db", "a.xml", "--table", "XML_documents", "--replace").exits(exitError, "load needs that name")
	succeeds(t, "sql", "d.db", tables).prints("x", "x_mine", "x_v")
	succeeds(t, "import", "d.db", "b.xml", "--replace")
	succeeds(t, "sql", "d.db", tables).prints("X", "x_mine", "y")
}

func TestImportIsAllOrNothing(t *testing.T) {
	var wide strings.Builder
	for i := range maxColumns {
		fmt.Fprintf(&wide, "<c%d>1</c%[1]d>", i)
	}
	inFolder(t, "a.xml", itemsXML, "bad.xml", "<shop><item>", "wide.xml", "<r><x>"+wide.String()+"</x><x/></r>")
	xpathlite(t, "import", "d.db", "a.xml", "bad.xml").exits(exitError, "bad.xml:1:13")
	xpathlite(t, "import", "d.db", "a.xml", "--rows", "item", "--rows", "none").exits(exitNo, "no record is at //none")
	xpathlite(t, "import", "d.db", "wide.xml").exits(exitError, "2001 columns")
	xpathlite(t, "import", "a.xml", "bad.xml").exits(exitError, "not an SQLite database")
	wantFiles(t, "a.xml", "bad.xml", "wide.xml")
	if out := succeeds(t, "table", "wide.xml", "-q").stdout; strings.Count(out, ",") != 3*(maxColumns-1) {
		t.Errorf("the wide table has %d commas", strings.Count(out, ","))
	}

	// This fails last of all, when the rows are in and the old table is gone.
	succeeds(t, "sql", ":memory:", `ATTACH 'd.db' AS d; CREATE TABLE d.item AS SELECT 'old' AS a; CREATE TABLE d."item_tag._parent"(a)`)
	xpathlite(t, "import", "d.db", "a.xml", "--replace").exits(exitError, "item_tag._parent")
	succeeds(t, "sql", "d.db", "SELECT * FROM item", "SELECT count(*) FROM sqlite_master").prints("old", "2")
}

// A recordWriter makes random records in which no two values are equal.
type recordWriter struct {
	*rand.Rand
	strings.Builder
	record   int
	recordOf map[string]int // by value
}

// value returns a value of one of some styles. Each prints the same whether it is stored as text or as a number.
func (w *recordWriter) value(style int) string {
	if w.IntN(30) == 0 {
		style = w.IntN(6)
	}
	value := fmt.Sprintf([]string{"%d", "%d.5", "00%d", "é%d", "0E%d", "9999999999999999999%d"}[style%6], 1000+len(w.recordOf))
	w.recordOf[value] = w.record
	return value
}

func (w *recordWriter) element(name string, depth int) {
	names := []string{"a", "b", "c", "A", "p:a", "select", "x", "a-b", "a_b", "_id"}
	w.WriteString("<" + name)
	for _, i := range w.Perm(len(names))[:w.IntN(3)] {
		fmt.Fprintf(w, ` %s="%s"`, names[i], w.value(i))
	}
	w.WriteString(">")
	isLeaf := depth > 0 && (depth == 4 || len(name) > 1 || w.IntN(20) == 0)
	if isLeaf && w.IntN(8) > 0 {
		w.WriteString(w.value(len(name)))
	}
	for n := w.IntN(5); n > 0 && !isLeaf; n-- {
		if w.IntN(60) == 0 {
			w.WriteString(" " + w.value(3) + " ")
		}
		w.element(names[w.IntN(len(names))], depth+1)
	}
	w.WriteString("</" + name + ">")
}

func randomRecords(seed uint64) (xml string, recordOf map[string]int) {
	w := recordWriter{Rand: rand.New(rand.NewPCG(seed, 1)), recordOf: map[string]int{}}
	w.WriteString(`<r xmlns:p="urn:p">`)
	for n := 1 + w.IntN(8); w.record < n; {
		w.record++
		w.element("x", 0)
	}
	return w.String() + "</r>", w.recordOf
}

var valueWord = regexp.MustCompile(`[é0-9E.]+`)

func TestEveryValueIsImported(t *testing.T) {
	inFolder(t)
	values := 0
	for seed := range uint64(100) {
		xml, recordOf := randomRecords(seed)
		write(t, "a.xml", xml)
		path := fmt.Sprintf("%d.db", seed)
		succeeds(t, "import", path, "a.xml", "--rows", "/r/x")
		imported := importedValues(t, path)
		rows := strings.Split(succeeds(t, "table", "a.xml", "--rows", "/r/x", "--format", "json", "--text").stdout, "\n")
		for value, record := range recordOf {
			values++
			if imported[value] != record {
				t.Fatalf("seed %d: %s is imported in record %d, want %d, of %s", seed, value, imported[value], record, xml)
			}
			if !strings.Contains(rows[record-1], value) {
				t.Fatalf("seed %d: table lacks %s in %s, of %s", seed, value, rows[record-1], xml)
			}
		}
	}
	if values < 3000 {
		t.Errorf("only %d values were checked", values)
	}
}

// importedValues returns the record, from 1, to which the keys lead from each value. It uses SQLite without the extension.
func importedValues(t *testing.T, path string) map[string]int {
	db, err := sqlx.Open("sqlite3", path)
	must(t, err)
	defer db.Close()
	type rowID struct {
		table string
		id    any
	}
	var tables []string
	must(t, db.Select(&tables, "SELECT name FROM sqlite_master WHERE type = 'table'"))
	parents, records, words := map[rowID]rowID{}, map[rowID]int{}, map[string]rowID{}
	for _, table := range tables {
		var keys []struct{ Table, From string }
		must(t, db.Select(&keys, `SELECT "table", "from" FROM pragma_foreign_key_list(?)`, table))
		rows, err := db.Queryx("SELECT * FROM " + sqlName(table) + " ORDER BY _id")
		must(t, err)
		for rows.Next() {
			row := map[string]any{}
			must(t, rows.MapScan(row))
			id := rowID{table, row["_id"]}
			for _, key := range keys {
				if row[key.From] != nil {
					parents[id] = rowID{key.Table, row[key.From]}
				}
			}
			if _, ok := parents[id]; !ok {
				records[id] = len(records) + 1
			}
			for _, cell := range row {
				for _, word := range valueWord.FindAllString(fmt.Sprint(cell), -1) {
					words[word] = id
				}
			}
		}
		must(t, rows.Err())
	}
	found := map[string]int{}
	for word, id := range words {
		for parents[id].table != "" {
			id = parents[id]
		}
		found[word] = records[id]
	}
	return found
}
