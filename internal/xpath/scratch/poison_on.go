//go:build xpathlite_poison

package scratch

const poisoning = true
