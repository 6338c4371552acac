//go:build !purego

package symtab

import "golang.org/x/sys/cpu"

// useBMI guards BMI1, BMI2 and LZCNT. Package cpu does not report LZCNT, but every
// processor with the others and AVX2 has it.
var useBMI = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// expand is expandPortable without bounds checks: the caller has also made sure
// that 8 bytes can be read at code to-1. It tests useBMI itself.
//
//go:noescape
func expand(out, table, codes []byte, from, to int) int

func advance(m *matcher, lanes *[numLanes]lane, tokens []token, text []byte, steps int) {
	if useBMI {
		advanceBMI(m, lanes, tokens, text, steps)
	} else {
		advancePortable(m, lanes, tokens, text, steps)
	}
}

// advanceBMI is advancePortable without bounds checks.
//
//go:noescape
func advanceBMI(m *matcher, lanes *[numLanes]lane, tokens []token, text []byte, steps int)
