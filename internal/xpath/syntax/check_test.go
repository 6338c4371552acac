package syntax

import (
	"slices"
	"strings"
	"testing"
)

func variableType(name string) Type {
	return map[string]Type{"nodes": NodeSetType, "s": StringType, "later": Unknown}[name]
}

func TestTypeOf(t *testing.T) {
	for want, queries := range map[Type][]string{
		NodeSetType: {"a", "a|b", "(a)[1]", "id('x')", "$nodes"},
		BooleanType: {"a or b", "1 < 2", "a != b", "empty(1)"},
		NumberType:  {"1", "-a", "a mod b", "a + b", "min(a)"},
		StringType:  {"'a'", "name()", "$s"},
		Unknown:     {"$later"},
	} {
		for _, query := range queries {
			if got := TypeOf(mustParse(t, query), variableType); got != want {
				t.Errorf("%s is a %v, want %v", query, got, want)
			}
		}
	}
}

func TestCheckVariables(t *testing.T) {
	for _, form := range []string{"$V|a", "a|$V", "$V/a", "$V[1]", "a[sum($V)]", "-name($V)"} {
		for name, fits := range map[string]bool{"nodes": true, "later": true, "s": false} {
			query := strings.ReplaceAll(form, "V", name)
			err := Check(query, mustParse(t, query), variableType)
			if fits != (err == nil) || !fits && !strings.Contains(err.Error(), "$s is a string") {
				t.Errorf("%s: got %v", query, err)
			}
		}
	}
}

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
