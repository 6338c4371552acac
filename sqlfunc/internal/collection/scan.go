package collection

import (
	"cmp"
	"container/heap"
	"math"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
)

// A Selection is the rows that a scan is for.
type Selection struct {
	First, Last int64 // rowids
	Name        Name  // nil for any
	Tests       []Test
	// Ordered asks for the order of rowids, whatever memory that takes.
	Ordered   bool
	MaxString int
	Warnings  *engine.Warnings // may be nil
}

// A Scan gives the rows that a collection had when it started, a run at a time.
// A run is rows of one part that no row of another comes between.
//
// It merges the parts by rowid, and opens each only when it gets there. If their
// rowids interleave too much and no order was asked for, it takes one part after another.
type Scan struct {
	table *Table
	tester
	first, last int64
	ordered     bool
	rollbacks   uint32

	parts    []part            // that have not been reached
	required [][]byte          // the values that a document must have to pass the tests
	lacking  map[*segment]bool // one of those
	open     sources
	spare    []*source
	single   [1]part

	current   *source // of the run; it is not among the open ones
	positions []int32 // of the run
}

// sources is a heap by next rowid.
type sources []*source

func (h sources) Len() int           { return len(h) }
func (h sources) Less(i, j int) bool { return h[i].next() < h[j].next() }
func (h sources) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *sources) Push(s any)        { *h = append(*h, s.(*source)) }
func (h *sources) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// NewScan returns a scan without rows. The connection must have a holder while it is open.
func (t *Table) NewScan() *Scan {
	t.addReader()
	s := cmp.Or(t.idleScan, &Scan{table: t})
	t.idleScan = nil
	return s
}

// Free closes the scan for good, and leaves its buffers to the next.
func (s *Scan) Free() {
	s.Close()
	const kept = 2
	clear(s.spare[min(kept, len(s.spare)):])
	s.tests, s.single, s.spare = nil, [1]part{}, s.spare[:min(kept, len(s.spare))]
	s.table.idleScan = s
}

// Close lets go of all that the scan has read. It may be started again.
func (s *Scan) Close() {
	for _, open := range s.open {
		s.release(open)
	}
	if s.current != nil {
		s.release(s.current)
	}
	s.open, s.current, s.parts, s.positions = s.open[:0], nil, nil, nil
	s.required = nil
	clear(s.lacking)
}

func (s *Scan) release(done *source) {
	done.close()
	s.spare = append(s.spare, done)
}

// Start begins anew. Next gives the first run.
func (s *Scan) Start(selection Selection) {
	s.Close()
	s.tests, s.maxString, s.warnings = selection.Tests, selection.MaxString, selection.Warnings
	s.first, s.last, s.rollbacks = selection.First, selection.Last, s.table.history.Rollbacks()
	s.ordered, s.single[0] = selection.Ordered, part{}
	switch {
	case s.first > s.last:
	case selection.Name != nil:
		s.startAt(selectDocByName, selection.Name.value())
	case s.first == s.last:
		s.startAt(selectDoc, integer(s.first))
	default:
		s.startAll()
	}
}

// startAt selects at most one row, and reads nothing of the other parts.
func (s *Scan) startAt(find statement, key capi.Value) {
	p, found := s.table.find(find, key)
	if !found || p.first < s.first || p.first > s.last {
		return
	}
	s.first, s.last = p.first, p.last
	s.single[0] = p
	s.parts = s.single[:]
}

func (s *Scan) startAll() {
	t := s.table
	now := t.snapshot()
	t.writer.scanned = true
	s.parts, s.ordered = now.parts, s.ordered || !now.isScattered
	for _, test := range s.tests {
		// An error is left to the test itself, which knows its row.
		values, _ := test.Program.RequiredValues(t.Context, test.Bindings)
		s.required = append(s.required, values...)
	}
	for _, value := range s.required {
		if len(s.lacking) > 0 && len(s.lacking) >= len(now.segments)-1 { // nothing is left to gain
			break
		}
		if s.lacking == nil {
			s.lacking = map[*segment]bool{}
		}
		t.exclude(s.lacking, now.segments, value)
	}
}

