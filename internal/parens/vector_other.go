//go:build !amd64 || purego

package parens

const useVectors = false

func selectIn(*window, int, int) int   { panic("no vector code") }
func fallAfter(*window, int, int) int  { panic("no vector code") }
func fallBefore(*window, int, int) int { panic("no vector code") }
func atMost(*group, int) uint16        { panic("no vector code") }

func nearDepths(_, _ []int32, _, _ []byte)  { panic("no vector code") }
func nearEnds(_, _, _ []int32, _ []byte)    { panic("no vector code") }
func nearParents(_, _, _ []int32, _ []byte) { panic("no vector code") }
