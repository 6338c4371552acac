package scalar

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
	"golang.org/x/text/unicode/norm"

	"github.com/xpathlite/xpathlite/internal/unicode15"
)

// A Form is a normal form of Unicode. The zero value leaves text as it is.
type Form struct {
	form    norm.Form
	changes bool
}

var forms = map[string]Form{"": {}, "NFC": {norm.NFC, true}, "NFD": {norm.NFD, true}, "NFKC": {norm.NFKC, true}, "NFKD": {norm.NFKD, true}}

// NormalForm returns the form with a name, in any case.
func NormalForm(name string) (Form, error) {
	form, ok := forms[strings.ToUpper(strings.Trim(name, " \t\r\n"))]
	if !ok {
		return form, errors.Newf("unknown form `%.40s`; the forms are NFC, NFD, NFKC and NFKD", strings.Clone(name))
	}
	return form, nil
}

// Append appends normalize-unicode() of s. During a long text it calls progress with the size so far.
//
// It leaves the characters that Unicode 15.0 lacks as they are. No later version changes the forms of the others.
func (f Form) Append(dst, s []byte, progress func(size int)) []byte {
	if !f.changes {
		return append(dst, s...)
	}
	const piece = 64 << 10
	for start := len(dst); len(s) > 0; {
		end := len(s)
		if end > piece {
			progress(len(dst) - start)
			end = piece
			for end < len(s) && !utf8.RuneStart(s[end]) {
				end++
			}
			if next := f.form.FirstBoundary(s[end:]); next >= 0 {
				end += next
			} else {
				end = len(s)
			}
		}
		dst, s = f.appendPiece(dst, s[:end]), s[end:]
	}
	return dst
}

func (f Form) appendPiece(dst, s []byte) []byte {
	for {
		later := bytes.IndexFunc(s, unicode15.IsUnassigned)
		if later < 0 {
			return append(dst, f.form.Bytes(s)...)
		}
		_, size := utf8.DecodeRune(s[later:])
		dst, s = append(append(dst, f.form.Bytes(s[:later])...), s[later:later+size]...), s[later+size:]
	}
}
