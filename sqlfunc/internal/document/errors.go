package document

import (
	"bytes"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A valueError is a value that stands for no document.
type valueError string

func (e valueError) Error() string { return string(e) }

const (
	errReplaced valueError = "the document of this handle or node is gone or has been replaced"
	errExpired  valueError = "this handle or node is gone with the statement that made it; to store one, use xml_index"
	errForged   valueError = "this handle or node is damaged, or is gone with the process that made it; to store one, use xml_index"
	errCircular valueError = "a column that xml_doc reads cannot itself depend on a handle"
)

// IsFault reports whether err is the fault of a value that was given as a
// document. A lock, a stop, a full disk and a bug of ours are not.
func IsFault(err error) bool {
	return errors.HasType(err, valueError("")) || errors.IsAny(err, xmlindex.ErrSyntax, xmlindex.ErrLimit,
		xmlindex.ErrTooLarge, xmlindex.ErrNotIndex, xmlindex.ErrVersion, xmlindex.ErrCorrupt)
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
