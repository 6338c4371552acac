// Package shadow names the tables in which a collection is kept, and has the SQL
// with which package storage and the command find documents by name in them.
package shadow

import (
	"fmt"
	"strconv"
	"strings"
)

// Tables are the suffix and the columns of each shadow table. docs/format.md describes them.
var Tables = [...]struct{ Suffix, Columns string }{
	{"state", "id INTEGER PRIMARY KEY, version INTEGER, tail_rows INTEGER, tail_bytes INTEGER, tail_sum INTEGER, segments_sum INTEGER"},
	{"docs", "id INTEGER PRIMARY KEY, name TEXT UNIQUE, segment INTEGER"},
	{"tail", "id INTEGER PRIMARY KEY, record BLOB"},
	{"segments", "id INTEGER PRIMARY KEY, record BLOB"},
	{"blocks", "id INTEGER PRIMARY KEY, data BLOB"},
	{"filters", "id INTEGER PRIMARY KEY, data BLOB"},
}

// Quoted returns a name as SQL writes it.
func Quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

const standInFormat = "rowid:%010d"

// StandIn is SQL for what the row d of a collection is called if it has no name.
const StandIn = `printf('` + standInFormat + `', d.rowid)`

// RowidOf returns the rowid for which a name is the stand-in, if it is one.
func RowidOf(name string) (rowid int64, ok bool) {
	_, digits, _ := strings.Cut(name, ":")
	rowid, err := strconv.ParseInt(digits, 10, 64)
	return rowid, err == nil && fmt.Sprintf(standInFormat, rowid) == name
}

// A Collection is the name of one in the main database. Its methods give SQL, in which ?1 is the name of a document.
type Collection string

// Table is the virtual table.
func (c Collection) Table() string { return `main.` + Quoted(string(c)) }

// Docs is the shadow table that has the id and the name of each document, with an index on the name.
func (c Collection) Docs() string { return `main.` + Quoted(string(c)+"_docs") }

// Entries has the columns id and name for all documents, and reads no index.
func (c Collection) Entries() string {
	return `(SELECT id, name FROM ` + c.Docs() + ` WHERE name NOT NULL
		UNION ALL SELECT id, CAST(` + StandIn + ` AS TEXT) FROM ` + c.Docs() + ` AS d WHERE name IS NULL)`
}

// ID is the rowid of the document, or NULL.
func (c Collection) ID() string {
	return `coalesce((SELECT id FROM ` + c.Docs() + ` WHERE name = ?1),
		(SELECT id FROM ` + c.Docs() + ` AS d WHERE id = CAST(substr(?1, 7) AS INTEGER) AND name IS NULL AND ` + StandIn + ` = ?1))`
}

// Document is a row whose column node is the document.
func (c Collection) Document() string {
	return `(SELECT node FROM ` + c.Table() + ` WHERE rowid = ` + c.ID() + `)`
}
