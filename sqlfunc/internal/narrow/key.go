// Package narrow finds the rows of a cursor that may meet a constraint, such as
// value = x. SQLite tests each of them again, so a row too many costs only time,
// and a row too few would be a wrong answer.
//
// SQLite does not say what affinity x has, and that decides whether '07' equals 7,
// or even '7'. Nor does it always report the right collation. So two texts are
// taken as alike if they are equal as numbers, or under any built-in collation.
package narrow

import (
	"bytes"
	"math"
	"strconv"
	"unsafe"

	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// Prefix is how much of a text is looked at.
const Prefix = 1 << 10

// tolerance covers the 15 digits with which SQLite writes a REAL, and its rounding when it reads one.
const tolerance = 1e-13

type class uint8

const (
	word     class = iota // what SQLite never takes for a number
	integer               // what it reads exactly
	fraction              // any other number
	anything              // what cannot be told from its prefix
	nothing               // NULL or a blob, which equal no cell
)

// A Key stands for a text or an operand in comparisons.
type Key struct {
	class  class
	exact  int64   // an integer, or the hash of a word
	number float64 // an integer or a real
}

// OperandKey returns the key of the other side of a constraint.
func OperandKey(v capi.Value) Key {
	switch v.Type {
	case capi.Null, capi.Blob:
		return Key{class: nothing}
	case capi.Integer:
		return Key{integer, v.Integer, float64(v.Integer)}
	}
	k := TextKey(v.Bytes)
	// A REAL such as Inf is both a number and a word. Collations and numbers may end at a NUL.
	if v.Type == capi.Real && k.class != fraction || bytes.IndexByte(v.Bytes, 0) >= 0 {
		return Key{class: anything}
	}
	return k
}

const (
	spaces  = " \t\n\v\f\r"
	numeric = "0123456789+-.eE" + spaces
)

var isNumeric = func() (set [256]bool) {
	for _, c := range []byte(numeric) {
		set[c] = true
	}
	return set
}()

// TextKey returns the key of a text, or of any start of it that has Prefix bytes.
func TextKey(text []byte) Key {
	text = text[:min(len(text), Prefix)]
	i := 0
	for i < len(text) && isNumeric[text[i]] {
		i++
	}
	if i == Prefix {
		return Key{class: anything}
	}
	if i == len(text) {
		k, ok := numberKey(bytes.Trim(text, spaces))
		if ok {
			return k
		}
	}
	var folded [64]byte
	hash := uint64(0)
	for text = bytes.TrimRight(text, " "); len(text) > 0; {
		n := copy(folded[:], text)
		for i := range folded[:n] {
			if folded[i]-'A' < 26 {
				folded[i] += 'a' - 'A'
			}
		}
		hash, text = xxh3.HashSeed(folded[:n], hash), text[n:]
	}
	return Key{class: word, exact: int64(hash)}
}

// NumberKey returns the key of a cell that is a number, or NULL for NaN.
func NumberKey(x float64) Key {
	if math.IsInf(x, 0) {
		return Key{class: anything}
	}
	var digits [32]byte
	return TextKey(strconv.AppendFloat(digits[:0], x, 'e', -1, 64))
}

func numberKey(digits []byte) (Key, bool) {
	text := unsafe.String(unsafe.SliceData(digits), len(digits))
	f, err := strconv.ParseFloat(text, 64)
	if err != nil && !math.IsInf(f, 0) {
		return Key{}, false
	}
	if !bytes.ContainsAny(digits, ".eE") {
		i, err := strconv.ParseInt(text, 10, 64)
		if err == nil {
			return Key{integer, i, f}, true
		}
	}
	// SQLite reads the largest and the least numbers with fewer digits.
	const extreme = 1e290
	if math.Abs(f) < 1/extreme {
		f = 0
	}
	return Key{class: fraction, number: max(-extreme, min(f, extreme))}, true
}

// Bounds returns the least and the greatest number that k may stand for, if it stands for one.
func (k Key) Bounds() (low, high float64, ok bool) {
	margin := math.Abs(k.number) * tolerance
	return k.number - margin, k.number + margin, k.class == integer || k.class == fraction
}

// EqualsNoNumber reports whether k surely does not.
func (k Key) EqualsNoNumber() bool { return k.class == word || k.class == nothing }

// MayEqual reports whether a text with the key cell may equal the operand k.
func (k Key) MayEqual(cell Key) bool {
	switch {
	case k.class == nothing:
		return false
	case k.class == anything || cell.class == anything:
		return true
	case k.class == cell.class && k.class != fraction:
		return k.exact == cell.exact
	}
	low, high, ok := k.Bounds()
	return ok && cell.class != word && low <= cell.number && cell.number <= high
}
