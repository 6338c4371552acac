// Package wellformed has the rules of XML for names, text and namespaces that
// reach an index without passing the parser: from JSON, and in edits.
package wellformed

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

// ErrTooDeep is an element at a depth that the parser would refuse.
var ErrTooDeep = errors.Newf("%w: element depth is over the limit of %d", xmlscan.ErrLimit, format.MaxDepth)

// XMLID is the attribute that is an ID without a DTD.
const XMLID = "xml:id"

// CheckName reports why name is not "local" or "prefix:local".
func CheckName(name string) error {
	first, second, prefixed := strings.Cut(name, ":")
	if !utf8.ValidString(name) || !isNCName(first) || prefixed && !isNCName(second) {
		return errors.Newf("%.100q is not a name that XML allows", name)
	}
	return nil
}

func isNCName(s string) bool { return s != "" && xmlchar.LeadingNCName(s) == s }

// Prefix returns the prefix of a name, or "".
func Prefix(name string) string { return name[:max(0, strings.IndexByte(name, ':'))] }

// DeclaredPrefix returns the prefix that an attribute of this name declares, if it is a declaration.
func DeclaredPrefix(name string) (prefix string, ok bool) {
	if name == "xmlns" {
		return "", true
	}
	return strings.CutPrefix(name, "xmlns:")
}

// CheckText reports the first character of text that XML 1.0 forbids.
func CheckText(text []byte) error {
	for at := 0; at < len(text); {
		if c := text[at]; c >= ' ' && c < utf8.RuneSelf {
			at++
			continue
		}
		r, size := utf8.DecodeRune(text[at:])
		switch {
		case r == utf8.RuneError && size == 1:
			return errors.Newf("character %d of the text is not UTF-8", 1+utf8.RuneCount(text[:at]))
		case !xmlchar.IsChar(r):
			return errors.Newf("character %d of the text is %U, which XML forbids", 1+utf8.RuneCount(text[:at]), r)
		}
		at += size
	}
	return nil
}

// NormalizeID returns the value that an ID attribute has once it is parsed: with single spaces, and none at its ends.
func NormalizeID(value []byte) []byte {
	return bytes.Join(bytes.FieldsFunc(value, func(r rune) bool { return r == ' ' }), []byte(" "))
}