// Next moves to the next run, of at most limit rows, and returns its length, which is 0
// at the end. reached is how many rows of the previous run the caller has gone through.
func (s *Scan) Next(reached, limit int) int {
	if s.current != nil {
		s.endRun(reached)
	}
	for len(s.parts) > 0 && (len(s.open) == 0 || s.ordered && s.parts[0].first <= s.open[0].next()) {
		p := s.parts[0]
		s.parts = s.parts[1:]
		if p.first <= s.last && p.last >= s.first && !s.lacking[p.segment] {
			s.reach(p)
		}
	}
	if len(s.open) == 0 {
		return 0
	}
	s.current = heap.Pop(&s.open).(*source)
	s.positions = s.current.positions[s.current.given:]
	if s.current.failure != nil {
		s.positions = s.positions[:len(s.positions)-1]
		if len(s.positions) == 0 {
			fault.Fail(s.current.failure)
		}
	}
	s.positions = s.positions[:min(limit, len(s.positions))]
	if s.ordered {
		s.cutRun()
	}
	return len(s.positions)
}

// endRun puts the run's source back. After a rollback, which may have taken
// segments away, it goes on from the next rowid with what is there now.
func (s *Scan) endRun(reached int) {
	last := s.current.rowid(s.positions[reached-1])
	if s.rollbacks != s.table.history.Rollbacks() && s.ordered {
		if last >= s.last {
			s.Close()
		} else {
			s.Start(Selection{First: last + 1, Last: s.last, Tests: s.tests, Ordered: true, MaxString: s.maxString, Warnings: s.warnings})
		}
		return
	}
	s.current.given += reached
	if s.current.given < len(s.current.positions) {
		heap.Push(&s.open, s.current)
	} else {
		s.release(s.current)
	}
	s.current, s.positions = nil, nil
}

// reach opens a part, and keeps it open if it has rows to give.
func (s *Scan) reach(p part) {
	s.table.poll()
	if len(s.spare) == 0 {
		s.spare = append(s.spare, new(source))
	}
	reached := s.spare[len(s.spare)-1]
	s.spare = s.spare[:len(s.spare)-1]
	reached.table, reached.part = s.table, p
	s.current = reached // so that Close finds it after a failure
	reached.list(s.first, s.last, s.required)
	if p == s.single[0] && p.segment != nil {
		reached.roster.positionOf(p.first)
	}
	s.filter(reached)
	s.current = nil
	if len(reached.positions) == 0 {
		s.release(reached)
	} else {
		heap.Push(&s.open, reached)
	}
}

// cutRun ends the run before the first rowid that another part may have.
func (s *Scan) cutRun() {
	bound := int64(math.MaxInt64)
	if len(s.open) > 0 {
		bound = s.open[0].next()
	}
	if len(s.parts) > 0 {
		bound = min(bound, s.parts[0].first)
	}
	if s.current.last < bound {
		return
	}
	count := 1
	for count < len(s.positions) && s.current.rowid(s.positions[count]) < bound {
		count++
	}
	s.positions = s.positions[:count]
}

// Rowids fills dst with the rowids of the run.
func (s *Scan) Rowids(dst []int64) {
	if len(s.positions) > 1 && s.current.roster.rowids[0] == 0 { // there are no gaps
		first := s.current.segment.first
		for i, position := range s.positions {
			dst[i] = first + int64(position)
		}
		return
	}
	for i, position := range s.positions {
		dst[i] = s.current.rowid(position)
	}
}

// AppendName appends the name of a row of the run, and reports false for NULL.
func (s *Scan) AppendName(dst []byte, row int) ([]byte, bool) {
	if r := s.current.row; r != nil {
		return append(dst, r.name...), r.name != nil
	}
	prefix, rest := s.current.roster.name(int(s.positions[row]))
	return append(append(dst, prefix...), rest...), prefix != nil
}

// Pin pins and returns the index of the run, and appends the root of each of its documents.
func (s *Scan) Pin(p *document.Pin, roots []index.Node) (*index.Doc, []index.Node) {
	roots = s.current.appendRoots(roots, s.positions)
	if s.current.row == nil {
		p.MoveToSegment(s.current.index)
	} else {
		_, err := p.MoveToIndex(s.current.row.blob)
		must(err)
	}
	return s.current.doc(), roots
}
