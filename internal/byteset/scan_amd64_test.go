//go:build !purego

package byteset

import "testing"

func TestWithoutAVX2(t *testing.T) {
	defer func(was bool) { useAVX2 = was }(useAVX2)
	useAVX2 = false
	TestEveryValue(t)
	TestNothingEscapes(t)
}
