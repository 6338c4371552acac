// This file has the hints that come from how a document was read.

package hints

import (
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/xpathlite/xpathlite/internal/index"
)

// sampledText is how much of a document's text is searched for a wrong encoding.
const sampledText = 4 << 20

// ForReading returns the hints for a query with this text, which may have selected nothing.
func ForReading(d *index.Doc, query string, empty bool) (hints []string) {
	if empty && skipsTableBody(d, query) {
		hints = append(hints, "HTML puts a table's rows in `tbody`, even where the page does not write one: write `table/tbody/tr` or `table//tr`")
	}
	if garbled, meant := findGarbled(sampleText(d.Tree())); garbled != "" {
		hints = append(hints, fmt.Sprintf("the text has `%s`, which is `%s` in UTF-8 read as Latin-1: "+
			"read the document again with the encoding utf-8, or with repair", garbled, meant))
	}
	return hints
}

// skipsTableBody reports whether a query takes rows for children of their table, and the document does not.
func skipsTableBody(d *index.Doc, query string) bool {
	rows := d.AppendLabelsNamed(nil, "tr")
	if len(rows) == 0 || len(d.AppendLabelsNamed(nil, "tbody")) == 0 ||
		!regexp.MustCompile(`[^/\s]\s*/\s*tr\b`).MatchString(query) || regexp.MustCompile(`\bt(body|head|foot)\b`).MatchString(query) {
		return false
	}
	t := d.Tree()
	first := t.Next(t.LabelsWhere(func(l index.Label) bool { return slices.Contains(rows, l) }), 0, t.Len())
	return first < t.Len() && string(index.LocalPart(t.LabelName(t.Label(t.Parent(first))))) != "table"
}

func sampleText(t index.Tree) (text []byte) {
	for values := range t.StoredValues(0, t.Len()) {
		for values.More() {
			text = values.Append(text, 16<<10)
			if len(text) >= sampledText {
				return text
			}
		}
	}
	return text
}

// findGarbled returns the first characters of text that are the bytes of one
// other in UTF-8, if such runs outnumber the rest of what is not ASCII.
func findGarbled(text []byte) (garbled, meant string) {
	balance := 0
	for i := 0; i < len(text); {
		if text[i] < utf8.RuneSelf {
			i++
			continue
		}
		r, size := undoLatin1(text[i:])
		if size == 0 {
			_, size = utf8.DecodeRune(text[i:])
			balance--
		} else {
			balance++
			if garbled == "" {
				garbled, meant = string(text[i:i+size]), string(r)
			}
		}
		i += size
	}
	if balance <= 0 {
		return "", ""
	}
	return garbled, meant
}

// undoLatin1 takes the first characters of text for bytes of ISO-8859-1 or
// windows-1252. It returns the character that those are in UTF-8 and their size in text, or 0.
func undoLatin1(text []byte) (r rune, size int) {
	encoded := make([]byte, 0, utf8.UTFMax)
	for !utf8.FullRune(encoded) {
		c, n := utf8.DecodeRune(text[size:])
		b, ok := charmap.Windows1252.EncodeRune(c)
		if c <= 0xFF {
			b, ok = byte(c), true
		}
		if !ok {
			return 0, 0
		}
		encoded, size = append(encoded, b), size+n
	}
	if !utf8.Valid(encoded) {
		return 0, 0
	}
	r, _ = utf8.DecodeRune(encoded)
	return r, size
}
