//go:build !xpathlite_extension

package sqlfunc

import (
	"context"
	"database/sql/driver"

	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/sqlhook"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/collection"
)

func init() {
	sqlhook.CheckCollection = func(ctx context.Context, conn driver.Conn, name string) error {
		return readCollection(ctx, conn, name, (*collection.Table).Check)
	}
	sqlhook.VisitCollection = func(ctx context.Context, conn driver.Conn, name string, documents []string, visit func(sqlhook.Run) error) error {
		return readCollection(ctx, conn, name, func(t *collection.Table) {
			t.Visit(documents, func(d *index.Doc, roots []index.Node, names []string) {
				if err := visit(sqlhook.Run{Doc: d, Roots: roots, Names: names}); err != nil {
					fault.Fail(err)
				}
			})
		})
	}
}

func readCollection(ctx context.Context, conn driver.Conn, name string, read func(*collection.Table)) (err error) {
	db, err := capi.DBOf(conn.(*sqlite3.SQLiteConn))
	if err != nil {
		return err
	}
	t := collection.OpenToRead(ctx, db, "main", name)
	defer t.Close()
	defer fault.Recover(&err)
	read(t)
	return nil
}
