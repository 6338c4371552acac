package byteset

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// sample is a random set, with its members and the other values listed.
type sample struct {
	set     Set
	in, out []byte
}

func newSample(rng *rand.Rand) *sample {
	values := make([]byte, 256)
	for i, v := range rng.Perm(256) {
		values[i] = byte(v)
	}
	n := 1 + rng.IntN(255)
	s := &sample{in: values[:n], out: values[n:]}
	for _, v := range s.in {
		s.set.Add(v)
	}
	return s
}

// fill makes about one byte in gap a member, or none if gap is 0, and returns
// the members' positions.
func (s *sample) fill(rng *rand.Rand, b []byte, gap int) (hits []int) {
	for i := range b {
		from := s.out
		if gap > 0 && rng.IntN(gap) == 0 {
			from, hits = s.in, append(hits, i)
		}
		b[i] = from[rng.IntN(len(from))]
	}
	return hits
}

// check compares every scan of b, and its portable twin, with the known hits.
func check(t *testing.T, s *Set, b []byte, hits []int) {
	t.Helper()
	const base = 1<<31 - 100_000
	first, last, want := -1, -1, []uint64{7}
	if len(hits) > 0 {
		first, last = hits[0], hits[len(hits)-1]
	}
	for _, i := range hits {
		want = append(want, uint64(base+i)<<32)
	}
	if got, twin := s.Index(b), indexPortable(s, b); got != first || twin != first {
		t.Fatalf("Index of %d bytes = %d, portable %d, want %d", len(b), got, twin, first)
	}
	if got, twin := s.LastIndex(b), lastIndexPortable(s, b); got != last || twin != last {
		t.Fatalf("LastIndex of %d bytes = %d, portable %d, want %d", len(b), got, twin, last)
	}
	got, twin := s.AppendIndexes([]uint64{7}, b, base), appendIndexesPortable(s, []uint64{7}, b, base)
	if !slices.Equal(got, want) || !slices.Equal(twin, want) {
		t.Fatalf("AppendIndexes of %d bytes = %x, portable %x, want %x", len(b), got, twin, want)
	}
}

func TestEveryValue(t *testing.T) {
	all := make([]byte, 256)
	for i := range all {
		all[i] = byte(i)
	}
	check(t, new(Set), all, nil)
	for _, member := range all {
		var s Set
		s.Add(member)
		for _, v := range all {
			if s.Has(v) != (v == member) {
				t.Fatalf("{%d}.Has(%d) = %t", member, v, s.Has(v))
			}
		}
		check(t, &s, all, []int{int(member)})
	}
}

func TestEveryLengthAndAlignment(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	buf := make([]byte, 400)
	for offset := range 64 {
		s := newSample(rng)
		for n := range 270 {
			s.fill(rng, buf, 1) // a scan that strays finds a member
			b := buf[offset : offset+n]
			for _, gap := range []int{0, 1, 3, 16, 70} {
				check(t, &s.set, b, s.fill(rng, b, gap))
			}
		}
	}
}

func TestLoneHitAtEveryPosition(t *testing.T) {
	var s Set
	s.Add(200)
	for n := range 330 {
		b := make([]byte, n)
		for i := range b {
			b[i] = 200
			check(t, &s, b, []int{i})
			b[i] = 0
		}
	}
}

func TestChangingDensity(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	s := newSample(rng)
	var b []byte
	var hits []int
	for _, gap := range []int{70, 1, 0, 2, 500, 10, 24, 1, 70} {
		part := make([]byte, 20_000+rng.IntN(999))
		for _, i := range s.fill(rng, part, gap) {
			hits = append(hits, len(b)+i)
		}
		b = append(b, part...)
	}
	check(t, &s.set, b, hits)
}

func TestAppendIndexesStaysInCapacity(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	s, b := newSample(rng), make([]byte, 333)
	for _, gap := range []int{1, 2, 30} {
		hits := s.fill(rng, b, gap)
		for room := range 400 {
			buf := make([]uint64, room+80)
			got := s.set.AppendIndexes(buf[:0:room], b, 1)
			if len(got) != len(hits) || slices.Max(buf[room:]) != 0 {
				t.Fatalf("room for %d: %d results of %d, and %x past the capacity", room, len(got), len(hits), buf[room:])
			}
			if room >= len(hits) && &got[0] != &buf[0] {
				t.Fatalf("%d results moved out of room for %d", len(hits), room)
			}
		}
	}
}

func TestNothingEscapes(t *testing.T) {
	allocs := testing.AllocsPerRun(10, func() {
		var s Set
		var dst [1]uint64
		b := [100]byte{40: 9}
		s.Add(9)
		if s.Index(b[:]) != 40 || s.LastIndex(b[:]) != 40 || len(s.AppendIndexes(dst[:0], b[:], 0)) != 1 {
			t.Error("the hit was not found")
		}
	})
	if allocs != 0 {
		t.Errorf("%v allocations, want none", allocs)
	}
}

func BenchmarkIndex(b *testing.B) {
	rng := rand.New(rand.NewPCG(4, 4))
	s, buf := newSample(rng), make([]byte, 4<<20)
	for _, gap := range []int{4, 70, 200} {
		s.fill(rng, buf, gap)
		b.Run(fmt.Sprint("gap=", gap), func(b *testing.B) {
			at := 0
			for b.Loop() {
				if i := s.set.Index(buf[at:]); i >= 0 {
					at += i + 1
				} else {
					at = 0
				}
			}
		})
	}
	for _, n := range []int{1, 6, 12, 24, 48} {
		b.Run(fmt.Sprint("len=", n), func(b *testing.B) {
			for b.Loop() {
				s.set.Index(buf[:n])
			}
		})
	}
}

func BenchmarkAppendIndexes(b *testing.B) {
	rng := rand.New(rand.NewPCG(5, 5))
	s, buf := newSample(rng), make([]byte, 4<<20)
	dst := make([]uint64, 0, len(buf))
	for _, gap := range []int{2, 8, 16, 22, 28, 70, 1000} {
		b.Run(fmt.Sprint("gap=", gap), func(b *testing.B) {
			s.fill(rng, buf, gap)
			b.SetBytes(int64(len(buf)))
			for b.Loop() {
				s.set.AppendIndexes(dst, buf, 0)
			}
		})
	}
}
