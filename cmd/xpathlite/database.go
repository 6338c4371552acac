package main

import (
	"context"
	"database/sql"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"

	"github.com/xpathlite/xpathlite/driver"
	"github.com/xpathlite/xpathlite/internal/transaction"
	"github.com/xpathlite/xpathlite/storage"
	"github.com/xpathlite/xpathlite/xmlindex"
)

const (
	sqliteMagic = "SQLite format 3\x00"
	memoryPath  = ":memory:"
)

// A fileKind is what stands at the path that is given for a database.
type fileKind int

const (
	missingFile fileKind = iota
	emptyFile            // to SQLite, a database without tables
	databaseFile
	otherFile // XML, perhaps
)

// probe looks at a file before SQLite does, which would create a missing one and
// overwrite one of a single byte. It reads nothing from a pipe.
func probe(path string) (fileKind, error) {
	if path == "" {
		return 0, errors.New("the path of the database is empty")
	}
	info, err := os.Stat(path)
	switch {
	case path == stdinPath:
		return otherFile, nil
	case errors.Is(err, fs.ErrNotExist):
		return missingFile, nil
	case err != nil:
		return 0, err
	case info.IsDir():
		return 0, notDatabase(path + " is a folder")
	case !info.Mode().IsRegular():
		return otherFile, nil
	case info.Size() == 0:
		return emptyFile, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	head, err := io.ReadAll(io.LimitReader(f, int64(len(sqliteMagic))))
	if string(head) != sqliteMagic {
		return otherFile, err
	}
	return databaseFile, nil
}

func notDatabase(what string) error {
	return errors.WithHint(errors.Newf("%s, not an SQLite database", what), "the database comes first, and xpathlite load DB PATH... makes one from XML")
}

// An access is the parameters of a DSN. Even a reader opens the file for
// writing where it may, because after a crash it has a journal to roll back.
type access string

const (
	readAccess   access = "mode=rw&_query_only=1"
	writeAccess  access = "mode=rw"
	createAccess access = "mode=rwc"
)

// connect returns the database at path, with a single connection.
func (a *app) connect(path string, mode access) (*sqlx.DB, error) {
	dsn := memoryPath + "?"
	if path != memoryPath {
		// Only the working folder is joined on: cleaning link/../x would name another file.
		if !filepath.IsAbs(path) {
			dir, err := os.Getwd()
			if err != nil {
				return nil, err
			}
			path = dir + string(filepath.Separator) + path
		}
		uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: string(mode)}
		dsn = uri.String() + "&"
	}
	dsn += fmt.Sprintf("_busy_timeout=%d&_sync=FULL&_stmt_cache_size=16", a.wait.Milliseconds())
	db := sqlx.NewDb(sql.OpenDB(driver.NewConnector(dsn, a.watchNumbers())), driver.Name)
	db.SetMaxOpenConns(1)
	return db, nil
}

// openExisting opens a database, and never makes one.
func (a *app) openExisting(path string, mode access) (*sqlx.DB, error) {
	switch kind, err := probe(path); {
	case err != nil:
		return nil, err
	case kind == missingFile:
		return nil, errors.WithHint(errors.Newf("%s: no such file", path), "only xpathlite load makes a database")
	case kind == otherFile:
		return nil, notDatabase(path + " is another kind of file")
	}
	return a.connect(path, mode)
}

// A snapshot is a store inside one transaction.
type snapshot struct {
	*storage.Store
	conn *sqlx.Conn
	path string

	place       place
	collections []string // of the database
}

// Get spares the store its watch on the wait for a lock, which a snapshot holds already.
func (s *snapshot) Get(ctx context.Context, name string) (*xmlindex.Document, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.Store.Get(context.WithoutCancel(ctx), name)
}

type snapshotFunc func(context.Context, *snapshot) error

// read calls fn with the store at path, which it neither migrates nor writes to.
func (a *app) read(ctx context.Context, path string, fn snapshotFunc) error {
	return a.transact(ctx, path, readAccess, fn)
}

// transact calls fn with the store at path, and commits if it returns nil.
func (a *app) transact(ctx context.Context, path string, mode access, fn snapshotFunc) error {
	db, err := a.openExisting(path, mode)
	if err != nil {
		return err
	}
	defer db.Close()
	err = a.inSnapshot(ctx, db, mode, path, fn)
	if errors.Is(err, errBlank) {
		return a.inMemory(ctx, path, nil, fn)
	}
	return err
}

// inMemory calls fn with a store that holds what fill puts there, or nothing.
func (a *app) inMemory(ctx context.Context, path string, fill func(*storage.Store) error, fn snapshotFunc) error {
	db, err := a.connect(memoryPath, createAccess)
	if err != nil {
		return err
	}
	defer db.Close()
	store, err := storage.Open(ctx, db)
	if err == nil && fill != nil {
		err = store.Batch(ctx, fill)
	}
	if err != nil {
		return err
	}
	return a.inSnapshot(ctx, db, readAccess, path, fn)
}

// errBlank is a database without tables, as a first load leaves it that is killed early.
var errBlank = errors.New("the database is blank")

func (a *app) inSnapshot(ctx context.Context, db *sqlx.DB, mode access, path string, fn snapshotFunc) error {
	conn, err := db.Connx(ctx)
	if err != nil {
		return errors.Wrapf(err, "%s", path)
	}
	defer conn.Close()
	var failure error // of fn, which names what it is about
	run := func(store *storage.Store) error {
		if err := checkNotBlank(ctx, conn); err != nil {
			return err
		}
		s := &snapshot{Store: store, conn: conn, path: path}
		if err := a.enter(ctx, s, mode); err != nil {
			return err
		}
		failure = fn(ctx, s)
		return failure
	}
	if mode == readAccess {
		err = transaction.Read.Run(ctx, conn, func() error { return run(storage.New(conn)) })
	} else {
		err = storage.New(conn).Batch(ctx, run)
	}
	if failure != nil {
		return failure
	}
	return errors.Wrapf(err, "%s", path)
}

// checkNotBlank is the first read of a transaction, which waits for its lock.
func checkNotBlank(ctx context.Context, conn *sqlx.Conn) error {
	var objects int
	err := transaction.Wait(ctx, conn, func(ctx context.Context) error {
		return conn.GetContext(ctx, &objects, `SELECT count(*) FROM sqlite_master`)
	})
	switch {
	case err != nil:
		return err
	case objects == 0:
		return errBlank
	}
	return nil
}
