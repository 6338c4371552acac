// Package migrations makes and updates the schema of the document store: the
// table xml_documents, with a unique name and an index in doc.
//
// The schema is the numbered SQL files in this folder. [Apply] runs those that
// a database lacks, and the sqlite3 shell's .read does the same by hand, without
// the extension. Each file records itself in the table xpathlite_migrations.
// Other tables and user_version are left alone.
package migrations

import (
	"context"
	"database/sql"
	"embed"
	"io/fs"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/transaction"
)

// Errors to test for with errors.Is.
var (
	// ErrNewerSchema is a database that a later release has migrated.
	ErrNewerSchema = errors.New("the database has a newer xpathlite schema")
	// ErrNoStore is a database without a table xml_documents that can hold documents.
	ErrNoStore = errors.New("the database has no document store")
)

// The name of each file starts with its version: 0001, 0002, and so on.
//
//go:embed *.sql
var files embed.FS

// A Queryer is a database, a connection or a transaction, of database/sql or of sqlx.
type Queryer interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// Apply runs the migrations that db lacks, in order and in one transaction. Any
// number of processes may call it at once; each waits for the others as long as
// its busy timeout and ctx allow. A database that is up to date is only read.
func Apply(ctx context.Context, db *sql.DB) error { return apply(ctx, db, files) }

// Check reports whether this release can read the documents in db. It writes nothing.
func Check(ctx context.Context, db Queryer) error {
	if pool, ok := db.(interface {
		Conn(context.Context) (*sql.Conn, error)
	}); ok {
		conn, err := transaction.Connect(ctx, pool.Conn)
		if err != nil {
			return errors.Wrap(err, "opening the database")
		}
		defer conn.Close()
		db = conn
	}
	check := func(ctx context.Context) error {
		if _, err := pending(ctx, db, files); err != nil {
			return err
		}
		return checkTable(ctx, db)
	}
	if conn, ok := db.(transaction.Conn); ok {
		return transaction.Wait(ctx, conn, check)
	}
	return check(ctx)
}

func apply(ctx context.Context, db *sql.DB, source fs.FS) error {
	conn, err := transaction.Connect(ctx, db.Conn)
	if err != nil {
		return errors.Wrap(err, "opening the database")
	}
	defer conn.Close()

	var scripts []string
	err = transaction.Wait(ctx, conn, func(ctx context.Context) (err error) {
		scripts, err = pending(ctx, conn, source)
		if err != nil || len(scripts) > 0 {
			return err
		}
		return checkTable(ctx, conn)
	})
	if err != nil || len(scripts) == 0 {
		return err
	}
	return transaction.Write.Run(ctx, conn, func() error { return migrate(ctx, conn, source) })
}

// migrate asks again what is pending: another process may have migrated while
// this one waited for the write lock.
func migrate(ctx context.Context, conn *sql.Conn, source fs.FS) error {
	scripts, err := pending(ctx, conn, source)
	if err != nil {
		return err
	}
	for _, name := range scripts {
		script, err := fs.ReadFile(source, name)
		if err == nil {
			_, err = conn.ExecContext(ctx, string(script))
		}
		if err != nil {
			return errors.Wrapf(err, "migration %s", name)
		}
	}
	return checkTable(ctx, conn)
}

// pending returns the names of the files that have not run yet, in order.
func pending(ctx context.Context, db Queryer, source fs.FS) ([]string, error) {
	names, err := fs.Glob(source, "*.sql")
	if err != nil {
		return nil, errors.WithStack(err)
	}
	var tracked bool
	var version int
	err = db.QueryRowContext(ctx, `SELECT count(*) > 0 FROM main.sqlite_master WHERE name = 'xpathlite_migrations'`).Scan(&tracked)
	if err == nil && tracked {
		err = db.QueryRowContext(ctx, `SELECT coalesce(max(version), 0) FROM main.xpathlite_migrations WHERE version > 0`).Scan(&version)
	}
	if err != nil {
		return nil, errors.Wrap(err, "reading the schema")
	}
	if version > len(names) {
		return nil, errors.Newf("%w: it is at version %d, and this release knows up to version %d; upgrade xpathlite",
			ErrNewerSchema, version, len(names))
	}
	return names[version:], nil
}

// checkTable tells the store from an application's own table of the same name.
func checkTable(ctx context.Context, db Queryer) error {
	var columns, needed int
	var unique bool
	err := db.QueryRowContext(ctx, `
		SELECT count(*), count(*) FILTER (WHERE lower(name) IN ('name', 'doc')), EXISTS (
			SELECT 1 FROM pragma_index_list('xml_documents', 'main') AS i
			WHERE i."unique" AND NOT i.partial
			  AND (SELECT lower(group_concat(name)) FROM pragma_index_info(i.name, 'main')) = 'name')
		FROM pragma_table_info('xml_documents', 'main')`).Scan(&columns, &needed, &unique)
	switch {
	case err != nil:
		return errors.Wrap(err, "reading the schema")
	case columns == 0:
		return errors.Newf("%w: there is no table xml_documents", ErrNoStore)
	case needed < 2 || !unique:
		return errors.Newf("%w: its table xml_documents lacks a unique column name, or a column doc", ErrNoStore)
	}
	return nil
}
