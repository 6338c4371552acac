// Owntable keeps XML in an application's own table, with a generated column, a
// CHECK constraint and an expression index on XPath queries.
package main

import (
	"database/sql"
	"fmt"
	"log"

	_ "github.com/xpathlite/xpathlite/driver"
)

// doc is the last column, so that SQLite reads the others without passing it.
const schema = `
	CREATE TABLE orders (
		id    INTEGER PRIMARY KEY,
		total REAL GENERATED ALWAYS AS (xpath_number(doc, 'sum(/order/line/@amount)')) STORED,
		doc   BLOB NOT NULL CONSTRAINT has_customer CHECK (xpath_exists(doc, '/order/@customer'))
	);
	CREATE INDEX orders_by_customer ON orders (xpath_text(doc, '/order/@customer'))`

// SQLite uses the index where a query has the very same expression.
const spentByCustomer = `SELECT sum(total) FROM orders WHERE xpath_text(doc, '/order/@customer') = ?`

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	db, err := sql.Open("xpathlite", ":memory:")
	if err != nil {
		return err
	}
	defer db.Close()
	db.SetMaxOpenConns(1) // each connection to :memory: is a database of its own

	if _, err := db.Exec(schema); err != nil {
		return err
	}
	for _, order := range []string{
		`<order customer="C-17"><line amount="12.50"/><line amount="3"/></order>`,
		`<order customer="C-40"><line amount="99"/></order>`,
		`<order customer="C-17"><line amount="4.25"/></order>`,
		`<order><line amount="1"/></order>`,
	} {
		if _, err := db.Exec(`INSERT INTO orders (doc) VALUES (xml_index(?))`, order); err != nil {
			fmt.Println("refused:", err)
		}
	}

	var spent float64
	if err := db.QueryRow(spentByCustomer, "C-17").Scan(&spent); err != nil {
		return err
	}
	fmt.Println("C-17 has spent", spent)

	var unused any
	var plan string
	if err := db.QueryRow("EXPLAIN QUERY PLAN "+spentByCustomer, "C-17").Scan(&unused, &unused, &unused, &plan); err != nil {
		return err
	}
	fmt.Println("plan:", plan)

	// xml_doc reads a row of any table in place, however large its document is.
	var xml string
	if err := db.QueryRow(`SELECT xpath_xml(xml_doc('orders', 'doc', ?), '/order/line[1]')`, 2).Scan(&xml); err != nil {
		return err
	}
	fmt.Println("first line of order 2:", xml)
	return nil
}
