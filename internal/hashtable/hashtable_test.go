package hashtable

import (
	"math"
	"strconv"
	"testing"
)

func TestFindsWhatWasAdded(t *testing.T) {
	for name, hash := range map[string]func(int) Hash{
		"spread":              func(n int) Hash { return String(strconv.Itoa(n)) },
		"one text":            func(n int) Hash { return Bytes([]byte("a")).With(uint32(n)) },
		"all zero":            func(int) Hash { return 0 },
		"around the last one": func(n int) Hash { return math.MaxUint32 - Hash(n%3) },
	} {
		var table Table[int]
		find := func(n int) int { return table.Find(hash(n), func(v int) bool { return v == n }) }
		for range 2 {
			const count = 1000
			for n := 1; n <= count; n++ {
				if find(n) != 0 {
					t.Fatalf("%s: %d is there before it was added", name, n)
				}
				table.Add(hash(n), n)
			}
			for n := 1; n <= count; n++ {
				if got := find(n); got != n || table.Len() != count {
					t.Fatalf("%s: got %d for %d, among %d", name, got, n, table.Len())
				}
			}
			table.Clear()
		}
	}
}
