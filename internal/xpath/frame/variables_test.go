package frame_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
)

func TestATestOfNamesFollowsItsVariables(t *testing.T) {
	p, err := engine.Compile("count(//*[name() = $name][@n])")
	if err != nil {
		t.Fatal(err)
	}
	for _, padding := range []string{"", enginetest.Padding} {
		in := engine.Input{Doc: enginetest.Open(t, enginetest.Sample+padding), MaxString: 1 << 20}
		for name, want := range map[string]float64{"a": 3, "b": 4, "c": 2, "d": 0} {
			in.Bindings, _ = bindings.New(map[string]any{"name": name}, nil)
			if got, err := p.Number(t.Context(), &in); got != want || err != nil {
				t.Errorf("%v nodes are called %s (%v), want %v", got, name, err, want)
			}
		}
	}
}
