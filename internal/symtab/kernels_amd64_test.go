//go:build !purego

package symtab

import (
	"math/rand/v2"
	"reflect"
	"testing"
)

func TestCompressMatchesPortable(t *testing.T) {
	was := useBMI
	defer func() { useBMI = was }()
	rng := rand.New(rand.NewPCG(11, 11))
	var c Compressor
	for range 100 {
		v := cut(rng, noise(rng, rng.IntN(1<<rng.IntN(18)), 120, 1+rng.IntN(16)), 1<<rng.IntN(14))
		useBMI = was
		got := compress(&c, v)
		useBMI = false
		if !reflect.DeepEqual(got, compress(&c, v)) {
			t.Fatalf("the outputs differ for %d bytes in %d values", len(v.text), len(v.ends))
		}
	}
}

func TestWithoutBMI(t *testing.T) {
	defer func(was bool) { useBMI = was }(useBMI)
	useBMI = false
	TestFormat(t)
	TestEdgeCases(t)
	TestDeterministic(t)
}
