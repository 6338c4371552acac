package main

import (
	"testing"

	"github.com/cockroachdb/errors"
)

func TestBestRuns(t *testing.T) {
	runs := []workersRun{
		{Workers: 1, Keywords: 7, Load: 4, Scan: 3}, {Workers: 2, Keywords: 7, Load: 2, Scan: 1},
		{Workers: 1, Keywords: 7, Load: 5, Scan: 1}, {Workers: 2, Keywords: 7, Load: 3, Scan: 1},
	}
	if best, err := bestRuns(runs, 7); err != nil || best != [2]workersRun{runs[2], runs[1]} {
		t.Errorf("got %v, %v", best, err)
	}
	runs[3].Keywords = 14
	if _, err := bestRuns(runs, 7); !errors.Is(err, errWrongCount) {
		t.Errorf("a file counted twice: got %v", err)
	}
}
