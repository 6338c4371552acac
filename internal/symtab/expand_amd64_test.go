//go:build !purego

package symtab

import "testing"

func TestWithoutBMI(t *testing.T) {
	defer func(was bool) { useBMI = was }(useBMI)
	useBMI = false
	TestFormat(t)
	TestEdgeCases(t)
}
