//go:build !race

package sqlfunc_test

const racing = false
