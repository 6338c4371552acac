package unicode15

import (
	"strconv"
	"sync"
	"unicode/utf8"
)

var unprintable = sync.OnceValue(func() set {
	var printable set
	for _, c := range []class{classL, classM, classN, classP, classS} {
		printable = append(printable, readSet(c.members)...)
	}
	return printable.complement()
})

func isPrintable(r rune) bool { return !unprintable().has(r) }

// Quote is strconv.Quote, which escapes the characters that are not yet assigned.
func Quote(s string) string {
	out := []byte{'"'}
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if size > 1 && isPrintable(r) {
			out = append(out, s[:size]...)
		} else {
			escaped := strconv.QuoteToASCII(s[:size])
			out = append(out, escaped[1:len(escaped)-1]...)
		}
		s = s[size:]
	}
	return string(append(out, '"'))
}
