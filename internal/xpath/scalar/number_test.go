package scalar

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var (
	nan     = math.NaN()
	inf     = math.Inf(1)
	negZero = math.Copysign(0, -1)
)

func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"0": 0, "-0": negZero, " \t12\r\n": 12, "1.": 1, "-.5": -0.5, "007.10": 7.1,
		"9007199254740993": 9007199254740992, "9007199254740993.0000001": 9007199254740994,
		"-" + strings.Repeat("9", 400): -inf, "." + strings.Repeat("0", 400) + "1": 0,
	} {
		if got := ParseNumber([]byte(text)); !same(got, want) {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
	for _, text := range []string{"", " ", "-", ".", "-.", "+1", "1e3", "1 2", "- 1", "--1", "1.2.3", "0x1", "1_0", "NaN", "Infinity", "\u00a01", "\f1"} {
		if got := ParseNumber([]byte(text)); !math.IsNaN(got) {
			t.Errorf("%q: got %v, want NaN", text, got)
		}
	}
}

func TestParseNumberRoundsCorrectly(t *testing.T) {
	r := newRand()
	for range 50_000 {
		text := randomText(r, "0123456789", 12) + "." + randomText(r, "0123456789", 12) + "7"
		want, err := strconv.ParseFloat(text, 64)
		if got := ParseNumber([]byte(text)); err != nil || got != want {
			t.Fatalf("%s: got %v, want %v (%v)", text, got, want, err)
		}
	}
}

func TestAppendNumber(t *testing.T) {
	for _, c := range []struct {
		f    float64
		want string
	}{
		{nan, "NaN"}, {inf, "Infinity"}, {-inf, "-Infinity"}, {negZero, "0"}, {-42, "-42"},
		{1.0 / 3, "0.3333333333333333"}, {1e-7, "0.0000001"}, {1e21, "1000000000000000000000"},
		{1 << 62, "4611686018427388000"},
	} {
		if got := string(AppendNumber([]byte(">"), c.f)); got != ">"+c.want {
			t.Errorf("%v: got %s, want >%s", c.f, got, c.want)
		}
	}
}

func TestNumbersReadBack(t *testing.T) {
	for seed := range 2000 {
		f := rapid.Float64().Example(seed)
		if text := AppendNumber(nil, f); ParseNumber(text) != f {
			t.Fatalf("%v prints as %s", f, text)
		}
	}
}

func TestRound(t *testing.T) {
	for _, c := range [][2]float64{
		{0.5, 1}, {2.5, 3}, {-2.5, -2}, {-2.6, -3}, {-0.5, negZero}, {-1e-300, negZero}, {negZero, negZero}, {0.2, 0},
		{0.49999999999999994, 0}, {-0.5000000000000001, -1}, {1<<52 + 1, 1<<52 + 1}, {1e300, 1e300},
		{inf, inf}, {-inf, -inf}, {nan, nan},
	} {
		if got := Round(c[0]); !same(got, c[1]) {
			t.Errorf("Round(%v) = %v, want %v", c[0], got, c[1])
		}
	}
}

func BenchmarkParseNumber(b *testing.B) {
	for _, text := range []string{"42", "1234.56", "United States"} {
		b.Run(text, func(b *testing.B) {
			s := []byte(text)
			for b.Loop() {
				ParseNumber(s)
			}
		})
	}
}
