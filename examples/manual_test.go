package examples_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/driver"
	"github.com/xpathlite/xpathlite/storage"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// TestManual checks that each Go block of the manual is part of an example below.
func TestManual(t *testing.T) {
	manual, err := os.ReadFile("../docs/go.md")
	source, sourceErr := os.ReadFile("manual_test.go")
	if err := errors.Join(err, sourceErr); err != nil {
		t.Fatal(err)
	}
	words := func(code []byte) string { return strings.Join(strings.Fields(string(code)), " ") }
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllSubmatch(manual, -1)
	if len(blocks) == 0 {
		t.Fatal("the manual has no Go block")
	}
	for _, block := range blocks {
		if !strings.Contains(words(source), words(block[1])) {
			t.Errorf("no example has this block:\n%s", block[1])
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func scratchDatabase() (path string, remove func()) {
	dir, err := os.MkdirTemp("", "manual")
	check(err)
	return filepath.Join(dir, "shop.db"), func() { check(os.RemoveAll(dir)) }
}

func Example_driver() {
	ctx := context.Background()
	path, remove := scratchDatabase()
	defer remove()

	db, err := sql.Open("xpathlite", path+"?_journal_mode=WAL")
	check(err)
	defer db.Close()

	_, err = db.ExecContext(ctx, `CREATE TABLE orders (id INTEGER PRIMARY KEY, doc BLOB NOT NULL)`)
	check(err)
	_, err = db.ExecContext(ctx, `INSERT INTO orders (doc) VALUES (xml_index(?))`,
		[]byte(`<order><line sku="t1" qty="3"/></order>`))
	check(err)

	var quantity sql.NullFloat64 // NULL if nothing matches
	check(db.QueryRowContext(ctx,
		`SELECT xpath_number(doc, '//line[@sku = $sku]/@qty', json_object('$sku', ?)) FROM orders`,
		"t1").Scan(&quantity))
	fmt.Println(quantity.Float64)
	// Output: 3
}

func Example_connector() {
	ctx := context.Background()
	path, remove := scratchDatabase()
	defer remove()

	db := sql.OpenDB(driver.NewConnector(path,
		driver.WithQueryCacheSize(1000),
		driver.WithConnectHook(func(conn *sqlite3.SQLiteConn) error {
			return conn.RegisterFunc("shout", strings.ToUpper, true)
		})))
	defer db.Close()

	conn, err := db.Conn(ctx)
	check(err)
	defer conn.Close()
	var text string
	check(conn.QueryRowContext(ctx, `SELECT shout(xpath_text('<a>tea</a>', '/a'))`).Scan(&text))
	stats, err := driver.QueryCacheStats(conn)
	check(err)
	fmt.Println(text, stats.Misses, stats.Limit)
	// Output: TEA 1 1000
}

func Example_storage() {
	ctx := context.Background()
	path, remove := scratchDatabase()
	defer remove()

	db := sqlx.MustOpen("xpathlite", path)
	defer db.Close()
	store, err := storage.Open(ctx, db) // makes or updates the table
	check(err)

	file, err := os.Open("data/catalogue/tea.xml")
	check(err)
	defer file.Close()
	check(store.Put(ctx, "catalogue/tea", file))

	for result, err := range store.Query(ctx, "//product[price < $limit]/name",
		storage.Matching("catalogue/*"), storage.Var("limit", 10)) {
		check(err)
		fmt.Println(result.Document, result.Value)
	}

	news, err := os.Open("data/news.xml")
	check(err)
	defer news.Close()

	check(store.Batch(ctx, func(batch *storage.Store) error {
		n := 0
		return xmlindex.Split(news, "/feed/entry", func(index []byte) error {
			n++
			return batch.PutIndex(ctx, fmt.Sprintf("news/%06d", n), index)
		}, xmlindex.WithContext(ctx))
	}))

	db.MustExec(`CREATE TABLE history (event TEXT)`)

	tx, err := db.BeginTxx(ctx, nil)
	check(err)
	check(storage.New(tx).Delete(ctx, "news/000001"))
	_, err = tx.ExecContext(ctx, `INSERT INTO history VALUES ('withdrew the first entry')`)
	check(err)
	check(tx.Commit())

	entries, err := store.List(ctx, "news/*")
	check(err)
	fmt.Println(len(entries), entries[0].Name)
	// Output:
	// catalogue/tea Assam
	// 1 news/000002
}

func Example_withoutSQL() {
	ctx := context.Background()

	blob, err := xmlindex.Build(strings.NewReader(
		`<menu><dish price="6">Soup</dish><dish price="14">Trout</dish></menu>`))
	check(err)
	doc, err := xmlindex.Open(blob) // reads blob in place
	check(err)

	query, err := astaeval.Compile("//dish[@price > $least]")
	check(err)
	bindings, err := astaeval.NewBindings(map[string]any{"least": 10}, nil)
	check(err)
	nodes, err := query.Select(ctx, doc, astaeval.With(bindings))
	check(err)

	price, err := astaeval.Compile("@price")
	check(err)
	for _, node := range nodes {
		name, err := doc.Value(node)
		check(err)
		amount, err := price.Number(ctx, doc, astaeval.At(node))
		check(err)
		fmt.Println(name, amount)
	}

	menu := doc.FirstChild(xmlindex.Root)
	for n := doc.FirstChild(menu); n != xmlindex.None; n = doc.NextSibling(n) {
		check(doc.WriteXML(os.Stdout, n))
	}
	// Output:
	// Trout 14
	// <dish price="6">Soup</dish><dish price="14">Trout</dish>
}

func Example_errors() {
	_, err := xmlindex.Build(strings.NewReader("<a>\n<b></a>"))
	if errors.Is(err, xmlindex.ErrSyntax) {
		line, _, _ := xmlindex.Position(err)
		fmt.Println("malformed at line", line)
	}
	// Output: malformed at line 2
}

func Example_repair() {
	_, err := xmlindex.Build(strings.NewReader("<dish>Fish & chips</dish>"),
		xmlindex.WithRepair(func(r xmlindex.Repair) { fmt.Println(r.Line, r.Column, r) }))
	check(err)
	// Output: 1 12 read "&" as text
}
