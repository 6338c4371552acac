// Shred turns an Atom feed with a second namespace into relational tables, with
// sqlx. The feed and its rows are stored in one transaction.
package main

import (
	"bytes"
	"context"
	"database/sql"
	_ "embed"
	"fmt"
	"log"

	"github.com/jmoiron/sqlx"

	"github.com/xpathlite/xpathlite/storage"
)

//go:embed feed.xml
var feed []byte

// Unprefixed names in the queries are Atom's. A prefix need not be the document's.
const namespaces = `{"xmlns": "http://www.w3.org/2005/Atom", "xmlns:river": "urn:example:river"}`

const schema = `
	CREATE TABLE gauges (id TEXT PRIMARY KEY, title TEXT NOT NULL, warning TEXT);
	CREATE TABLE readings (gauge TEXT NOT NULL REFERENCES gauges, at TEXT NOT NULL, metres REAL NOT NULL)`

var shredding = []string{
	`INSERT INTO gauges
	 SELECT xpath_text(e.node, 'id', :ns), xpath_text(e.node, 'title', :ns), xpath_text(e.node, 'river:warning', :ns)
	 FROM xpath_each(xml_doc(:feed), '/feed/entry', :ns) AS e`,

	`INSERT INTO readings
	 SELECT xpath_text(e.node, 'id', :ns), xpath_text(r.node, '@at'), xpath_number(r.node, '.')
	 FROM xpath_each(xml_doc(:feed), '/feed/entry', :ns) AS e, xpath_each(e.node, 'river:reading', :ns) AS r`,
}

type gauge struct {
	Title    string
	Warning  sql.NullString
	Readings int
	Peak     float64
}

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	db, err := sqlx.Open("xpathlite", ":memory:")
	if err != nil {
		return err
	}
	defer db.Close()
	db.SetMaxOpenConns(1) // each connection to :memory: is a database of its own

	if _, err := storage.Open(ctx, db); err != nil {
		return err
	}
	if _, err := db.ExecContext(ctx, schema); err != nil {
		return err
	}
	if err := shred(ctx, db, "gauges"); err != nil {
		return err
	}

	var gauges []gauge
	err = db.SelectContext(ctx, &gauges, `
		SELECT title, warning, count(*) AS readings, max(metres) AS peak
		FROM gauges JOIN readings ON gauge = id GROUP BY id ORDER BY peak DESC`)
	for _, g := range gauges {
		fmt.Printf("%s: %d readings, peak %.1f m\n", g.Title, g.Readings, g.Peak)
		if g.Warning.Valid {
			fmt.Println("  warning:", g.Warning.String)
		}
	}
	return err
}

func shred(ctx context.Context, db *sqlx.DB, name string) error {
	tx, err := db.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // after the commit it does nothing

	if err := storage.New(tx).Put(ctx, name, bytes.NewReader(feed)); err != nil {
		return err
	}
	for _, statement := range shredding {
		if _, err := tx.ExecContext(ctx, statement, sql.Named("feed", name), sql.Named("ns", namespaces)); err != nil {
			return err
		}
	}
	return tx.Commit()
}
