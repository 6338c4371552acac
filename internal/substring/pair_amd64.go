//go:build !purego

package substring

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2

// indexPair returns the least i with text[i] == first and text[i+gap] == last,
// or -1. There must be at least vector such places to try.
//
//go:noescape
func indexPair(text []byte, first, last byte, gap int) int
