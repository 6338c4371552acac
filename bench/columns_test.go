package main

import (
	"io"
	"testing"
)

func TestColumnsAgreeWithPugixml(t *testing.T) {
	s := quickSession(t, io.Discard)
	for _, r := range must(s.raceRecords(s.auctions, auctionRecords)) {
		if r.want.Rows == 0 || r.want.TextBytes == 0 {
			t.Errorf("%s has no cells", r.name)
		}
	}
}
