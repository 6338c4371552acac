package collection

import (
	"cmp"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// A state is the one row that vouches for all the others. Each sum is the
// exclusive or of the checksums of a table's records, so a record that is
// missing, extra or out of date shows.
type state struct {
	tailRows, tailBytes  int64
	tailSum, segmentsSum uint64
}

func (t *Table) readState() state {
	for row := range t.rows(selectState) {
		switch v := row.Column(0).Integer; {
		case v > version:
			fault.Fail(errors.Newf("%w: the collection has version %d, and this release reads up to version %d", format.ErrVersion, v, version))
		case v < 1:
			damaged("the collection has no version")
		}
		t.hasVersion = true
		return state{row.Column(1).Integer, row.Column(2).Integer, uint64(row.Column(3).Integer), uint64(row.Column(4).Integer)}
	}
	damaged("the row of %s_state is missing", t.name)
	return state{}
}

func (t *Table) requireVersion() {
	if !t.hasVersion {
		t.readState()
	}
}

// A part is a segment or a row of the tail.
type part struct {
	first, last int64 // rowids
	segment     *segment
	row         *tailRow
}

func (s *segment) part() part { return part{first: s.first, last: s.last, segment: s} }
func (r *tailRow) part() part { return part{first: r.rowid, last: r.rowid, row: r} }

// A snapshot lists what a collection holds at one moment. It never changes.
type snapshot struct {
	state
	segments []*segment // those with live documents, by id
	tail     []*tailRow
	parts    []part // both, by first rowid
	// isScattered says that a scan in order of rowid would have many segments open at once.
	isScattered bool
}

// snapshot reads only the state if nothing has changed since the last one.
func (t *Table) snapshot() *snapshot {
	t.Spill()
	now, old := t.readState(), t.latest
	if old != nil && old.state == now {
		return old
	}
	s := &snapshot{state: now}
	if old != nil && old.segmentsSum == now.segmentsSum {
		s.segments = old.segments
	} else {
		s.segments = slices.DeleteFunc(t.readSegments(now), (*segment).isRetired)
	}
	if old != nil && old.tailSum == now.tailSum {
		s.tail = old.tail
	} else {
		s.tail = t.readTail(now)
	}
	for _, segment := range s.segments {
		s.parts = append(s.parts, segment.part())
	}
	for _, row := range s.tail {
		s.parts = append(s.parts, row.part())
	}
	slices.SortFunc(s.parts, func(a, b part) int { return cmp.Compare(a.first, b.first) })
	s.isScattered = isScattered(s.parts)
	t.latest = s
	return s
}

// isScattered reports whether the ranges of too many segments have a rowid in common.
func isScattered(parts []part) bool {
	var open []*segment
	for _, p := range parts {
		if p.segment == nil {
			continue
		}
		open = slices.DeleteFunc(append(open, p.segment), func(s *segment) bool { return s.last < p.first })
		size := 0
		for _, s := range open {
			size += s.index.size
		}
		if size-p.segment.index.size > Limits.OpenBytes {
			return true
		}
	}
	return false
}
