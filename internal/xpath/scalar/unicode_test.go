package scalar

import "testing"

func TestAnswersAreThoseOfUnicode15(t *testing.T) {
	small, capital := []byte("\u0264"), []byte("\uA7CB") // a pair since Unicode 16
	if lower, upper := AppendLower(nil, capital), AppendUpper(nil, small); string(lower) != string(capital) || string(upper) != string(small) {
		t.Errorf("got %+q and %+q", lower, upper)
	}
	if LangMatches(capital, small) {
		t.Error("lang() folds them")
	}
	for _, c := range [][2]string{{string(small), "i"}, {string(small), "iq"}, {`\p{L}`, ""}, {`^ \b? \pL`, "x"}} {
		if mustCompile(t, c[0], c[1]).Match(capital, func() {}) {
			t.Errorf("%q matches", c)
		}
	}
}
