package collection

import (
	"math"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
)

// A Test is a query that must be true of a document.
type Test struct {
	Program  *engine.Program
	Bindings *bindings.Bindings
}

// A source is a part that a scan has reached, with the rows that it still has to give.
type source struct {
	part
	table  *Table
	roster *roster
	index  *document.Segment // nil until it is needed

	positions []int32 // ascending
	given     int     // how many of those
	// failure is the error of a test at the last position, which is then no row.
	failure error
}

func (s *source) close() {
	if s.roster != nil {
		s.roster.close()
	}
	s.index.Close()
	*s = source{positions: s.positions[:0]}
}

func (s *source) doc() *index.Doc {
	if s.row != nil {
		return s.row.open()
	}
	if s.index == nil {
		s.index = s.table.openContainer(s.segment, s.segment.index, 0)
	}
	d, err := s.index.Doc()
	s.segment.must(err)
	s.segment.requireIndex(d)
	return d
}

func (s *source) rowid(position int32) int64 {
	if s.row != nil {
		return s.row.rowid
	}
	return s.roster.rowid(int(position))
}

// next returns the rowid of the first row that has not been given.
func (s *source) next() int64 { return s.rowid(s.positions[s.given]) }

// list finds the live documents with the rowids first..last. It may leave out
// those that lack a required value.
func (s *source) list(first, last int64, required [][]byte) {
	if s.row != nil {
		s.positions = append(s.positions, 0)
		return
	}
	s.roster = s.table.openRoster(s.segment)
	from, to := s.roster.search(first), s.segment.documents
	if last < s.segment.last && last < math.MaxInt64 {
		to = s.roster.search(last + 1)
	}
	if to-from > 1 && len(required) > 0 && s.listHaving(required, from, to) {
		return
	}
	positions := slices.Grow(s.positions, max(0, to-from))[:max(0, to-from)]
	for i := range positions {
		positions[i] = int32(from + i)
	}
	if s.segment.live < s.segment.documents {
		positions = slices.DeleteFunc(positions, func(position int32) bool { return s.segment.isDead(int(position)) })
	}
	s.positions = positions
}

// rareValue is the longest bucket of the look-up, in bytes, for which going
// through it beats giving every document to the query: about three times the usual.
const rareValue = 768

// listHaving lists the live documents among from..to-1 that have the rarest of some
// values. It reports false if that is not rare.
func (s *source) listHaving(values [][]byte, from, to int) (listed bool) {
	d := s.doc()
	s.table.reading(d, func() {
		labels := d.LabelsWhere(func(l index.Label) bool {
			kind := d.LabelKind(l)
			return kind == index.Element || kind == index.Attribute || kind == index.Text
		})
		if !d.CanLookUp(labels, values[0]) {
			return
		}
		rarest := slices.MinFunc(values, func(a, b []byte) int { return d.LookUpCost(a) - d.LookUpCost(b) })
		if d.LookUpCost(rarest) > rareValue {
			return
		}
		for _, n := range d.AppendWithValue(nil, labels, rarest, new([]byte), s.table.poll) {
			if position := d.DocumentNumber(n.Pre()); from <= position && position < to && !s.segment.isDead(position) {
				s.positions = append(s.positions, int32(position))
			}
		}
		slices.Sort(s.positions)
		s.positions, listed = slices.Compact(s.positions), true
	})
	return listed
}

// appendRoots appends the roots of the documents at some positions.
func (s *source) appendRoots(dst []index.Node, positions []int32) []index.Node {
	d, start := s.doc(), len(dst)
	s.table.reading(d, func() {
		if len(positions) < d.Documents()/8 {
			for _, position := range positions {
				root, _ := d.DocumentAt(int(position))
				dst = append(dst, index.NodeAt(root))
			}
			return
		}
		dst = d.AppendDocuments(dst)
		for i := 0; i < len(positions) && len(positions) < d.Documents(); i++ {
			dst[start+i] = dst[start+int(positions[i])]
		}
	})
	return dst[:start+len(positions)]
}

// A tester has the memory with which a scan runs its tests.
type tester struct {
	tests     []Test
	maxString int
	warnings  *engine.Warnings
	roots     []index.Node
	batch     engine.Batch
}

// filter keeps the rows of s that pass every test, each of which runs once for
// all the documents. An error waits until the scan comes to its row, as it would
// in an ordinary table.
func (t *tester) filter(s *source) {
	if len(t.tests) == 0 || len(s.positions) == 0 {
		return
	}
	t.roots = s.appendRoots(t.roots[:0], s.positions)
	roots, positions, failed := t.roots, s.positions, int32(0)
	for _, test := range t.tests {
		in := engine.Input{Doc: s.doc(), Bindings: test.Bindings, MaxString: t.maxString, Warnings: t.warnings}
		kept := 0
		for done := 0; done < len(roots); done += t.batch.Len() {
			err := test.Program.Batch(s.table.Context, &t.batch, engine.AsBoolean, &in, roots[done:])
			if capi.CodeOf(err) != 0 { // SQLite may have rolled back
				fault.Fail(err)
			}
			if err != nil {
				failed = positions[done]
				s.failure = errors.Wrapf(err, "rowid %d", s.rowid(failed))
				break
			}
			for i, holds := range t.batch.Truth {
				roots[kept], positions[kept] = roots[done+i], positions[done+i]
				kept += nodeset.OneIf(holds)
			}
		}
		roots, positions = roots[:kept], positions[:kept]
	}
	s.positions = positions
	if s.failure != nil {
		s.positions = append(positions, failed)
	}
}
