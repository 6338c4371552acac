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

func TestATestOfNamesFollowsTheReadingOfNumbers(t *testing.T) {
	p, err := engine.Compile("count(/r/*[substring(name(), 2) > 5])")
	if err != nil {
		t.Fatal(err)
	}
	in := engine.Input{Doc: enginetest.Open(t, "<r><a1e3/></r>"), MaxString: 1 << 20}
	for want, b := range []*bindings.Bindings{nil, in.Bindings.WithExponents()} {
		in.Bindings = b
		if got, err := p.Number(t.Context(), &in); got != float64(want) || err != nil {
			t.Errorf("got %v (%v), want %v", got, err, want)
		}
	}
}
