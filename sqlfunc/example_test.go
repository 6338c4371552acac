package sqlfunc_test

import (
	"database/sql"
	"fmt"
	"log"

	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/sqlfunc"
)

func init() {
	sql.Register("sqlite3 with XPath", &sqlite3.SQLiteDriver{ConnectHook: sqlfunc.Register})
}

// An application that has its own go-sqlite3 driver adds the functions in its connect hook.
func Example() {
	db, err := sql.Open("sqlite3 with XPath", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	var titles string
	err = db.QueryRow(`SELECT xpath_eval(?, '//title')`, `<shelf><title>Dune</title><title>Emma</title></shelf>`).Scan(&titles)
	fmt.Println(titles, err)
	// Output: ["Dune","Emma"] <nil>
}
