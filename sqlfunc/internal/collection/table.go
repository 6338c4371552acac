// Package collection stores the documents of an xml_collection in its shadow
// tables. docs/format.md has their layout.
//
// A new document goes into the tail, as an index of its own. The tail becomes a
// segment, an immutable forest, and small segments are merged into larger ones.
// A deletion marks the document as dead, and a merge leaves the dead behind.
//
// Only new indexes and a merge wait in memory to be written; see pending.go and background.go.
// Whatever else is kept there is named by a checksum of its content. So rollbacks, crashes and other
// connections are SQLite's business alone.
//
// Everything here fails through fault.Fail.
package collection

import (
	"context"
	"fmt"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/shadow"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
)

// version is that of the layout which this release writes.
const version = 1

// A Connection is what the collections of one SQLite connection share.
type Connection struct {
	DB        capi.DB
	Context   context.Context // of whichever call is running
	Documents *document.Store

	// These are not in Table because a change of the schema can leave two of
	// those for one collection.
	scanned   map[string]uint64 // the epoch of the last scan
	pendingOf map[string]*pending
}

// A Table is a connection's access to one collection.
type Table struct {
	*Connection
	// Search says that each new segment gets the substring index.
	Search bool

	schema, name string
	key          string // in the maps of Connection
	history      capi.History
	queries      [len(statements)]*capi.Query
	closed       bool

	hasVersion bool // it has been found to be one that this release reads
	latest     *snapshot
	idleScan   *Scan
	writer     writer
}

// Open connects to a collection. It reads nothing, so that a damaged one can be dropped.
func (c *Connection) Open(schema, name string, history capi.History) *Table {
	return &Table{Connection: c, schema: schema, name: name, key: strings.ToLower(schema + "\x00" + name), history: history}
}

// Close frees the statements. Nodes of the table's segments lead nowhere afterwards.
func (t *Table) Close() {
	if p := t.pendingOf[t.key]; p != nil && p.owner == t { // it was rolled back, as t outlives its transaction
		delete(t.pendingOf, t.key)
	}
	t.writer.abandonMerge()
	t.closeQueries()
	t.closed, t.latest = true, nil
}

func (t *Table) closeQueries() {
	for i, q := range t.queries {
		if q != nil {
			q.Close()
			t.queries[i] = nil
		}
	}
}

func (t *Table) shadow(suffix string) string {
	return shadow.Quoted(t.schema) + "." + shadow.Quoted(t.name+"_"+suffix)
}

// Create makes the shadow tables.
func (t *Table) Create() {
	checkName(t.name)
	for _, s := range shadow.Tables {
		t.once("CREATE TABLE " + t.shadow(s.Suffix) + "(" + s.Columns + ")")
	}
	t.once(fmt.Sprintf("INSERT INTO %s VALUES (1, %d, 0, 0, 0, 0)", t.shadow("state"), version))
}

// checkName refuses a name that a column has, since the table's name is a column too.
func checkName(name string) {
	switch strings.ToLower(name) {
	case "name", "xml", "node", "_bindings", "rowid":
		fault.Fail(errors.Newf("a collection cannot be called %s, as one of its columns is", name))
	}
}

// Drop removes the shadow tables.
func (t *Table) Drop() {
	t.Spill() // in case the statement fails
	t.closeQueries()
	t.atomically(func() {
		for _, s := range shadow.Tables {
			t.once("DROP TABLE IF EXISTS " + t.shadow(s.Suffix))
		}
	})
}

// Rename renames the shadow tables. SQLite then opens the collection anew.
func (t *Table) Rename(name string) {
	checkName(name)
	t.Sync() // at the commit, t no longer finds its tables
	t.closeQueries()
	for _, s := range shadow.Tables {
		t.once("ALTER TABLE " + t.shadow(s.Suffix) + " RENAME TO " + shadow.Quoted(name+"_"+s.Suffix))
	}
}

// hasReaders reports whether a scan or a node of this connection may still need
// a segment that has no live document left.
func (t *Table) hasReaders() bool {
	epoch, ok := t.scanned[t.key]
	return ok && epoch == t.Documents.Epoch()
}

func (t *Table) addReader() {
	if t.scanned == nil {
		t.scanned = map[string]uint64{}
	}
	t.scanned[t.key] = t.Documents.Epoch()
}

func (t *Table) poll() { fault.Poll(t.Context) }

func must(err error) {
	if err != nil {
		fault.Fail(err)
	}
}

// attempt returns the error with which body fails, if it does.
func attempt(body func()) (err error) {
	defer fault.Recover(&err)
	body()
	return nil
}

func damaged(what string, args ...any) {
	fault.Fail(errors.Newf("%w: "+what, append([]any{format.ErrCorrupt}, args...)...))
}

var errGone = &capi.Error{Code: capi.Aborted, Message: "this part of the collection is gone with a rollback or a change of the schema"}
