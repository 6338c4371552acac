package scratch

import (
	"slices"
	"unsafe"
)

// A stack is the reusable slices of one type, by level. Its arena knows how many levels are in use.
type stack[T any] struct {
	buffers []*[]T
	peak    int // above the highest that was taken since trim
}

func (s *stack[T]) take(used *int) *[]T {
	for *used >= len(s.buffers) {
		s.buffers = append(s.buffers, new([]T))
	}
	buffer := s.buffers[*used]
	*used++
	s.peak = max(s.peak, *used)
	*buffer = (*buffer)[:0]
	return buffer
}

// between returns the buffers of the levels from..to-1, as far as there are any.
func (s *stack[T]) between(from, to int) []*[]T {
	return s.buffers[min(from, s.peak):min(to, s.peak)]
}

func resize[T any](buffer *[]T, n int) []T {
	*buffer = slices.Grow(*buffer, n)[:n]
	return *buffer
}

// keep looks for the buffer that holds result among from..to-1. It moves that to
// the front of them, and returns how many buffers then stay in use.
func (s *stack[T]) keep(from, to int, result []T) int {
	if len(result) == 0 {
		return from
	}
	taken, last := s.between(from, to), &result[:cap(result)][cap(result)-1]
	for i, buffer := range taken {
		if c := cap(*buffer); c > 0 && &(*buffer)[:c][c-1] == last {
			taken[0], taken[i] = taken[i], taken[0]
			return from + 1
		}
	}
	return from
}

// An idle stack keeps only so much, lest one large query hold memory for good.
const (
	keptBuffers = 64
	keptBytes   = 32 << 20
)

func (s *stack[T]) trim() {
	var element T
	for _, buffer := range s.buffers[:s.peak] {
		if cap(*buffer) > keptBytes/int(unsafe.Sizeof(element)) {
			*buffer = nil
		}
	}
	if len(s.buffers) > keptBuffers {
		s.buffers = slices.Clone(s.buffers[:keptBuffers])
	}
	s.peak = 0
}
