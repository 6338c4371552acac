package records

import (
	"bytes"
	"strconv"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// A Type says how the matches of a column's path become its cell. A cell
// without a match is NULL.
type Type uint8

// The types of columns.
const (
	Text    Type = iota // the string-value of the first match
	Integer             // the same, as a number if ParseInteger takes it
	Real                // the same, as a number if ParseReal takes it
	XML                 // the first match as XML
	JSON                // all the matches, as AppendJSON writes them
)

// String returns the type as an xml_table declares it.
func (t Type) String() string { return [...]string{"TEXT", "INTEGER", "REAL", "XML", "JSON"}[t] }

// ParseInteger reads the cell of an INTEGER column: digits that fit 64 bits,
// with an optional sign and blank space around them.
func ParseInteger(text []byte) (int64, bool) {
	n, ok := splitNumber(text)
	if !ok || n.hasPoint || len(n.exponent) > 0 {
		return 0, false
	}
	value, err := strconv.ParseInt(string(n.text), 10, 64)
	return value, err == nil
}

// ParseReal reads the cell of a REAL column: a finite decimal, with an optional
// sign, an optional exponent and blank space around it.
func ParseReal(text []byte) (float64, bool) {
	n, ok := splitNumber(text)
	if !ok {
		return 0, false
	}
	value, err := strconv.ParseFloat(string(n.text), 64)
	return value, err == nil
}

// A numeral is the text of a number, taken apart.
type numeral struct {
	text            []byte // without the space around it
	whole, fraction []byte
	exponent        []byte // with its sign
	hasPoint        bool
}

func splitNumber(text []byte) (n numeral, ok bool) {
	n.text = TrimSpace(text)
	var rest []byte
	n.whole, rest = cutDigits(cutSign(n.text))
	if len(rest) > 0 && rest[0] == '.' {
		n.hasPoint = true
		n.fraction, rest = cutDigits(rest[1:])
	}
	if len(rest) > 0 && rest[0]|0x20 == 'e' {
		n.exponent = rest[1:]
		digits, after := cutDigits(cutSign(n.exponent))
		if len(digits) > 0 {
			rest = after
		}
	}
	return n, len(rest) == 0 && len(n.whole)+len(n.fraction) > 0
}

func cutSign(text []byte) []byte {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		return text[1:]
	}
	return text
}

func cutDigits(text []byte) (digits, rest []byte) {
	i := 0
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	return text[:i], text[i:]
}

// TrimSpace removes what XML calls white space from both ends.
func TrimSpace(text []byte) []byte {
	for len(text) > 0 && xmlchar.IsSpace(text[0]) {
		text = text[1:]
	}
	for len(text) > 0 && xmlchar.IsSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// Evidence is the kinds of text that a column has shown. The zero value is none.
type Evidence uint8

const (
	sawBlank        Evidence = 1 << iota
	sawInteger               // 12
	sawWideInteger           // one that a REAL would round
	sawDecimal               // 1.5, 4.0E-4, 1e-05
	sawBareExponent          // 5e74, which may as well be hexadecimal
	sawText
)

// exactDigits is how many decimal digits always survive a float64.
const exactDigits = 15

// Add takes in one value of the column.
func (e *Evidence) Add(text []byte) {
	if *e&sawText == 0 {
		*e |= classify(text)
	}
}

// classify is stricter than ParseInteger and ParseReal. It takes a text for a
// number only if the number says all that the text did: not 007, +49, 0E68, or
// more digits than the type holds.
func classify(text []byte) Evidence {
	n, ok := splitNumber(text)
	switch {
	case len(n.text) == 0:
		return sawBlank
	case !ok, n.text[0] == '+', len(n.whole) > 1 && n.whole[0] == '0', n.hasPoint && len(n.fraction) == 0:
		return sawText
	case !n.hasPoint && len(n.exponent) == 0:
		return classifyInteger(n)
	case !n.survivesReal():
		return sawText
	case n.hasPoint || len(cutSign(n.exponent)) < len(n.exponent):
		return sawDecimal
	case n.whole[0] == '0':
		return sawText
	}
	return sawBareExponent
}

func classifyInteger(n numeral) Evidence {
	if string(n.text) == "-0" {
		return sawText
	}
	if len(n.whole) <= exactDigits {
		return sawInteger
	}
	value, fits := ParseInteger(n.text)
	switch {
	case !fits:
		return sawText
	case value > 1<<53 || value < -1<<53:
		return sawWideInteger
	}
	return sawInteger
}

// survivesReal reports whether the nearest float64 prints with the same significant digits.
func (n numeral) survivesReal() bool {
	if len(n.exponent) == 0 && len(n.whole)+len(n.fraction) <= exactDigits {
		return true
	}
	const maxDigits = 17 // tell any two float64 apart
	digits := bytes.Trim(append(bytes.Clone(n.whole), n.fraction...), "0")
	value, finite := ParseReal(n.text)
	if !finite || len(digits) == 0 || len(digits) > maxDigits {
		return finite && len(digits) == 0
	}
	// A program prints either the shortest digits or the correctly rounded ones.
	for _, precision := range []int{-1, len(digits) - 1} {
		printed, _ := splitNumber(strconv.AppendFloat(nil, value, 'e', precision, 64))
		if string(printed.whole)+string(printed.fraction) == string(digits) {
			return true
		}
	}
	return false
}

// Type returns Integer or Real if that holds every value that is not blank, and otherwise Text.
func (e Evidence) Type() Type {
	switch {
	case e&sawText != 0, e&sawDecimal != 0 && e&sawWideInteger != 0:
		return Text
	case e&sawDecimal != 0:
		return Real
	case e&sawBareExponent == 0 && e&(sawInteger|sawWideInteger) != 0:
		return Integer
	}
	return Text
}

// HasBlank reports whether some value was empty or only white space.
func (e Evidence) HasBlank() bool { return e&sawBlank != 0 }
