//go:build linux || darwin

package byteset

import (
	"math/rand/v2"
	"os"
	"syscall"
	"testing"
)

// A read outside the slice faults here, because it lies against an unreadable page.
func TestReadsNothingOutside(t *testing.T) {
	size := os.Getpagesize()
	pages, err := syscall.Mmap(-1, 0, 3*size, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(pages) })
	page := pages[size : 2*size]
	if err := syscall.Mprotect(page, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(6, 6))
	s := newSample(rng)
	for n := range 300 {
		for _, b := range [][]byte{page[:n], page[size-n:]} {
			for _, gap := range []int{0, 2} {
				check(t, &s.set, b, s.fill(rng, b, gap))
			}
		}
	}
}
