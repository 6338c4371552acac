package parens

import "math/bits"

// Searches within one 64-bit word, a byte at a time through tables.

var (
	// deepestFall is how far the excess gets below its start within a byte.
	deepestFall [256]uint8
	// bitsToFall[b][d-1] is the number of bits of b after which the excess is first d below its start.
	bitsToFall [256][8]uint8
	// nthOne[b][k] is the position of the set bit of b that has k set bits below it.
	nthOne [256][8]uint8
)

func init() {
	for b := range 256 {
		excess, ones := 0, 0
		for i := range 8 {
			if b>>i&1 == 1 {
				nthOne[b][ones] = uint8(i)
				ones++
				excess++
			} else if excess--; -excess > int(deepestFall[b]) {
				deepestFall[b] = uint8(-excess)
				bitsToFall[b][-excess-1] = uint8(i + 1)
			}
		}
	}
}

// fallBy returns the number of low bits of w after which the excess is first
// drop below its start, or 0 if it never is. drop is positive.
func fallBy(w uint64, drop int) int {
	for taken := 0; taken < 64; taken += 8 {
		b := uint8(w)
		if drop <= int(deepestFall[b]) {
			return taken + int(bitsToFall[b][(drop-1)&7])
		}
		drop += 2*bits.OnesCount8(b) - 8
		w >>= 8
	}
	return 0
}

// deepest returns how far the excess gets below its start within w.
func deepest(w uint64) int {
	fall, excess := 0, 0
	for range 8 {
		b := uint8(w)
		fall = max(fall, int(deepestFall[b])-excess)
		excess += 2*bits.OnesCount8(b) - 8
		w >>= 8
	}
	return fall
}

// change returns the change in excess over w.
func change(w uint64) int { return 2*bits.OnesCount64(w) - 64 }

// dropLow discards the k low bits of w and fills up with opening parentheses,
// which no search for a fall stops at.
func dropLow(w uint64, k int) uint64 { return ^(^w >> (k & 63)) }

// mirror turns a backward search into a forward one.
func mirror(w uint64) uint64 { return ^bits.Reverse64(w) }

// selectOne returns the position of the set bit of w that has k set bits below it.
func selectOne(w uint64, k int) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	sums := w - w>>1&0x5555555555555555
	sums = sums&0x3333333333333333 + sums>>2&0x3333333333333333
	sums = (sums + sums>>4) & 0x0f0f0f0f0f0f0f0f * ones
	shift := bits.OnesCount64((uint64(k)*ones|highs-sums)&highs) * 8 & 63
	k -= int(uint8(sums << 8 >> shift))
	return shift + int(nthOne[uint8(w>>shift)][k&7])
}
