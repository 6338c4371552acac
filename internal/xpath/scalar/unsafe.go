package scalar

import (
	"strconv"
	"unsafe"
)

// parseLongDecimal converts a number that is known to be well formed, without the copy
// that string(digits) would make. ParseFloat keeps no reference to its input.
func parseLongDecimal(digits []byte) float64 {
	// The only possible error is overflow, and its value, infinity, is right.
	f, _ := strconv.ParseFloat(unsafe.String(unsafe.SliceData(digits), len(digits)), 64)
	return f
}
