// Package scalar holds XPath's functions on numbers and strings.
//
// Strings are UTF-8 byte slices and are counted in characters. A function
// named Append... adds its result to dst, which must not overlap the other
// arguments beyond its length, and returns the longer slice. Apart from
// regular expressions, everything takes linear time, and ordinary input needs
// no allocation while dst has room.
package scalar

import (
	"bytes"
	"math"
	"strconv"
)

// exactDigits is how many decimal digits always fit a float64 exactly.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// ParseNumber is number() of a string: the float64 nearest to a decimal with
// an optional minus sign and whitespace around it, and NaN for anything else.
func ParseNumber(s []byte) float64 {
	i := skipSpace(s, 0)
	negative := i < len(s) && s[i] == '-'
	if negative {
		i++
	}
	start := i
	i, mantissa := scanDigits(s, i, 0)
	digits, decimals := i-start, 0
	if i < len(s) && s[i] == '.' {
		first := i + 1
		i, mantissa = scanDigits(s, first, mantissa)
		decimals = i - first
		digits += decimals
	}
	if digits == 0 || skipSpace(s, i) < len(s) {
		return math.NaN()
	}

	var f float64
	switch {
	case digits > exactDigits:
		f = parseLongDecimal(s[start:i])
	case decimals == 0:
		f = float64(mantissa)
	default:
		// Both operands are exact, so the quotient is correctly rounded.
		f = float64(mantissa) / powersOfTen[decimals]
	}
	if negative {
		return -f
	}
	return f
}

// ParseExponent is ParseNumber for the form with an exponent, such as -4.0E-4,
// and gives NaN for any other.
func ParseExponent(s []byte) float64 {
	start := skipSpace(s, 0)
	marker := start
	for marker < len(s) && (isDigit(s[marker]) || s[marker] == '.' || s[marker] == '-') {
		marker++
	}
	if marker == len(s) || s[marker]|0x20 != 'e' || math.IsNaN(ParseNumber(s[start:marker])) {
		return math.NaN()
	}
	first := marker + 1
	if first < len(s) && (s[first] == '+' || s[first] == '-') {
		first++
	}
	end, _ := scanDigits(s, first, 0)
	if end == first || skipSpace(s, end) < len(s) {
		return math.NaN()
	}
	return parseLongDecimal(s[start:end])
}

// IsDateOrTime reports whether s starts as a date or a time of ISO 8601 does: 2024-03 or 12:30.
func IsDateOrTime(s []byte) bool {
	start := skipSpace(s, 0)
	separator, _ := scanDigits(s, start, 0)
	if separator == len(s) {
		return false
	}
	end, _ := scanDigits(s, separator+1, 0)
	return end == separator+3 && (separator == start+4 && s[separator] == '-' || separator == start+2 && s[separator] == ':')
}

// scanDigits appends the digits from s[i] on to value, which may wrap around.
func scanDigits(s []byte, i int, value int64) (int, int64) {
	for ; i < len(s) && isDigit(s[i]); i++ {
		value = value*10 + int64(s[i]-'0')
	}
	return i, value
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// AppendNumber appends string() of a number: the fewest digits that identify
// it, without an exponent.
func AppendNumber(dst []byte, f float64) []byte {
	switch {
	case math.Abs(f) < powersOfTen[exactDigits] && f == math.Trunc(f):
		return strconv.AppendInt(dst, int64(f), 10)
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	default:
		return strconv.AppendFloat(dst, f, 'f', -1, 64)
	}
}

// Round is round(): the nearest integer, or the greater of two that are
// equally near. The result keeps the sign of f, also when it is zero.
func Round(f float64) float64 {
	// Floor(f + 0.5) would round twice, once in the sum.
	whole := math.Floor(f)
	if f-whole >= 0.5 {
		whole++
	}
	return math.Copysign(whole, f)
}

// RoundTo is Round to some decimal places, which may be negative. It rounds the
// digits that string() shows: 35.425 gives 35.43, though as a float64 it is a little less.
func RoundTo(f, places float64) float64 {
	if math.IsNaN(places) {
		return places
	}
	if f == 0 || math.IsNaN(f) || math.IsInf(f, 0) {
		return f
	}
	const beyond = 400 // the exponent of any float64
	scale := int(max(-beyond, min(Round(places), beyond)))
	var buffer [32]byte
	mantissa, power, _ := bytes.Cut(strconv.AppendFloat(buffer[:0], math.Abs(f), 'e', -1, 64), []byte("e"))
	exponent, _ := strconv.Atoi(string(power))
	digits := append(mantissa[:1], mantissa[min(2, len(mantissa)):]...)
	kept := exponent + 1 + scale
	switch {
	case kept >= len(digits):
		return f
	case kept < 0:
		return math.Copysign(0, f)
	}
	_, whole := scanDigits(digits[:kept], 0, 0)
	if rest := string(digits[kept:]); rest > "5" || rest == "5" && f > 0 {
		whole++
	}
	text := strconv.AppendInt(append(strconv.AppendInt(buffer[:0], whole, 10), 'e'), int64(-scale), 10)
	rounded, _ := strconv.ParseFloat(string(text), 64) // overflow gives infinity
	return math.Copysign(rounded, f)
}
