package migrations_test

import (
	"context"
	"database/sql"
	"fmt"
	"log"

	_ "github.com/xpathlite/xpathlite/driver"
	"github.com/xpathlite/xpathlite/migrations"
)

func Example() {
	db, err := sql.Open("xpathlite", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	db.SetMaxOpenConns(1) // each connection to :memory: is a database of its own

	if err := migrations.Apply(context.Background(), db); err != nil {
		log.Fatal(err)
	}
	_, err = db.Exec(`INSERT INTO xml_documents(name, doc) VALUES (?, xml_index(?))`, "note", "<note>Buy tea</note>")
	if err != nil {
		log.Fatal(err)
	}
	var text string
	if err := db.QueryRow(`SELECT xpath_text(xml_doc('note'), '/note')`).Scan(&text); err != nil {
		log.Fatal(err)
	}
	fmt.Println(text)
	// Output: Buy tea
}
