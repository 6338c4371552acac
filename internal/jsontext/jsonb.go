package jsontext

import (
	"bytes"
	"encoding/json"
	"math/big"

	"github.com/cockroachdb/errors"
)

// JSONB, as https://sqlite.org/jsonb.html describes it, is a header and a payload
// for each value. The low half of the header's first byte is one of these types.
// Numbers and strings keep their text, in the syntax of JSON or of JSON5.
const (
	nullType = iota
	trueType
	falseType
	integerType
	integer5Type
	floatType
	float5Type
	textType
	escapedTextType
	text5Type
	rawTextType
	arrayType
	objectType
)

// maxDepth is as deep as SQLite lets JSON nest.
const maxDepth = 1000

var errMalformed = errors.New("malformed JSONB")

// IsJSONB reports whether a blob is to be read as JSONB and not as text. A few
// are both, such as the eight bytes {"$a":1}, and those are text.
func IsJSONB(blob []byte) bool {
	kind, _, rest, ok := cut(blob)
	// No JSON text starts with a byte that would mean an object.
	return ok && len(rest) == 0 && (kind == objectType || kind < objectType && blob[0] != '{' && !json.Valid(blob))
}

// AppendJSONB appends the text of a blob for which IsJSONB holds. It leaves the
// syntax of numbers and strings for the reader of that text to check.
func AppendJSONB(dst, blob []byte) ([]byte, error) {
	dst, _, err := appendValue(dst, blob, 0)
	return dst, err
}

// cut takes the first value off data.
func cut(data []byte) (kind byte, payload, rest []byte, ok bool) {
	if len(data) == 0 {
		return 0, nil, nil, false
	}
	kind, size, data := data[0]&15, uint64(data[0]>>4), data[1:]
	if size >= 12 { // the size follows, in 1, 2, 4 or 8 bytes
		width := 1 << (size - 12)
		if len(data) < width {
			return 0, nil, nil, false
		}
		size = 0
		for _, b := range data[:width] {
			size = size<<8 | uint64(b)
		}
		data = data[width:]
	}
	if size > uint64(len(data)) {
		return 0, nil, nil, false
	}
	return kind, data[:size], data[size:], true
}

func appendValue(dst, data []byte, depth int) (text, rest []byte, err error) {
	kind, payload, rest, ok := cut(data)
	if !ok || depth > maxDepth {
		return nil, nil, errMalformed
	}
	switch kind {
	case nullType:
		dst = append(dst, "null"...)
	case trueType:
		dst = append(dst, "true"...)
	case falseType:
		dst = append(dst, "false"...)
	case integerType, floatType:
		dst = append(dst, payload...)
	case integer5Type:
		dst, err = appendHexadecimal(dst, payload)
	case float5Type:
		dst = appendFloat5(dst, payload)
	case textType, rawTextType:
		dst = append(AppendEscaped(append(dst, '"'), payload), '"')
	case escapedTextType, text5Type:
		dst = append(appendText5(append(dst, '"'), payload), '"')
	case arrayType:
		dst, err = appendMembers(append(dst, '['), payload, ",,", depth)
		dst = append(dst, ']')
	case objectType:
		dst, err = appendMembers(append(dst, '{'), payload, ":,", depth)
		dst = append(dst, '}')
	default:
		err = errMalformed
	}
	return dst, rest, err
}

// appendMembers puts the two separators between the members by turns.
func appendMembers(dst, members []byte, separators string, depth int) (_ []byte, err error) {
	for i := 0; len(members) > 0 && err == nil; i++ {
		if i > 0 {
			dst = append(dst, separators[(i-1)%2])
		}
		dst, members, err = appendValue(dst, members, depth+1)
	}
	return dst, err
}

func appendHexadecimal(dst, number []byte) ([]byte, error) {
	value, ok := new(big.Int).SetString(string(number), 0)
	switch {
	case !ok:
		return nil, errMalformed
	case value.BitLen() <= 64:
		return value.Append(dst, 10), nil
	case value.Sign() < 0:
		dst = append(dst, '-')
	}
	return append(dst, "9e999"...), nil // as SQLite's json() has it
}

// appendFloat5 supplies the digit that .5 and 5. lack.
func appendFloat5(dst, number []byte) []byte {
	isDigit := func(i int) bool { return 0 <= i && i < len(number) && '0' <= number[i] && number[i] <= '9' }
	for i, c := range number {
		if c == '.' && !isDigit(i-1) {
			dst = append(dst, '0')
		}
		dst = append(dst, c)
		if c == '.' && !isDigit(i+1) {
			dst = append(dst, '0')
		}
	}
	return dst
}

// escapes5 has what follows a backslash only in JSON5, and its meaning in JSON.
var escapes5 = [...][2]string{
	{"'", "'"}, {"v", `\u000b`}, {"0", `\u0000`}, {"x", `\u00`},
	{"\r\n", ""}, {"\r", ""}, {"\n", ""}, {"\u2028", ""}, {"\u2029", ""},
}

func appendText5(dst, text []byte) []byte {
	for {
		plain, escape, found := bytes.Cut(text, []byte{'\\'})
		dst = AppendEscaped(dst, plain)
		if !found {
			return dst
		}
		dst, text = appendEscape5(dst, escape)
	}
}

func appendEscape5(dst, escape []byte) (text, rest []byte) {
	for _, e := range escapes5 {
		if rest, ok := bytes.CutPrefix(escape, []byte(e[0])); ok {
			return append(dst, e[1]...), rest
		}
	}
	same := min(1, len(escape))
	return append(append(dst, '\\'), escape[:same]...), escape[same:]
}
