package values

import (
	"hash/maphash"
	"math"
	"slices"
)

// A Fingerprint stands for a member of a set, so that joining long values takes
// no memory for them. Its 128 bits are keyed at random when the process starts:
// no input can be made to collide, and chance does not.
type Fingerprint [2]uint64

var fingerprintSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

// FingerprintOf returns the fingerprint of a text.
func FingerprintOf(text []byte) Fingerprint {
	return Fingerprint{maphash.Bytes(fingerprintSeeds[0], text), maphash.Bytes(fingerprintSeeds[1], text)}
}

// FingerprintOfNumber returns the fingerprint of a number that is not NaN.
func FingerprintOfNumber(x float64) Fingerprint {
	if x == 0 { // either zero
		return Fingerprint{}
	}
	return Fingerprint{math.Float64bits(x)}
}

// A fingerprintSet allocates nothing while it is small.
type fingerprintSet struct {
	few  []Fingerprint
	many map[Fingerprint]struct{}
}

func (s *fingerprintSet) clear() { s.few, s.many = s.few[:0], nil }

func (s *fingerprintSet) add(p Fingerprint) {
	const few = 16
	if len(s.few) < few {
		s.few = append(s.few, p)
		return
	}
	if s.many == nil {
		s.many = map[Fingerprint]struct{}{}
	}
	s.many[p] = struct{}{}
}

func (s *fingerprintSet) has(p Fingerprint) bool {
	_, found := s.many[p]
	return found || slices.Contains(s.few, p)
}
