package syntax

import (
	"slices"
	"strings"
	"testing"
)

func TestWalk(t *testing.T) {
	var got []string
	Walk(mustParse(t, "$a[$b]/x[$c][not($hidden)]/y[-$d] = concat($e, $f)"), func(e Expr) bool {
		if v, ok := e.(*Variable); ok {
			got = append(got, v.Name)
		}
		call, ok := e.(*Call)
		return !ok || call.Name != "not"
	})
	if want := strings.Fields("a b c d e f"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestReverse(t *testing.T) {
	reverse := strings.Fields("parent ancestor ancestor-or-self preceding preceding-sibling")
	for axis := range Axis(len(axisNames)) {
		if axis.Reverse() != slices.Contains(reverse, axis.String()) {
			t.Errorf("%v: Reverse is %v", axis, axis.Reverse())
		}
	}
}
