// Package driver is a database/sql driver for SQLite with the XML and XPath
// functions of package sqlfunc.
//
// Importing it registers the driver "xpathlite", which takes the data source
// names of github.com/mattn/go-sqlite3 and needs no build tag:
//
//	db, err := sql.Open("xpathlite", "file:data.db?_journal_mode=WAL")
//
// [NewConnector] gives the same with options, and [Register] adds the functions
// to a driver of your own. The connections are plain go-sqlite3 ones, so
// [sql.Conn.Raw] gives a *sqlite3.SQLiteConn, and errors are sqlite3.Error.
package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/internal/lockwait"
	"github.com/xpathlite/xpathlite/internal/transaction"
	"github.com/xpathlite/xpathlite/sqlfunc"
)

// Name is the name of the driver for sql.Open and sqlx.
const Name = "xpathlite"

func init() {
	sql.Register(Name, &sqlite3.SQLiteDriver{ConnectHook: Register})
	sqlx.BindDriver(Name, sqlx.QUESTION)
}

// Register adds the SQL functions to a connection, and lets a statement's
// context end its wait for a lock. It is for the ConnectHook of an application's
// own sqlite3.SQLiteDriver. A second call does nothing.
func Register(conn *sqlite3.SQLiteConn) error {
	if err := sqlfunc.Register(conn); err != nil {
		return err
	}
	lockwait.Watch(conn)
	return nil
}

// An Option sets up each connection of a [Connector], after the functions have
// been added. Options apply in order.
type Option func(*Connector)

// WithQueryCacheSize sets how many compiled queries each connection keeps, in
// place of [sqlfunc.DefaultQueryCacheSize]. With 0 it keeps none.
func WithQueryCacheSize(n int) Option {
	return WithConnectHook(func(conn *sqlite3.SQLiteConn) error { return sqlfunc.SetQueryCacheSize(conn, n) })
}

// WithConnectHook calls hook on each new connection. An error closes the connection.
func WithConnectHook(hook func(*sqlite3.SQLiteConn) error) Option {
	return func(c *Connector) {
		if hook != nil {
			c.hooks = append(c.hooks, hook)
		}
	}
}

// A Connector opens connections for sql.OpenDB.
type Connector struct {
	dsn   string
	hooks []func(*sqlite3.SQLiteConn) error
}

// NewConnector returns a connector to the database that dsn names.
func NewConnector(dsn string, opts ...Option) *Connector {
	c := &Connector{dsn: dsn}
	for _, opt := range opts {
		opt(c)
	}
	return c
}

// Connect opens a connection.
func (c *Connector) Connect(ctx context.Context) (driver.Conn, error) {
	return transaction.Connect(ctx, func(context.Context) (driver.Conn, error) { return c.Driver().Open(c.dsn) })
}

// Driver returns a driver whose connections have the connector's options.
func (c *Connector) Driver() driver.Driver { return &sqlite3.SQLiteDriver{ConnectHook: c.setUp} }

func (c *Connector) setUp(conn *sqlite3.SQLiteConn) error {
	if err := Register(conn); err != nil {
		return err
	}
	for _, hook := range c.hooks {
		if err := hook(conn); err != nil {
			return err
		}
	}
	return nil
}

// CacheStats describes a cache: its Hits and Misses so far, the Entries and
// Bytes that it holds, and its Limit.
type CacheStats = sqlfunc.CacheStats

// QueryCacheStats describes the cache of compiled queries of one connection.
// Its Limit counts entries.
func QueryCacheStats(conn *sql.Conn) (stats CacheStats, err error) {
	err = raw(conn, func(c *sqlite3.SQLiteConn) error {
		stats, err = sqlfunc.QueryCacheStats(c)
		return err
	})
	return stats, err
}

// SetQueryCacheSize is [WithQueryCacheSize] for a connection that is open.
func SetQueryCacheSize(conn *sql.Conn, n int) error {
	return raw(conn, func(c *sqlite3.SQLiteConn) error { return sqlfunc.SetQueryCacheSize(c, n) })
}

// SetDocumentCacheLimit sets how many bytes of the documents that xml_doc reads
// the process keeps, in place of [sqlfunc.DefaultDocumentCacheLimit].
func SetDocumentCacheLimit(bytes int64) { sqlfunc.SetDocumentCacheLimit(bytes) }

// DocumentCacheStats describes the cache of documents that all connections
// share. Its Limit counts bytes.
func DocumentCacheStats() CacheStats { return sqlfunc.DocumentCacheStats() }

func raw(conn *sql.Conn, use func(*sqlite3.SQLiteConn) error) error {
	return conn.Raw(func(inner any) error {
		c, ok := inner.(*sqlite3.SQLiteConn)
		if !ok {
			return errors.Newf("the connection is a %T, not one of go-sqlite3", inner)
		}
		return use(c)
	})
}
