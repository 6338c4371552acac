package driver_test

import (
	"database/sql"
	"fmt"
	"log"

	"github.com/xpathlite/xpathlite/driver"
)

func Example() {
	db, err := sql.Open(driver.Name, ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	const shelf = `<shelf><book year="1965">Dune</book><book year="1815">Emma</book></shelf>`
	rows, err := db.Query(`SELECT value, xpath_number(node, '@year') FROM xpath_each(?, '//book')`, shelf)
	if err != nil {
		log.Fatal(err)
	}
	defer rows.Close()
	for rows.Next() {
		var title string
		var year int
		if err := rows.Scan(&title, &year); err != nil {
			log.Fatal(err)
		}
		fmt.Println(title, year)
	}
	if err := rows.Err(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Dune 1965
	// Emma 1815
}

func ExampleNewConnector() {
	db := sql.OpenDB(driver.NewConnector(":memory:", driver.WithQueryCacheSize(1000)))
	defer db.Close()

	var count int
	err := db.QueryRow(`SELECT xpath_eval('<a><b/><b/></a>', 'count(//b)')`).Scan(&count)
	fmt.Println(count, err)
	// Output: 2 <nil>
}
