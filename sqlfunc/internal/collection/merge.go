package collection

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index/format"
)

// Segments are merged by tiers, as in FTS5: when there are mergeWidth of about
// one size, or enough to fill one. A document that is inserted alone is thus
// copied three or four times in its life, however large the collection grows.

const (
	mergeWidth = 8
	tiers      = 3
	// A segment that is half full is merged no more.
	fullEnough = 0.5
	// A segment is rewritten once this share of its weight is dead.
	maxWaste = 0.25
)

func fullness(weight, documents int64) float64 {
	return max(float64(weight)/float64(Limits.SegmentWeight), float64(documents)/float64(Limits.SegmentDocuments))
}

func (s *segment) fullness() float64 { return fullness(s.weight-s.deadWeight, int64(s.live)) }

func (s *segment) isAlone() bool { return s.documents == 1 && s.weight >= int64(Limits.AloneBytes) }

func (s *segment) isWasteful() bool {
	return s.isRetired() || s.live < s.documents && float64(s.deadWeight) >= maxWaste*float64(s.weight)
}

// tier is 0 for the largest segments that are not full enough.
func (s *segment) tier() (tier int) {
	for f := s.fullness() * mergeWidth; f < fullEnough && tier < tiers-1; f *= mergeWidth {
		tier++
	}
	return tier
}

// mergeable returns the segments that a merge may take, by first rowid.
func (t *Table) mergeable() []*segment {
	all := slices.DeleteFunc(t.readSegments(t.readState()), func(s *segment) bool { return s.isRetired() || s.isAlone() })
	slices.SortStableFunc(all, func(a, b *segment) int { return cmp.Compare(a.first, b.first) })
	return all
}

// dueMerges returns groups of segments that should each be merged.
func dueMerges(segments []*segment) (due [][]*segment) {
	var groups [tiers][]*segment
	var sums [tiers]float64
	for _, s := range segments {
		switch {
		case s.isWasteful():
			due = append(due, []*segment{s})
		case s.fullness() < fullEnough:
			tier := s.tier()
			groups[tier] = append(groups[tier], s)
			sums[tier] += s.fullness()
			if len(groups[tier]) == mergeWidth || sums[tier] >= 1 {
				due = append(due, groups[tier])
				groups[tier], sums[tier] = nil, 0
			}
		}
	}
	return due
}

// Sync writes what is pending, and does the merges that a transaction has made due.
func (t *Table) Sync() {
	t.settle()
	w := &t.writer
	w.commits++
	w.untidy = w.untidy || w.hasMergeToInstall()
	if t.isPrepared() && !w.untidy && !isLong(w.tailRows, w.tailBytes) {
		return
	}
	if !t.DB.HasTable(t.schema, t.name+"_state") { // it was dropped or renamed, or its creation rolled back
		return
	}
	err := attempt(func() {
		if now := t.readState(); isLong(now.tailRows, now.tailBytes) {
			t.flushTail()
		}
		if w.untidy {
			t.tidy()
		}
	})
	// Damage that a merge finds before it writes must not stop the commit, or nothing
	// could be deleted or added any more. Whoever reads the damaged part is told.
	if !errors.Is(err, format.ErrCorrupt) {
		must(err)
	}
}

func (t *Table) tidy() {
	t.writer.untidy = false
	t.dropRetired() // first, so that the merges use their pages
	if t.writer.hasMergeToInstall() {
		t.installMerge()
	}
	for {
		due := dueMerges(slices.DeleteFunc(t.mergeable(), t.writer.merging.has))
		if len(due) == 0 {
			return
		}
		for _, group := range due {
			if len(group) > 1 && t.writer.mayDeferMerge() {
				t.startMerge(group)
			} else {
				t.merge(group, len(group) > 1)
			}
		}
	}
}

// dropRetired gives the space of retired segments back, unless someone may be reading them.
func (t *Table) dropRetired() {
	for _, s := range t.readSegments(t.readState()) {
		if s.isRetired() {
			t.atomically(func() { t.dropOrDefer(s) })
		}
	}
}

func (t *Table) dropOrDefer(s *segment) {
	if t.hasReaders() {
		t.writer.untidy = true
	} else {
		t.drop(s)
	}
}

// merge replaces some segments by as many full ones as their live documents make.
func (t *Table) merge(group []*segment, interim bool) {
	t.replace(group, draftsOf(t.Context, t.liveDocuments(group), interim))
}

// liveDocuments reads some segments, and returns their documents by rowid.
func (t *Table) liveDocuments(group []*segment) (inputs []input) {
	for _, s := range group {
		d, r := t.load(s)
		t.reading(d, func() {
			for position := range s.documents {
				if !s.isDead(position) {
					root, _ := d.DocumentAt(position)
					inputs = append(inputs, input{member: r.member(position), doc: d, root: root})
				}
			}
		})
	}
	slices.SortFunc(inputs, func(a, b input) int { return cmp.Compare(a.rowid, b.rowid) })
	return inputs
}

func draftsOf(ctx context.Context, inputs []input, interim bool) (drafts []*draft) {
	var weight int64
	for _, in := range inputs {
		weight += in.weight
	}
	total := fullness(weight, int64(len(inputs)))
	share := total / max(1, math.Round(total))
	for len(inputs) > 0 {
		count, taken := 0, int64(0)
		for count < len(inputs) && (fullness(taken, int64(count)) < share || total < 1.5) {
			taken += inputs[count].weight
			count++
		}
		drafts, inputs = append(drafts, newDraft(ctx, inputs[:count], interim)), inputs[count:]
	}
	return drafts
}

func (t *Table) replace(group []*segment, drafts []*draft) {
	t.atomically(func() {
		for _, s := range group {
			s.retire()
			t.writeRecord(s)
			t.dropOrDefer(s)
		}
		for _, d := range drafts {
			t.install(d)
		}
	})
}

// Optimize leaves no tail, no dead document and as few segments as the limits
// allow, and brings segments whose rowids interleave into order.
func (t *Table) Optimize() {
	t.writer.abandonMerge()
	t.prepare()
	t.settle()
	t.flushTail()
	t.dropRetired()
	var group []*segment
	size := 0
	finish := func() {
		if len(group) > 1 || len(group) == 1 && (group[0].live < group[0].documents || group[0].fullness() < interimFullness) {
			t.merge(group, false)
		}
		group, size = nil, 0
	}
	segments, reach := t.mergeable(), int64(math.MinInt64)
	for i, s := range segments {
		overlaps := i > 0 && s.first <= reach || i+1 < len(segments) && segments[i+1].first <= s.last
		reach = max(reach, s.last)
		if !overlaps && s.live == s.documents && s.fullness() >= fullEnough {
			finish() // a merge across it would interleave with it
			continue
		}
		group, size = append(group, s), size+s.index.size
		if size >= Limits.OpenBytes {
			finish()
		}
	}
	finish()
}
