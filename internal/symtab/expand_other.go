//go:build !amd64 || purego

package symtab

func expand(out, table, codes []byte, from, to int) int {
	return expandPortable(out, table, codes, from, to)
}
