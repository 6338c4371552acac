// Quickstart indexes an XML document, stores it in SQLite, and queries it with
// XPath from SQL.
package main

import (
	"database/sql"
	_ "embed"
	"fmt"
	"log"

	_ "github.com/xpathlite/xpathlite/driver"
)

//go:embed trails.xml
var trails []byte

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

	// xml_index parses the XML once. Queries read the index in place.
	if _, err := db.Exec(`CREATE TABLE guides AS SELECT xml_index(?) AS doc`, trails); err != nil {
		return err
	}
	for _, xpath := range []string{
		"count(//trail)",
		"sum(//trail/@km)",
		"//trail[stop/@kind = 'cafe']/name",
	} {
		var result string
		if err := db.QueryRow(`SELECT xpath_eval(doc, ?) FROM guides`, xpath).Scan(&result); err != nil {
			return err
		}
		fmt.Printf("%-34s %s\n", xpath, result)
	}

	// xpath_each gives a row for each node, and the node takes relative queries.
	rows, err := db.Query(`
		SELECT xpath_text(t.node, 'name'), xpath_text(t.node, '../@name'), xpath_number(t.node, '@km') AS km
		FROM guides, xpath_each(guides.doc, '//trail[@km < $limit]', json_object('$limit', ?)) AS t
		ORDER BY km`, 15)
	if err != nil {
		return err
	}
	defer rows.Close()
	fmt.Println("\nTrails under 15 km:")
	for rows.Next() {
		var name, region string
		var km float64
		if err := rows.Scan(&name, &region, &km); err != nil {
			return err
		}
		fmt.Printf("%6.1f km  %s (%s)\n", km, name, region)
	}
	return rows.Err()
}
