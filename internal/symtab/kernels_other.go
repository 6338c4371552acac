//go:build !amd64 || purego

package symtab

func expand(out, table, codes []byte, from, to int) int {
	return expandPortable(out, table, codes, from, to)
}

func advance(m *matcher, lanes *[numLanes]lane, tokens []token, text []byte, steps int) {
	advancePortable(m, lanes, tokens, text, steps)
}
