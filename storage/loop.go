package storage

import (
	"context"
	"database/sql"
	"slices"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
)

// A loop is one run of Query.
//
// Its results are those of a statement for each document in turn, which can
// name the document of an error, and sees what the caller has written meanwhile.
// But it starts with one scan of them all (scan.go), and goes on a document at
// a time only after an error or a write.
type loop struct {
	*Store
	plan *plan
	emit func(Result) bool

	names  []string // of the documents to visit, once they are listed
	listed bool

	at      *reader
	emitted int // of the results in the reader's document
}

// errLeft ends a loop that the caller has left.
var errLeft = errors.New("the loop was left")

// fewDocuments are not worth the planning of a scan.
const fewDocuments = 4

// run is told whether the connection is out of the caller's reach.
func (l *loop) run(ctx context.Context, ownConnection bool) error {
	var done func()
	l.at, done = l.newReader(l.listNames)
	defer done()
	l.names, l.listed = l.plan.names, l.plan.named
	if l.plan.named && len(l.names) <= fewDocuments {
		return l.visit(ctx, l.names)
	}
	s, err := l.newScan(ctx, ownConnection)
	switch {
	case err != nil:
		return errors.Wrap(err, "listing the documents")
	case s == nil:
		return l.visit(ctx, l.names)
	}
	err = s.run(ctx)
	switch {
	case err == nil, errors.Is(err, errLeft):
		return err
	case ctx.Err() != nil && l.emitted > 0:
		return about(l.at.name, ctx.Err())
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return l.resume(ctx, err, s.hasWritten(ctx))
}

// resume goes on from where a scan has stopped, and finds the document of its error.
func (l *loop) resume(ctx context.Context, stop error, hasWritten bool) error {
	if err := l.listNames(ctx); err != nil {
		return errors.Wrap(err, "listing the documents")
	}
	rest := l.names
	if l.emitted > 0 {
		rest = rest[slices.Index(rest, l.at.name)+1:]
		var err error
		switch {
		case len(rest) == len(l.names):
			rest, err = l.namesAfter(ctx, l.at.name)
		case l.at.saved != nil:
			err = l.finishSaved(ctx)
		}
		if err == nil && !errors.Is(stop, errWritten) && l.hasMore(ctx) {
			err = stop
		}
		if err != nil {
			return about(l.at.name, err)
		}
	}
	// A scan of some of a collection may have failed at a document that is not chosen.
	isExcused := hasWritten || errors.Is(stop, errWritten) || l.plan.named || l.plan.pattern != "*"
	if err := l.visit(ctx, rest); err != nil || isExcused {
		return err
	}
	return stop // of no one document, such as damage to what a collection's documents share
}

// namesAfter is for a document that is not listed, as the caller has deleted it from a collection by SQL.
func (l *loop) namesAfter(ctx context.Context, name string) (names []string, err error) {
	err = sqlx.SelectContext(ctx, l.db, &names, `SELECT name FROM `+l.table.entries+` WHERE name GLOB ? AND name > ? ORDER BY name`, l.plan.pattern, name)
	return names, err
}

// hasMore reports whether the reader's document has a result or an error after those that were emitted.
func (l *loop) hasMore(ctx context.Context) bool {
	if l.isGone(ctx, l.at.name) {
		return l.table.collection == ""
	}
	rows, err := l.db.QueryContext(ctx, l.statement(l.table.one), l.plan.arguments(l.at.name)...)
	if err != nil {
		return true
	}
	defer rows.Close()
	count := 0
	for count <= l.emitted && rows.Next() {
		count++
	}
	return count > l.emitted || rows.Err() != nil
}

func (l *loop) listNames(ctx context.Context) error {
	if l.listed {
		return nil
	}
	l.names = nil
	err := sqlx.SelectContext(ctx, l.db, &l.names, `SELECT name FROM `+l.table.entries+` WHERE name GLOB ? ORDER BY name`, l.plan.pattern)
	l.listed = err == nil
	return err
}

func (l *loop) isGone(ctx context.Context, name string) bool {
	return errors.Is(l.lookUp(ctx, new(int64), l.table.selectID, name), ErrNotFound)
}

// statement selects the results in the one document of a row.
func (l *loop) statement(row string) string {
	columns, join := l.plan.selection("d.node")
	return `SELECT ` + columns + ` FROM ` + row + ` AS d` + join
}

// visit gives each document a statement of its own.
func (l *loop) visit(ctx context.Context, names []string) error {
	prepared, err := l.db.PrepareContext(ctx, l.statement(l.table.one))
	if err != nil {
		return errors.Wrap(err, "preparing the query")
	}
	defer prepared.Close()
	for _, name := range names {
		l.moveTo(name)
		rows, err := prepared.QueryContext(ctx, l.plan.arguments(name)...)
		if err == nil {
			err = l.emitRows(rows, true)
		}
		if err == nil && l.at.saved != nil {
			err = l.finishSaved(ctx)
		}
		// A collection has no row for a missing document, where xml_doc has an error.
		mayBeGone := l.emitted == 0 && (err != nil || l.plan.named && l.table.collection != "")
		switch {
		case !mayBeGone:
		case !l.isGone(ctx, name):
			if err != nil {
				err = l.withCause(ctx, l.plan, name, err)
			}
		case l.plan.named:
			err = ErrNotFound
		default:
			continue // the loop has deleted it
		}
		if err != nil {
			return about(name, err)
		}
	}
	return nil
}

func (l *loop) moveTo(name string) {
	l.at.moveTo(name)
	l.emitted = 0
}

// finishSaved emits the rest of the results in a document whose row the caller
// has changed, from the copy that the write has saved.
func (l *loop) finishSaved(ctx context.Context) error {
	rows, err := l.db.QueryContext(ctx, l.statement(`(SELECT ?1 AS node)`)+` LIMIT -1 OFFSET ?4`, l.plan.arguments(l.at.saved, l.emitted)...)
	if err != nil {
		return err
	}
	return l.emitRows(rows, false)
}

// emitRows stops at a change to the document if that is read in place.
func (l *loop) emitRows(rows *sql.Rows, inPlace bool) error {
	defer rows.Close()
	result := Result{Document: l.at.name}
	fields := l.plan.fields(&result)
	for (!inPlace || l.at.saved == nil) && rows.Next() {
		if err := rows.Scan(fields...); err != nil {
			return err
		}
		l.emitted++
		if !l.emit(result) {
			return errLeft
		}
	}
	return rows.Err()
}
