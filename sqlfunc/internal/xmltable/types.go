package xmltable

import (
	"bytes"
	"math"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A Type says what a column makes of its matches.
type Type uint8

// The types.
const (
	Text Type = iota
	Integer
	Real
	Numeric
	Boolean
	XML
	JSON
)

var typeNames = map[string]Type{
	"": Text, "TEXT": Text, "CLOB": Text, "CHAR": Text, "CHARACTER": Text, "CHARACTER VARYING": Text, "VARCHAR": Text,
	"NCHAR": Text, "NVARCHAR": Text, "DATE": Text, "TIME": Text, "DATETIME": Text, "TIMESTAMP": Text,
	"INTEGER": Integer, "INT": Integer, "TINYINT": Integer, "SMALLINT": Integer, "MEDIUMINT": Integer, "BIGINT": Integer,
	"REAL": Real, "FLOAT": Real, "DOUBLE": Real, "DOUBLE PRECISION": Real,
	"NUMERIC": Numeric, "DECIMAL": Numeric, "BOOLEAN": Boolean, "BOOL": Boolean, "XML": XML, "JSON": JSON,
}

// declared gives the column the affinity of its cells. It avoids names such as DATE
// and BOOLEAN, for which drivers convert a value, and may lose it.
func (t Type) declared() string {
	return [...]string{Text: "TEXT", Integer: "INTEGER", Real: "REAL", Numeric: "NUMERIC", Boolean: "INTEGER", XML: "TEXT", JSON: "TEXT"}[t]
}

// readType reads a type, which may be absent. As in SQLite, a size after it means nothing.
func readType(t *tokens) (Type, error) {
	var words []string
	for t.peek().kind == word && !t.peek().is("PATH") && !t.peek().is("DEFAULT") {
		longer := append(words, strings.ToUpper(t.peek().value))
		_, known := typeNames[strings.Join(longer, " ")]
		if !known && len(words) == 0 {
			return 0, errors.Newf("unknown type %.60q; the types are TEXT, INTEGER, REAL, NUMERIC, BOOLEAN, XML and JSON", t.peek().value)
		}
		if !known {
			break
		}
		words = longer
		t.next()
	}
	if len(words) > 0 && t.accept("(") {
		for t.peek().kind == number || t.peek().is(",") {
			t.next()
		}
		if !t.accept(")") {
			return 0, errors.New("the size of a type must be a number")
		}
	}
	return typeNames[strings.Join(words, " ")], nil
}

func (t Type) isNumber() bool { return Integer <= t && t <= Boolean }

// number returns the cell of a text that is of the type t.
func (t Type) number(text []byte) (capi.Cell, bool) {
	if t == Boolean {
		return truthOf(text)
	}
	if t != Real {
		i, ok := records.ParseInteger(text)
		if ok {
			return capi.IntegerCell(i), true
		}
	}
	f, ok := records.ParseReal(text)
	switch {
	case !ok || t == Real:
		return capi.RealCell(f), ok
	case !isExact(text, f):
		return capi.Cell{}, false
	case f == math.Trunc(f) && math.Abs(f) < 1<<53: // 3.0, 1e3
		return capi.IntegerCell(int64(f)), true
	}
	return capi.RealCell(f), t == Numeric
}

// isExact reports whether f keeps all the digits of the text that it was read from,
// and that is not a whole number too large for an INTEGER.
func isExact(text []byte, f float64) bool {
	const keptDigits = 15
	if !bytes.ContainsAny(text, ".eE") {
		return false
	}
	exponent := bytes.IndexAny(text, "eE")
	if exponent >= 0 {
		text = text[:exponent]
	}
	digits := bytes.Trim(records.TrimSpace(text), "+-0.")
	return len(digits)-bytes.Count(digits, []byte(".")) <= keptDigits && (f != 0 || len(digits) == 0)
}

// truthOf reads the booleans of XML Schema.
func truthOf(text []byte) (capi.Cell, bool) {
	switch string(records.TrimSpace(text)) {
	case "true", "1":
		return capi.IntegerCell(1), true
	case "false", "0":
		return capi.IntegerCell(0), true
	}
	return capi.Cell{}, false
}
