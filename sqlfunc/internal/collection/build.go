package collection

import (
	"context"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// interimFullness is the weight, as a share of a full segment's, below which
// training a symbol table would cost more than all the rest of a merge.
const interimFullness = 0.25

// A draft is a segment that is ready to be written.
type draft struct {
	members      []member
	blob, roster []byte
	filter       [][]byte
}

// An input is a document that goes into a new segment.
type input struct {
	member
	row  *tailRow // or else:
	doc  *index.Doc
	root int
}

func inputsOf(rows []*tailRow) []input {
	inputs := make([]input, len(rows))
	for i, row := range rows {
		inputs[i] = input{member: member{row.rowid, int64(len(row.blob)), row.name}, row: row}
	}
	return inputs
}

// newDraft indexes documents together. They are in order of rowid. It does not
// touch the database. A segment that is interim is likely to be merged soon.
func newDraft(ctx context.Context, inputs []input, interim bool) (d *draft) {
	err := attempt(func() { d = indexTogether(ctx, inputs, interim) })
	if err != nil {
		var sources []*index.Doc
		for _, in := range inputs {
			sources = append(sources, in.doc)
		}
		fault.Fail(verify.Blame(ctx, err, sources...)) // rows of the tail were checked as they came
	}
	return d
}

func indexTogether(ctx context.Context, inputs []input, interim bool) *draft {
	forest, members := build.NewForest(ctx, format.MaxSize), make([]member, len(inputs))
	var single index.Doc
	var weight int64
	for i, in := range inputs {
		if i > 0 && in.rowid <= inputs[i-1].rowid {
			damaged("two documents have the rowid %d", in.rowid)
		}
		if in.row != nil {
			in.row.openIn(&single)
			in.doc = &single
		}
		forest.Append(in.doc, in.root)
		members[i], weight = in.member, weight+in.weight
	}
	if interim && float64(weight) < interimFullness*float64(Limits.SegmentWeight) {
		forest.SkipCompression()
	}
	filter := newFilter(forest.ValueHashes())
	return &draft{members, forest.Finish(), encodeRoster(members), filter}
}

// alone makes a segment of one document, whose index stays as it is.
func (t *Table) alone(r *Row) *draft {
	d := new(index.Doc)
	must(d.Reset(r.Index))
	members := []member{{r.Rowid, int64(len(r.Index)), r.Name}}
	return &draft{members, r.Index, encodeRoster(members), newFilter(build.ValueHashes(d, t.poll))}
}

func containerOf(data []byte) container {
	digest, err := index.ReadDigest(data)
	must(err)
	return container{digest, len(data)}
}

// install writes a segment, and leads the rowids of its documents to it. The
// caller removes them from where they were.
func (t *Table) install(d *draft) {
	if t.Search {
		d.blob = build.FinishWithSearch(t.Context, d.blob, format.MaxSize)
	}
	s := &segment{
		id: t.number(selectLastSegment) + 1, index: containerOf(d.blob), roster: containerOf(d.roster), filterRows: len(d.filter),
		documents: len(d.members), first: d.members[0].rowid, last: d.members[len(d.members)-1].rowid,
	}
	if s.id < 1 || s.id > maxSegmentID {
		fault.Fail(errors.New("the collection has run out of numbers for segments; copy it into a new one"))
	}
	for _, m := range d.members {
		s.weight += m.weight
	}
	t.writeBlocks(s.id, d.blob, d.roster)
	for i, bits := range d.filter {
		id := s.filterID(i)
		t.exec(insertFilter, integer(id), capi.BlobValue(slices.Concat(le.AppendUint64(nil, s.filterChecksum(id, bits)), bits)))
	}
	t.writeRecord(s)
	d.eachRange(func(first, last int64) { t.exec(updateDocs, integer(s.id), integer(first), integer(last)) })
	t.writer.nextSegment, t.writer.untidy = s.id+1, true
}

// eachRange calls visit with each range of consecutive rowids.
func (d *draft) eachRange(visit func(first, last int64)) {
	start := 0
	for i, m := range d.members {
		if i+1 == len(d.members) || d.members[i+1].rowid != m.rowid+1 {
			visit(d.members[start].rowid, m.rowid)
			start = i + 1
		}
	}
}

// flushTail turns the tail into a segment.
func (t *Table) flushTail() {
	now := t.readState()
	tail := t.readTail(now)
	t.writer.tailRows, t.writer.tailBytes, t.writer.scanned = now.tailRows, now.tailBytes, false
	if len(tail) == 0 {
		return
	}
	d := newDraft(t.Context, inputsOf(tail), true)
	t.atomically(func() {
		t.exec(deleteTailRows, integer(tail[0].rowid), integer(tail[len(tail)-1].rowid))
		t.changeTail(-len(tail), -int(now.tailBytes), now.tailSum)
		t.install(d)
	})
	t.latest = nil
}
