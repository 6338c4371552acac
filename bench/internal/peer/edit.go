package peer

// #include <stdlib.h>
// #include "edit.h"
import "C"

import (
	"unsafe"

	"github.com/cockroachdb/errors"
)

// An Action is what an edit does to an element.
type Action int

// The actions.
const (
	Set    Action = C.PUGI_SET    // its one text node gets the value
	Insert Action = C.PUGI_INSERT // the value is XML that comes after its children
	Remove Action = C.PUGI_REMOVE
)

// PugixmlEdit loads a file, edits the first element that xpath selects, and saves the document as another file.
func PugixmlEdit(from, to string, action Action, xpath, value string) error {
	var texts []*C.char
	for _, s := range []string{from, to, xpath, value} {
		text := C.CString(s)
		defer C.free(unsafe.Pointer(text))
		texts = append(texts, text)
	}
	if message := C.pugi_edit(texts[0], texts[1], C.int(action), texts[2], texts[3]); message != nil {
		return errors.Newf("pugixml: editing %s: %s", xpath, C.GoString(message))
	}
	return nil
}
