package sqlfunc

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
	"github.com/xpathlite/xpathlite/xmlindex"
)

const smallerPieces = "take it in pieces with xpath_each, or store the document as records with xpathlite load --split"

// attempt runs body, and returns as an error whatever ends it.
func attempt(body func() error) (err error) {
	defer fault.Recover(&err)
	return body()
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
		code, message = capi.TooBig, message+"; store the document as one per record, with xpathlite load --split"
	case errors.Is(err, xmlindex.ErrSyntax):
		message += readingAdvice(err)
	case errors.HasType(err, (*fault.Bug)(nil)):
		code = capi.Internal
	}
	if code == 0 {
		code = capi.Failed
	}
	call.Fail(code, message)
}
