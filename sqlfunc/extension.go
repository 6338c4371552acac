//go:build xpathlite_extension

package sqlfunc

import (
	"unsafe"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// Load adds the functions to the sqlite3 at db, for the entry point of the
// extension, which was given the sqlite3_api_routines at api.
func Load(db, api unsafe.Pointer) error { return register(capi.Hosted(db, api)) }
