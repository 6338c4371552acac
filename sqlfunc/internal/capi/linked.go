//go:build !xpathlite_extension

package capi

// #include "binding.h"
import "C"

import (
	"reflect"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/mattn/go-sqlite3"
)

// DBOf returns the connection inside conn, which go-sqlite3 does not export.
func DBOf(conn *sqlite3.SQLiteConn) (DB, error) {
	if conn == nil {
		return DB{}, errors.New("the connection is nil")
	}
	field := reflect.ValueOf(conn).Elem().FieldByName("db")
	if field.Kind() != reflect.Pointer || !strings.HasSuffix(field.Type().Elem().Name(), "_sqlite3") {
		return DB{}, errors.New("this version of go-sqlite3 does not keep its sqlite3 pointer in SQLiteConn.db; use the one in xpathlite's go.mod")
	}
	if field.IsNil() {
		return DB{}, errors.New("the connection is closed")
	}
	return DB{(*C.sqlite3)(field.UnsafePointer())}, nil
}
