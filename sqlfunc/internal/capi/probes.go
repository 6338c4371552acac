package capi

// #include "binding.h"
import "C"

// SQLite has no call for the three things in this file. Each is a small
// statement that is run for a side effect.

// sixteen defines a table that is in no database, to be joined with itself.
const sixteen = "WITH k(n) AS (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9), (10), (11), (12), (13), (14), (15)) "

// A Pulse lets the application's progress handler run while a function does.
// SQLite calls that handler only after so many instructions of one statement,
// and a whole function is one instruction. The zero value is ready.
type Pulse struct {
	statement Statement
	refused   bool // by an authorizer or a limit
}

// pulseSQL takes over 10,000 instructions from one row to the next. It is one
// statement for many beats, so that a trace shows it once and its count of
// instructions grows to any interval. It needs no lock, and no recursion, which
// a read-only authorizer denies.
const pulseSQL = sixteen + `SELECT a.n, b.n, c.n FROM k AS a CROSS JOIN k AS b CROSS JOIN k AS c
CROSS JOIN k AS d CROSS JOIN k AS e CROSS JOIN k AS f WHERE d.n < 10 AND d.n + e.n + f.n = 39`

// Beat returns ErrInterrupted if the progress handler or sqlite3_interrupt asks for a stop.
func (p *Pulse) Beat(db DB) error {
	if p.refused {
		return nil
	}
	var err error
	if !p.statement.IsOpen() {
		p.statement, err = db.Prepare(pulseSQL)
	}
	if err == nil {
		_, err = p.statement.Step() // after its last row it starts again
	}
	if CodeOf(err) == Interrupted {
		return ErrInterrupted
	}
	p.refused = err != nil
	return nil
}

// Close must come before the call ends.
func (p *Pulse) Close() {
	p.statement.Close()
	p.refused = false
}

// A TableWatch tells whether a table may have changed inside the connection's own
// transaction. The zero value is closed.
//
// It keeps a cursor on one row. Before any write to the table and any rollback,
// SQLite takes the pages from all such cursors, and each must then fetch them
// again. So if reading the rowid once more fetches no page, neither has happened.
type TableWatch struct{ statement Statement }

// CanWatch reports whether SQLite counts the fetches from the database whose name,
// ended by a NUL, starts names. It does not count pages that it maps into memory.
func (db DB) CanWatch(names string) bool { return C.xpl_is_mapped(db.db, stringChars(names)) == 0 }

// Watch starts watching an ordinary table, named with its schema as in SQL, from one of its rows.
func (db DB) Watch(table string, rowid int64) (TableWatch, error) {
	statement, err := db.Prepare(sixteen + "SELECT watched._rowid_, a.n, b.n, c.n, d.n, e.n FROM " + table + ` AS watched
CROSS JOIN k AS a CROSS JOIN k AS b CROSS JOIN k AS c CROSS JOIN k AS d CROSS JOIN k AS e WHERE watched._rowid_ = ?`)
	if err != nil {
		return TableWatch{}, err
	}
	found, err := statement.StartInteger(rowid)
	if !found {
		statement.Close()
	}
	return TableWatch{statement}, err
}

// IsOpen reports whether w needs closing.
func (w *TableWatch) IsOpen() bool { return w.statement.IsOpen() }

// Quiet reports whether w is open and the table surely is as it was. If not, it
// closes w. There is a false alarm once in a million questions.
func (w *TableWatch) Quiet() (bool, error) {
	if !w.IsOpen() {
		return false, nil
	}
	step := C.xpl_step_counting_pages(w.statement.db.db, w.statement.statement)
	more, err := w.statement.stepped(step.code)
	if more && step.fetched == 0 {
		return true, nil
	}
	w.Close()
	if CodeOf(err) == Aborted { // by a rollback of the schema
		return false, nil
	}
	return false, err
}

// Close closes w if it is open.
func (w *TableWatch) Close() { w.statement.Close() }

// A TempWatch tells whether SQLite has freed its description of the TEMP
// database. It is a statement on TEMP that is never compiled again.
type TempWatch struct{ statement Statement }

// WatchTemp starts watching. The caller must call Close or Freed.
func (db DB) WatchTemp() (TempWatch, error) {
	statement, err := db.prepare("SELECT 1 FROM temp.sqlite_master WHERE 0", 1)
	if CodeOf(err) == Denied {
		// This does nothing, so no authorizer is asked about it.
		statement, err = db.prepare(`DROP VIEW IF EXISTS temp."xpathlite: no such view"`, 1)
	}
	return TempWatch{statement}, err
}

// Freed answers, and closes w.
func (w *TempWatch) Freed() (bool, error) {
	defer w.Close()
	// A statement that is compiled once gives the cause of its failure when it is reset.
	C.xpl_step(w.statement.statement)
	err := w.statement.db.check(C.xpl_reset(w.statement.statement))
	if CodeOf(err) == Schema {
		return true, nil
	}
	return false, err
}

// Close closes w if it is open.
func (w *TempWatch) Close() { w.statement.Close() }
