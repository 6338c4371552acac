package substring

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

// The text lies within a buffer that has the needle just before and after it,
// so a search that reads outside finds what is not there.
func TestIndexAgreesWithPackageBytes(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	random := func(size, letters int) []byte {
		b := make([]byte, size)
		for i := range b {
			b[i] = byte(0xfd + r.IntN(letters))
		}
		return b
	}
	for size := range 300 {
		for range 100 {
			letters := 2 + r.IntN(12)
			needle := random(r.IntN(1+r.IntN(40)), letters)
			buffer := bytes.Join([][]byte{needle, random(size, letters), needle}, nil)
			text := buffer[len(needle) : len(needle)+size]
			if r.IntN(3) == 0 {
				copy(buffer[len(needle)+r.IntN(size+1):], needle)
			}
			if got, want := Index(text, needle), bytes.Index(text, needle); got != want {
				t.Fatalf("Index(%x, %x) = %d, want %d", text, needle, got, want)
			}
		}
	}
}
