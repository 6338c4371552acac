package main

// What a spreadsheet makes of CSV. Quotes do not keep it from running =1+1 or
// from turning 007 into 7 and MARCH1 into a date. A formula that is only a
// string, ="007", shows the text as it is.

import (
	"regexp"
	"strings"
	"unicode/utf16"

	"github.com/xpathlite/xpathlite/internal/records"
)

const (
	// byteOrderMark tells Excel that a file is UTF-8.
	byteOrderMark = "\uFEFF"
	// excelIntegers is the first integer with more digits than a spreadsheet keeps.
	excelIntegers = 1e15
	// excelString is the longest string in a formula, in UTF-16 units.
	excelString = 255
)

// isFormula reports whether a spreadsheet may take text for a formula.
func isFormula(text string) bool {
	text = strings.TrimLeft(text, " \t\r\n")
	if len(text) < 2 || !strings.Contains("=+-@", text[:1]) {
		return false
	}
	_, isNumber := records.ParseReal([]byte(text))
	return !isNumber
}

var (
	// numberLike is text of digits, punctuation, and the letters that numbers, dates and times have.
	numberLike = regexp.MustCompile(`(?i)^(\PL|[etz]|[ap]m?|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6})+$`)
	// constant is a boolean or an error such as #N/A.
	constant = regexp.MustCompile(`(?i)^\s*(true|false|#[a-z/0]+[!?]?)\s*$`)
)

func wouldConvert(text string) bool {
	return isFormula(text) || strings.ContainsAny(text, "0123456789") && numberLike.MatchString(text) || constant.MatchString(text)
}

// excelField returns a field that a spreadsheet shows as the text. What no
// formula can hold, and must not run as one, gets an apostrophe before it.
func excelField(text string) string {
	switch {
	case !wouldConvert(text):
	case len(utf16.Encode([]rune(text))) <= excelString && !strings.ContainsAny(text, "\r\n"):
		text = "=" + quoted(text, `"`)
	case isFormula(text):
		text = "'" + text
	}
	// In some countries a semicolon separates the fields.
	if text == "" || strings.ContainsAny(text, ",;\"\t\r\n") {
		return quoted(text, `"`)
	}
	return text
}

// formulas are the cells of some CSV that isFormula holds for.
type formulas struct {
	count, firstRow int
	firstColumn     string
}

func (f *formulas) add(row int, column string) {
	if f.count == 0 {
		f.firstRow, f.firstColumn = row, column
	}
	f.count++
}

func (a *app) warnOfFormulas(p *rowPrinter) {
	if f := p.formulas; f.count > 0 {
		a.note("warning: a spreadsheet would take %s for a formula, first in row %d of column %s; --format excel keeps text as text",
			plural(f.count, "cell"), f.firstRow, oneLine(f.firstColumn))
	}
}
