//go:build xpathlite_extension

package capi

// #cgo CFLAGS: -DXPL_EXTENSION
// #include "binding.h"
import "C"

import "unsafe"

// Hosted returns the connection that is loading the extension, and sends all
// later calls to the SQLite whose sqlite3_api_routines are at api.
func Hosted(db, api unsafe.Pointer) DB {
	C.xpl_use_api(api)
	return DB{(*C.sqlite3)(db)}
}
