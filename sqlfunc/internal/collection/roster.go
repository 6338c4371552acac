package collection

import (
	"math/bits"
	"sort"

	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
)

// A roster has the rowid, the weight and the name of each document of a segment,
// by its position there. It is in the container of an index, so that it is cached,
// loaded by section and verified as one is.
type roster struct {
	segment *segment
	cached  *document.Segment // nil if all is loaded
	loaded  [rosterSections][]byte
	rowids  column
	ends    column // of the names; nil until one is read
}

// The sections of a roster, in the order of their entries.
const (
	rowidsSection = iota // each less the first rowid and its position, so 0 unless there are gaps
	weightsSection
	nameEndsSection // twice where the name ends in the text, plus 1 for NULL
	nameTextSection // the length of what all names start with, that start, and the rest of each
	rosterSections

	firstRosterKind format.Kind = 0x8101
)

// A column is a byte with a width from 0 to 8, numbers of that many bytes, and 8 bytes of padding.
type column []byte

func newColumn(numbers []uint64) column {
	var all uint64
	for _, n := range numbers {
		all |= n
	}
	width := (bits.Len64(all) + 7) / 8
	c := make(column, 1+len(numbers)*width+8)
	c[0] = byte(width)
	for i, n := range numbers {
		le.PutUint64(c[1+i*width:], n)
	}
	return c
}

func (c column) at(i int) uint64 { return le.Uint64(c[1+i*int(c[0]):]) & (1<<(8*uint(c[0])) - 1) }

// A member is a document's line in a roster.
type member struct {
	rowid  int64
	weight int64
	name   Name
}

// encodeRoster takes members in order of rowid.
func encodeRoster(members []member) []byte {
	prefix := commonPrefix(members)
	text := append(le.AppendUint32(nil, uint32(len(prefix))), prefix...)
	rowids, weights, ends := make([]uint64, len(members)), make([]uint64, len(members)), make([]uint64, len(members))
	start := len(text)
	for i, m := range members {
		rowids[i], weights[i] = uint64(m.rowid-members[0].rowid)-uint64(i), uint64(m.weight)
		if m.name == nil {
			ends[i] = 1
		} else {
			text = append(text, m.name[len(prefix):]...)
		}
		ends[i] |= uint64(len(text)-start) << 1
	}
	var contents []format.Content
	for i, data := range [rosterSections][]byte{newColumn(rowids), newColumn(weights), newColumn(ends), text} {
		contents = append(contents, format.Content{Kind: firstRosterKind + format.Kind(i), Data: data})
	}
	return format.Assemble(len(members), 0, contents, func() {})
}

func commonPrefix(members []member) (prefix Name) {
	for _, m := range members {
		if prefix == nil {
			prefix = m.name
		} else if m.name != nil {
			same := 0
			for same < min(len(prefix), len(m.name)) && prefix[same] == m.name[same] {
				same++
			}
			prefix = prefix[:same]
		}
	}
	return prefix
}

// openRoster reads through the process's cache. The roster must be closed.
func (t *Table) openRoster(s *segment) *roster {
	r := &roster{segment: s, cached: t.openContainer(s, s.roster, s.index.size)}
	r.expect(r.cached.Sections() >= rosterSections)
	r.rowids = r.column(rowidsSection)
	return r
}

// loadRoster verifies and reads a roster in memory.
func loadRoster(s *segment, data []byte) *roster {
	var head format.Head
	s.must(head.Read(data, len(data)))
	r := &roster{segment: s}
	r.expect(head.Digest == s.roster.digest && len(head.Entries) >= rosterSections)
	for i := range r.loaded {
		r.loaded[i] = head.Entries[i].In(data)
		s.must(head.Entries[i].Verify(r.loaded[i]))
	}
	r.rowids = r.column(rowidsSection)
	return r
}

func (r *roster) close() { r.cached.Close() }

func (r *roster) expect(ok bool) {
	if !ok {
		damaged("the roster of segment %d contradicts itself or its record", r.segment.id)
	}
}

func (r *roster) section(i int) []byte {
	if r.loaded[i] == nil && r.cached != nil {
		r.segment.must(attempt(func() { r.loaded[i] = r.cached.Section(i) }))
	}
	return r.loaded[i]
}

func (r *roster) column(section int) column {
	c := column(r.section(section))
	r.expect(len(c) > 0 && c[0] <= 8 && len(c) == 1+r.segment.documents*int(c[0])+8)
	return c
}

func (r *roster) rowid(position int) int64 {
	return r.segment.first + int64(position) + int64(r.rowids.at(position))
}

// search returns the first position whose rowid is at least the given one, or the number of documents.
func (r *roster) search(rowid int64) int {
	if rowid <= r.segment.first {
		return 0
	}
	return sort.Search(r.segment.documents, func(i int) bool { return r.rowid(i) >= rowid })
}

func (r *roster) weight(position int) int64 {
	weight := r.column(weightsSection).at(position)
	r.expect(weight <= format.MaxSize)
	return int64(weight)
}

// name returns a name in two pieces. The first is nil for NULL.
func (r *roster) name(position int) (prefix, rest []byte) {
	if r.ends == nil {
		r.section(nameTextSection)
		r.ends = r.column(nameEndsSection)
	}
	ends, text := r.ends, r.loaded[nameTextSection]
	from, to := uint64(0), ends.at(position)
	if to&1 != 0 {
		return nil, nil
	}
	if position > 0 {
		from = ends.at(position - 1)
	}
	r.expect(len(text) >= 4)
	start := 4 + uint64(le.Uint32(text))
	r.expect(from>>1 <= to>>1 && start+to>>1 <= uint64(len(text)))
	return text[4:start], text[start+from>>1 : start+to>>1]
}

func (r *roster) member(position int) member {
	m := member{rowid: r.rowid(position), weight: r.weight(position)}
	if prefix, rest := r.name(position); prefix != nil {
		m.name = append(append(make(Name, 0, len(prefix)+len(rest)), prefix...), rest...)
	}
	return m
}
