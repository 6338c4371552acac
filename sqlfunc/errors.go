package sqlfunc

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/xmlindex"
)

const smallerPieces = "take it in pieces with xpath_each, or store the document as records with xpathlite load --split"

var (
	errReplaced = errors.New("the document of this handle or node is gone or has been replaced")
	errExpired  = errors.New("this handle or node is gone with the statement that made it; to store one, use xml_index")
	errForged   = errors.New("this handle or node is damaged, or is gone with the process that made it; to store one, use xml_index")
)

func fail(call capi.Call, function string, err error) {
	code, message := codeOf(err), function+": "+err.Error()
	switch {
	case code == capi.Interrupted:
		message = capi.ErrInterrupted.Error()
	case errors.Is(err, astaeval.ErrTooLong):
		if code = capi.TooBig; !strings.Contains(message, "xpath_each") {
			message += "; " + smallerPieces
		}
	case errors.Is(err, xmlindex.ErrTooLarge):
		code = capi.TooBig
	}
	call.Fail(code, message)
}

// codeOf returns the code with which SQLite caused err. It is Failed for a
// fault in the input, and another code for one such as a lock or an interrupt.
func codeOf(err error) capi.Code {
	var e *capi.Error
	if errors.As(err, &e) {
		return e.Code
	}
	return capi.Failed
}

func tooLarge(limit int) error {
	return &capi.Error{
		Code:    capi.TooBig,
		Message: fmt.Sprintf("the result is too large for SQLite's length limit of %d bytes; %s", limit, smallerPieces),
	}
}

// describeXML says what kind of fault reading v as XML ended in.
func describeXML(v capi.Value, err error) error {
	switch {
	case !errors.Is(err, xmlindex.ErrSyntax):
		return err
	case startsAsXML(v.Bytes):
		return errors.Wrap(err, "malformed XML")
	case v.Type == capi.Blob:
		return errors.Wrap(err, "the blob is neither XML nor an xpathlite index")
	case len(v.Bytes) > 0 && !bytes.ContainsAny(v.Bytes, "<\n"):
		return errors.Newf("the text is not XML: %w; for a name, use xml_doc(name) or the file's content", err)
	}
	return errors.Wrap(err, "the text is not XML")
}

// startsAsXML reports whether a < comes first, in any encoding, after a
// byte-order mark and blank space.
func startsAsXML(data []byte) bool {
	for _, c := range data {
		if bytes.IndexByte([]byte("\x00\t\n\r \xef\xbb\xbf\xfe\xff"), c) < 0 {
			return c == '<'
		}
	}
	return false
}
