//go:build !purego

package parens

import "github.com/klauspost/cpuid/v2"

// useVectors leaves out the AMD processors before Zen 3, on which PDEP takes hundreds of cycles.
var useVectors = cpuid.CPU.Supports(cpuid.AVX2, cpuid.BMI1, cpuid.BMI2, cpuid.POPCNT) &&
	(cpuid.CPU.VendorID == cpuid.Intel || cpuid.CPU.Family >= 0x19)

// selectIn returns the position of the set bit that has k set bits between position
// skip and itself, or at least windowBits if there is none. skip is under 8, and k under 64.
//
//go:noescape
func selectIn(w *window, skip, k int) int

// fallAfter returns the position after the parenthesis at which the excess, counted from
// position skip, first gets drop below its start; or 0. skip is under 8, and drop from 1 to maxDrop.
//
//go:noescape
func fallAfter(w *window, skip, drop int) int

// fallBefore is fallAfter going backward, with positions counted from the end of the window.
//
//go:noescape
func fallBefore(w *window, skip, drop int) int

// atMost returns a bit for each entry of a group that is at most target, which is under 2¹⁶.
//
//go:noescape
func atMost(entries *group, target int) uint16

// The moves of many nodes. Each writes, for as many nodes as out has room, the answer or
// else -1, where that is not within one window. nodes and depths are as long as out.

//go:noescape
func nearDepths(out, nodes []int32, words, samples []byte)

//go:noescape
func nearEnds(out, nodes, depths []int32, words []byte)

//go:noescape
func nearParents(out, nodes, depths []int32, words []byte)
