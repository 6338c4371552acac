//go:build !amd64 || purego

package substring

const hasVectors = false

func indexPair([]byte, byte, byte, int) int { panic("substring: no vector code") }
