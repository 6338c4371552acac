//go:build linux || darwin

package symtab

import (
	"math/rand/v2"
	"syscall"
	"testing"
)

// guardedPage returns 64 KB of random bytes between two pages that fault.
func guardedPage(t *testing.T, rng *rand.Rand) []byte {
	t.Helper()
	const size = 64 << 10 // a multiple of any page size
	pages, err := syscall.Mmap(-1, 0, 3*size, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(pages) })
	page := pages[size : 2*size : 2*size]
	if err := syscall.Mprotect(page, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	copy(page, noise(rng, size, 0, 256))
	return page
}

func TestTouchesNothingOutside(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	dst, table, codes := guardedPage(t, rng), guardedPage(t, rng), guardedPage(t, rng)
	clear(table[len(table)-fullTableSize:][:symbolSize]) // code 0 is intact in one full table
	head := func(page []byte, n int) []byte { return page[:n:n] }
	tail := func(page []byte, n int) []byte { return page[len(page)-n:] }
	for range 20_000 {
		to := 1 + rng.IntN(40)
		from, room, size := rng.IntN(to), rng.IntN(400), min(rng.IntN(1<<rng.IntN(18)), fullTableSize)
		for _, part := range []func([]byte, int) []byte{head, tail} {
			checkTwins(t, part(dst, room), part(table, size), part(codes, (3*to+1)/2+padding), from, to)
		}
	}
}
