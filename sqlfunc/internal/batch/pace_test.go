package batch

import (
	"testing"
	"time"
)

// simulate asks for one row in every stride, and counts the entries into Go and the cells that are evaluated.
func simulate(rows, stride int, cellCost time.Duration) (entries, cells int) {
	var p pace
	used, end := 0, 0
	for row := 0; row < rows; row += stride {
		if row >= end {
			size := p.next(used, row+1)
			entries, cells, used, end = entries+1, cells+size, 0, row+size
			if size > 1 {
				p.filled(size, 0, time.Duration(size)*cellCost)
			}
		}
		used++
	}
	return entries, cells
}

func TestPace(t *testing.T) {
	for name, c := range map[string]struct {
		rows, stride         int
		cellCost             time.Duration
		maxEntries, maxCells int
	}{
		"one row":             {1, 1, 50, 1, 1},
		"every row":           {100_000, 1, 50, 110, 101_024},
		"some cheap rows":     {100_000, 4, 50, 110, 101_024},
		"some expensive rows": {100_000, 4, 50 * time.Microsecond, 25_000, 25_500},
		"few rows":            {100_000, 100, 50, 1000, 1000},
	} {
		if entries, cells := simulate(c.rows, c.stride, c.cellCost); entries > c.maxEntries || cells > c.maxCells {
			t.Errorf("%s: %d entries and %d cells", name, entries, cells)
		}
	}
}
