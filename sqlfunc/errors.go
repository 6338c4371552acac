package sqlfunc

import (
	"fmt"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
	"github.com/xpathlite/xpathlite/xmlindex"
)

const smallerPieces = "take it in pieces with xpath_each, or store the document as records with xpathlite load --split"

// A panicError is a panic that reached the edge of a call.
type panicError struct{ cause any }

func (e *panicError) Error() string {
	return fmt.Sprintf("internal error, which is a bug in xpathlite: %v", e.cause)
}

// attempt runs body, and returns as an error whatever ends it.
func attempt(body func() error) (err error) {
	defer func() {
		cause := recover()
		if cause != nil {
			err = &panicError{cause}
		}
	}()
	defer index.RecoverFailure(&err)
	return body()
}

// blame returns err, unless that is a panic and a document of the call turns out
// to be damaged. An index can contradict itself under valid checksums.
func (c *connection) blame(scope document.Scope, err error) error {
	if !errors.HasType(err, (*panicError)(nil)) {
		return err
	}
	damage := attempt(func() error { return c.documents.Damage(scope) })
	if document.IsFault(damage) || capi.CodeOf(damage) == capi.Interrupted {
		return damage
	}
	return err
}

// fail makes err the error of a call, with its code and any advice that SQL has.
func (c *connection) fail(call capi.Call, from caller, err error) {
	code, message := capi.CodeOf(err), from.name+": "+err.Error()
	var changed *document.SchemaChangedError
	switch {
	case code == capi.Interrupted:
		message = capi.ErrInterrupted.Error()
	case errors.As(err, &changed):
		// Inside a transaction, SQLite is ready to undo a statement that calls a
		// scalar function, but perhaps not one that only reads a table.
		if changed.Restartable && (!from.isTable || c.db.Autocommit()) {
			code = capi.Schema
		}
	case code == capi.Schema: // of an inner statement: the calling one may have given rows
		code = capi.Failed
	case errors.Is(err, astaeval.ErrTooLong), errors.HasType(err, result.TooLargeError{}):
		code, message = capi.TooBig, message+"; "+smallerPieces
	case errors.Is(err, xmlindex.ErrTooLarge):
		code = capi.TooBig
	case errors.HasType(err, (*panicError)(nil)):
		code = capi.Internal
	}
	if code == 0 {
		code = capi.Failed
	}
	call.Fail(code, message)
}
