package peer

// #include <stdlib.h>
// #include "pugixml.h"
import "C"

import (
	"strings"
	"time"
	"unsafe"

	"github.com/cockroachdb/errors"
)

// Cells compiles the queries, and then times n runs that copy the text of the first match of each column in each row.
func (p *Tree) Cells(rows string, columns []string, n int, digest bool) (Delivery, time.Duration, error) {
	cRows, cColumns := C.CString(rows), C.CString(strings.Join(columns, "\x00")+"\x00")
	defer C.free(unsafe.Pointer(cRows))
	defer C.free(unsafe.Pointer(cColumns))
	var withDigest C.int
	if digest {
		withDigest = 1
	}
	d := C.pugi_cells(p.document, cRows, cColumns, C.int(n), withDigest)
	if d.error != nil {
		return Delivery{}, 0, errors.Newf("pugixml: the columns of %s: %s", rows, C.GoString(d.error))
	}
	return Delivery{Rows: int(d.rows), TextBytes: int(d.text_bytes), Digest: uint64(d.digest)}, time.Duration(d.nanoseconds), nil
}

// Null adds a cell without a match, as a character that the documents do not contain.
func (t *Tally) Null() {
	if t.hash != nil {
		t.digest([]byte{1})
	}
}
