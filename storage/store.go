// Package storage keeps named XML documents in an SQLite database, as indexes
// in the table xml_documents or in a collection, and queries them with XPath.
//
// A [Store] works on an sqlx database of the "xpathlite" driver, which this
// package registers, or inside a transaction of the caller's. SQL may read
// either kind of table, join it and insert into it.
package storage

import (
	"context"
	"database/sql"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"

	_ "github.com/xpathlite/xpathlite/driver" // the SQL functions
	"github.com/xpathlite/xpathlite/internal/indexhook"
	"github.com/xpathlite/xpathlite/migrations"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// ErrNotFound is a name that no document has. Test for it with errors.Is.
var ErrNotFound = errors.New("no such document")

// DB is an *sqlx.DB, an *sqlx.Tx or an *sqlx.Conn.
type DB interface {
	sqlx.QueryerContext
	sqlx.ExecerContext
	sqlx.PreparerContext
}

// A Store is the documents of xml_documents, or of one collection. It holds
// nothing that needs closing. One that is on an *sqlx.DB is safe for concurrent
// use. Each method waits for a lock until the busy timeout is over or its
// context is done.
type Store struct {
	db    DB
	table *table
	batch *batch // nil outside Batch
}

// Open creates or updates the schema of db, as [migrations.Apply] does, and
// returns its store.
func Open(ctx context.Context, db *sqlx.DB) (*Store, error) {
	if err := migrations.Apply(ctx, db.DB); err != nil {
		return nil, err
	}
	return New(db), nil
}

// New returns the store of a database that has the schema already. Given a
// transaction, the store works inside it and leaves the commit to the caller.
func New(db DB) *Store { return &Store{db: db, table: documentsTable} }

// Put indexes the XML in r and stores it under name, in place of any document
// of that name. After an error the earlier document is still there.
func (s *Store) Put(ctx context.Context, name string, r io.Reader, opts ...xmlindex.Option) error {
	if err := checkName(name); err != nil {
		return err
	}
	own := []xmlindex.Option{xmlindex.WithContext(ctx)}
	if s.table.collection == "" {
		own = append(own, indexhook.Paged.(xmlindex.Option))
	}
	blob, err := xmlindex.Build(r, append(own, opts...)...)
	if err != nil {
		return about(name, err)
	}
	return s.put(ctx, name, blob)
}

// PutIndex is [Store.Put] for an index that is built already. It verifies the
// index's checksums.
func (s *Store) PutIndex(ctx context.Context, name string, index []byte) error {
	if err := checkName(name); err != nil {
		return err
	}
	if _, err := xmlindex.Open(index); err != nil {
		return about(name, err)
	}
	return s.put(ctx, name, index)
}

func (s *Store) put(ctx context.Context, name string, blob []byte) error {
	_, err := s.write(ctx, s.table.put, name, blob)
	return about(name, err)
}

// Delete removes a document.
func (s *Store) Delete(ctx context.Context, name string) error {
	deleted, err := s.write(ctx, s.table.remove, name)
	if err == nil && deleted == 0 {
		err = ErrNotFound
	}
	return about(name, err)
}

// Get reads the whole index of a document into memory, for package astaeval or
// for walking by hand. [Store.Query] reads only the parts that it needs.
func (s *Store) Get(ctx context.Context, name string) (*xmlindex.Document, error) {
	var blob []byte
	err := s.read(ctx, func(s *Store) error { return s.lookUp(ctx, &blob, s.table.selectIndex, name) })
	if err != nil {
		return nil, about(name, err)
	}
	doc, err := xmlindex.Open(blob)
	return doc, about(name, err)
}

// lookUp runs a statement that selects one value of a document's row.
func (s *Store) lookUp(ctx context.Context, dest any, statement, name string) error {
	err := s.db.QueryRowxContext(ctx, statement, name).Scan(dest)
	if errors.Is(err, sql.ErrNoRows) {
		return ErrNotFound
	}
	return err
}

// Export writes a document as UTF-8 XML that parses back to the same nodes.
func (s *Store) Export(ctx context.Context, name string, w io.Writer) error {
	doc, err := s.Get(ctx, name)
	if err != nil {
		return err
	}
	return about(name, doc.WriteXML(contextWriter{ctx, w}, xmlindex.Root))
}

type contextWriter struct {
	ctx context.Context
	w   io.Writer
}

func (w contextWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.w.Write(p)
}

// An Entry describes a stored document.
type Entry struct {
	ID   int64 // the rowid, which stays when the document is replaced
	Name string
	Size int64 // of the index, in bytes; 0 in a collection, whose documents share indexes
}

// List returns the documents whose names match a pattern, in order of name. The
// pattern is that of SQLite's GLOB: * is any text, slashes too, ? is one
// character, and [a-z] is one of a set. No index is read.
func (s *Store) List(ctx context.Context, pattern string) (entries []Entry, err error) {
	err = s.read(ctx, func(s *Store) error {
		entries, err = s.list(ctx, pattern)
		return err
	})
	return entries, errors.Wrap(err, "listing the documents")
}

func (s *Store) list(ctx context.Context, pattern string) ([]Entry, error) {
	rows, err := s.db.QueryContext(ctx, `SELECT id, name, size FROM `+s.table.entries+` WHERE name GLOB ? ORDER BY name`, pattern)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var entries []Entry
	for rows.Next() {
		var e Entry
		if err := rows.Scan(&e.ID, &e.Name, &e.Size); err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	return entries, rows.Err()
}

// checkName refuses what SQLite would cut short or convert.
func checkName(name string) error {
	if name == "" || !utf8.ValidString(name) || strings.ContainsRune(name, 0) {
		return errors.Newf("%q cannot name a document: a name is UTF-8 text, not empty and without NUL", name)
	}
	return nil
}

// about puts the name of the document before an error.
func about(name string, err error) error {
	if err == nil {
		return nil
	}
	return errors.Wrapf(err, "%s", name)
}
