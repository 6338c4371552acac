//go:build !purego

package byteset

import "golang.org/x/sys/cpu"

const (
	// stretchSize is how many bytes are scanned before the density of hits is
	// judged again: enough to hide the cost of a call, few enough to follow a
	// change of density.
	stretchSize = 128 * blockSize

	// sparseHits is how many hits of a block the assembly extracts one by one,
	// without a branch. A block with more goes through bitPositions.
	sparseHits = 4

	// denseGap is the mean distance between hits below which so many blocks
	// exceed sparseHits that it is faster to treat every block as dense than to
	// mispredict which ones are.
	denseGap = 24

	// spillSize is the length of the stack buffer that takes results when dst
	// has no room for a whole block's. Two blocks' worth keeps it cheap to clear.
	spillSize = 2 * blockSize
)

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// bitPositions lists, for each 8-bit mask, the positions of its set bits.
//
//nolint:unused // The assembly reads it.
var bitPositions = func() (table [256][8]byte) {
	for mask := range table {
		n := 0
		for bit := range byte(8) {
			if mask>>bit&1 != 0 {
				table[mask][n] = bit
				n++
			}
		}
	}
	return table
}()

// index tests useAVX2 itself, so that Set.Index inlines to a single call.
//
//go:noescape
func index(s *Set, b []byte) int

// lastIndex tests useAVX2 itself, as index does.
//
//go:noescape
func lastIndex(s *Set, b []byte) int

// shortHits returns a mask with bit i set if b[i] is in s. It needs AVX2 and
// len(b) < blockSize.
//
//go:noescape
func shortHits(s *Set, b []byte) uint64

// scanBlocks writes the results for whole blocks of b to out, for as long as
// out has room for blockSize more. A block with more than limit hits takes the
// dense path; limit is at most sparseHits. It needs AVX2.
//
//go:noescape
func scanBlocks(s *Set, out []uint64, b []byte, base, limit int) (read, written int)

func appendIndexes(s *Set, dst []uint64, b []byte, base int) []uint64 {
	if !useAVX2 {
		return appendIndexesPortable(s, dst, b, base)
	}
	limit := sparseHits
	for len(b) >= blockSize {
		stretch := b[:min(len(b), stretchSize)]
		var read, written int
		if spare := dst[len(dst):cap(dst)]; len(spare) >= blockSize {
			read, written = scanBlocks(s, spare, stretch, base, limit)
			dst = dst[:len(dst)+written]
		} else {
			var spill [spillSize]uint64
			read, written = scanBlocks(s, spill[:], stretch, base, limit)
			dst = append(reserve(dst, written), spill[:written]...)
		}
		b, base = b[read:], base+read
		limit = sparseHits
		if written*denseGap > read {
			limit = -1
		}
	}
	return appendHits(dst, shortHits(s, b), base)
}
