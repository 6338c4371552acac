package frame

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
)

// Warnings has the first value of each kind that evaluations took for NaN, though
// its author will have meant it to have an order. That is legal, and silently false.
type Warnings struct {
	Exponent string // such as 4.0E-4
	Date     string // such as 2024-03-01 or 12:30:00
}

// ParseNumber is number() of a string.
func (f *Frame) ParseNumber(text []byte) float64 {
	x := scalar.ParseNumber(text)
	if math.IsNaN(x) && (f.Exponents || f.Warnings != nil) {
		return f.reconsider(text)
	}
	return x
}

func (f *Frame) reconsider(text []byte) float64 {
	const longest = 40 // bytes of a value that a warning repeats
	x := scalar.ParseExponent(text)
	switch w := f.Warnings; {
	case !math.IsNaN(x) && f.Exponents:
		return x
	case w == nil || len(text) > longest:
	case !math.IsNaN(x) && w.Exponent == "":
		w.Exponent = string(scalar.AppendNormalized(nil, text))
	case w.Date == "" && scalar.IsDateOrTime(text):
		w.Date = string(scalar.AppendNormalized(nil, text))
	}
	return math.NaN()
}
