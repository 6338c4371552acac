package main

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"

	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/internal/transaction"
)

// storeTables are the tables of a store of documents, which may share a database with imported ones.
var storeTables = []string{"xml_documents", "xpathlite_migrations"}

// writeTables makes tables and has fill insert their rows, all in one transaction.
func (im *importer) writeTables(ctx context.Context, path string, tables []*records.Table, fill func(insert func(*records.Table, []any) error) error) error {
	db, err := im.connect(path, createAccess)
	if err != nil {
		return err
	}
	defer db.Close()
	conn, err := transaction.Connect(ctx, db.Connx)
	if err != nil {
		return errors.Wrapf(err, "%s", path)
	}
	defer conn.Close()

	var readErr error // names what it is about
	err = transaction.Write.Run(ctx, conn, func() error {
		if err := im.makeRoom(ctx, conn, tables); err != nil {
			return err
		}
		w := tableWriter{ctx: ctx, conn: conn, pending: map[*records.Table]*pendingRows{}}
		defer w.close()
		if err := w.create(tables); err != nil {
			return err
		}
		if err := fill(w.insert); err != nil {
			if w.err != nil {
				return w.err
			}
			readErr = err
			return err
		}
		return w.finish(tables)
	})
	if readErr != nil {
		return readErr
	}
	return errors.Wrapf(err, "%s", path)
}

// makeRoom refuses names that are taken, or drops what has them.
func (im *importer) makeRoom(ctx context.Context, conn *sqlx.Conn, tables []*records.Table) error {
	for _, t := range tables {
		var kind string
		err := conn.GetContext(ctx, &kind, `SELECT CASE
				WHEN sql LIKE 'CREATE VIRTUAL %' THEN 'virtual table'
				WHEN name IN (SELECT name FROM pragma_table_list WHERE type = 'shadow') THEN 'shadow table'
				ELSE type END
			FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type != 'trigger'`, t.Name)
		switch {
		case errors.Is(err, sql.ErrNoRows):
			continue
		case err != nil:
			return err
		case kind != "table":
			return errors.WithHint(errors.Newf("the %s %s already exists", kind, t.Name), "--table NAME chooses another name")
		case !im.replace:
			return errors.WithHint(errors.Newf("the table %s already exists", t.Name), "--table NAME chooses another name, and --replace replaces it")
		}
		if err := dropWithChildren(ctx, conn, t.Name); err != nil {
			return err
		}
	}
	return nil
}

// dropWithChildren drops a table and those that an import made for its repeating parts,
// whose keys would otherwise lead to the wrong rows.
func dropWithChildren(ctx context.Context, conn *sqlx.Conn, name string) error {
	var names []string
	err := conn.SelectContext(ctx, &names, `WITH RECURSIVE family(name) AS (
		SELECT ?1 UNION
		SELECT child.name FROM family, sqlite_master AS child, pragma_foreign_key_list(child.name) AS k
		WHERE child.type = 'table' AND k."table" = family.name COLLATE NOCASE AND k."from" = ?2 AND k."to" = ?3
			AND lower(substr(child.name, 1, length(?1) + 1)) = lower(?1 || '_'))
		SELECT name FROM family`, name, records.ParentColumn, records.IDColumn)
	for i := 0; err == nil && i < len(names); i++ {
		_, err = conn.ExecContext(ctx, "DROP TABLE IF EXISTS "+sqlName(names[i]))
	}
	return err
}

// A statement inserts rows until it has this many values or bytes, which hides what it costs to run one.
const (
	statementValues = 256
	statementBytes  = 64 << 10
)

// A tableWriter inserts rows, several with each statement.
type tableWriter struct {
	ctx     context.Context
	conn    *sqlx.Conn
	pending map[*records.Table]*pendingRows
	err     error // of an insert
}

type pendingRows struct {
	one, many *sql.Stmt
	full      int // the values that many takes
	values    []any
	bytes     int
}

func (w *tableWriter) create(tables []*records.Table) error {
	for _, t := range tables {
		if _, err := w.conn.ExecContext(w.ctx, createTable(t)); err != nil {
			return err
		}
	}
	for _, t := range tables {
		rows := max(statementValues/t.Width(), 1)
		p := &pendingRows{full: rows * t.Width()}
		w.pending[t] = p
		var err error
		p.one, err = w.prepare(t, 1)
		if err == nil {
			p.many, err = w.prepare(t, rows)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *tableWriter) prepare(t *records.Table, rows int) (*sql.Stmt, error) {
	row := "(?" + strings.Repeat(",?", t.Width()-1) + ")"
	// With OR FAIL, SQLite keeps no journal for the statement. The transaction is undone anyway.
	return w.conn.PrepareContext(w.ctx, "INSERT OR FAIL INTO "+sqlName(t.Name)+" VALUES "+row+strings.Repeat(","+row, rows-1))
}

func (w *tableWriter) insert(t *records.Table, row []any) error {
	p := w.pending[t]
	p.values = append(p.values, row...)
	for _, value := range row {
		if text, ok := value.(string); ok {
			p.bytes += len(text)
		}
	}
	if len(p.values) == p.full || p.bytes >= statementBytes {
		w.err = w.flush(t)
	}
	return w.err
}

func (w *tableWriter) flush(t *records.Table) error {
	p := w.pending[t]
	statement, size := p.one, t.Width()
	if len(p.values) == p.full {
		statement, size = p.many, p.full
	}
	for start := 0; start < len(p.values); start += size {
		// A context that can be cancelled would cost a goroutine for each statement.
		if _, err := statement.Exec(p.values[start : start+size]...); err != nil {
			return errors.Wrapf(err, "table %s", t.Name)
		}
	}
	clear(p.values)
	p.values, p.bytes = p.values[:0], 0
	return w.ctx.Err()
}

// finish inserts the last rows, and indexes the keys so that a row finds its children.
func (w *tableWriter) finish(tables []*records.Table) error {
	for _, t := range tables {
		if err := w.flush(t); err != nil {
			return err
		}
		for _, key := range t.Parents {
			// No table of an import has a dot in its name, unless --table gives it.
			statement := fmt.Sprintf("CREATE INDEX %s ON %s(%s)", sqlName(t.Name+"."+key.Column), sqlName(t.Name), sqlName(key.Column))
			if _, err := w.conn.ExecContext(w.ctx, statement); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *tableWriter) close() {
	for _, p := range w.pending {
		for _, statement := range []*sql.Stmt{p.one, p.many} {
			if statement != nil {
				statement.Close()
			}
		}
	}
}
