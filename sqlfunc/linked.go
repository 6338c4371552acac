//go:build !xpathlite_extension

package sqlfunc

import (
	"database/sql/driver"

	"github.com/cockroachdb/errors"
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/internal/sqlhook"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// Register adds the functions to one connection, until it closes. A second call
// does nothing.
func Register(conn *sqlite3.SQLiteConn) error {
	db, err := capi.DBOf(conn)
	if err == nil {
		err = register(db)
	}
	return errors.Wrap(err, "registering xpathlite's functions")
}

// QueryCacheStats describes the cache of compiled queries of a connection,
// which no other goroutine may be using.
func QueryCacheStats(conn *sqlite3.SQLiteConn) (CacheStats, error) {
	c, err := connectionOf(conn)
	if err != nil {
		return CacheStats{}, err
	}
	return c.queries.stats, nil
}

// SetQueryCacheSize sets how many compiled queries a connection keeps. With 0
// it keeps none. No other goroutine may be using the connection.
func SetQueryCacheSize(conn *sqlite3.SQLiteConn, n int) error {
	if n < 0 {
		return errors.Newf("the size of the query cache must be 0 or more, not %d", n)
	}
	c, err := connectionOf(conn)
	if err != nil {
		return err
	}
	c.queries.setLimit(int64(n))
	return nil
}

func init() {
	sqlhook.WatchNumbers = func(conn driver.Conn, w *engine.Warnings) error {
		c, err := connectionOf(conn.(*sqlite3.SQLiteConn))
		if err == nil {
			c.warnings = w
		}
		return err
	}
	sqlhook.TrustIndexes = func(conn driver.Conn, trusted bool) error {
		c, err := connectionOf(conn.(*sqlite3.SQLiteConn))
		if err == nil {
			c.trustsIndexes = trusted
		}
		return err
	}
}

func connectionOf(conn *sqlite3.SQLiteConn) (*connection, error) {
	db, err := capi.DBOf(conn)
	if err != nil {
		return nil, err
	}
	c, ok := capi.HandlerOf(db).(*connection)
	if !ok {
		return nil, errors.New("xpathlite's functions are not registered with this connection")
	}
	return c, nil
}
