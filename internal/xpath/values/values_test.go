package values_test

import (
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

func TestAMatcherAgreesWithEveryPair(t *testing.T) {
	d := enginetest.Open(t, "<r><a>1</a><a>1</a><a> 2.0</a><a>x</a><a>-0</a><a>0</a></r>")
	f, _ := enginetest.Begin(t, d, "1")
	all := enginetest.Select(t, d, "//a")
	var m values.Matcher
	for op := syntax.Equal; op <= syntax.GreaterEqual; op++ {
		for from := range all {
			for to := from; to <= len(all); to++ {
				for _, n := range all {
					byNumber, byText := false, false
					for _, other := range all[from:to] {
						byNumber = byNumber || values.CompareNumbers(op, values.Number(f, n), values.Number(f, other))
						byText = byText || string(values.Whole(f, n)) == string(values.Whole(f, other)) == (op == syntax.Equal)
					}
					if m.SetNumbers(f, op, all[from:to]); m.Matches(f, n) != byNumber {
						t.Errorf("number %q %v nodes %d to %d: want %v", values.Whole(f, n), op, from, to, byNumber)
					}
					if m.SetTexts(f, op, all[from:to]); op.IsEquality() && m.Matches(f, n) != byText {
						t.Errorf("text %q %v nodes %d to %d: want %v", values.Whole(f, n), op, from, to, byText)
					}
				}
			}
		}
	}
}

func TestABatchDecidesWhatItHasRead(t *testing.T) {
	long := strings.Repeat("-", 200)
	d := enginetest.Open(t, "<r><a>ab</a><a>xa</a><a>bx</a><a>xab</a><a>ab"+long+"</a><a>"+long+"ab</a><a>a<b/>b</a></r>")
	f, _ := enginetest.Begin(t, d, "1")
	for name, c := range map[string]struct {
		test values.TextTest
		want values.Verdict
	}{
		"contains":    {values.Contains, values.Verdict{Passed: 0b0011001, Undecided: 0b1100000}},
		"starts-with": {values.StartsWith, values.Verdict{Passed: 0b0010001, Undecided: 0b1000000}},
		"ends-with":   {values.EndsWith, values.Verdict{Passed: 0b0001001, Undecided: 0b1110000}},
	} {
		if got := c.test(f, enginetest.Select(t, d, "/r/a"), 2, []byte("ab")); got != c.want {
			t.Errorf("%s: got %07b, want %07b", name, got, c.want)
		}
	}
}
