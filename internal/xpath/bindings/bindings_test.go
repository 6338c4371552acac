package bindings_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

func parse(t *testing.T, json string) *bindings.Bindings {
	t.Helper()
	b, err := bindings.Parse([]byte(json))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestVariablesHaveTheTypeOfTheirJSON(t *testing.T) {
	b := parse(t, `{"$s": "7", "$n": 7, "$b": true, "$none": null}`)
	if string(b.Variable("s").Text) != "7" || b.Variable("n").Number != 7 || !b.Variable("b").Boolean || b.Variable("other") != nil {
		t.Error("the values differ")
	}
	for name, want := range map[string]syntax.Type{"s": syntax.StringType, "n": syntax.NumberType, "b": syntax.BooleanType, "none": syntax.NodeSetType} {
		if got := b.Variable(name).Type; got != want {
			t.Errorf("$%s is a %v", name, got)
		}
	}
}

func TestTheKeyDependsOnJustTheNamespaces(t *testing.T) {
	key := func(json string) string {
		_, key := parse(t, json).Namespaces()
		return key
	}
	if key(`{"xmlns:a": "u", "xmlns": "v", "$x": 1}`) != key(`{"xmlns": "v", "xmlns:a": "u"}`) {
		t.Error("equal namespaces have different keys")
	}
	if key(`{"xmlns:a": "u", "xmlns:b": "v"}`) == key(`{"xmlns:a": "ub 1 v"}`) {
		t.Error("different namespaces have one key")
	}
}
