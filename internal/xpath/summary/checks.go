package summary

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// passing returns the nodes of a set, which pass test, that pass the check of p.
func (r run) passing(from set, p *plan.Predicate, test *frame.Test) set {
	f, check := r.f, p.Check
	if check.Constant {
		if check.Holds(f, frame.Focus{}) {
			return from
		}
		return nil
	}
	switch value, ok := planner.ValueToLookUp(f, check, test); {
	case !ok:
	case len(from) <= manyPaths && planner.NarrowsByBucket(f, value, from.count(f), from.countSpanned(f), from.countWhole(f), len(from)):
		from = from.inBucket(f, value)
	case planner.LookUpBeatsReading(f, value, from.count(f)):
		mark := f.Mark()
		return f.KeepPathNodes(mark, from.among(f, values.LookUp(f, f.LabelSet(test), value)))
	}
	from = r.withSubject(from, check)
	joinsCounts := check.Counted != nil && plan.SummarySteps(check.Counted.Steps) == len(check.Counted.Steps)
	if check.SharesSearch && from.mayNest(f) || check.CountsChildren() && !joinsCounts && len(from) > manyPaths ||
		check.InDocumentOrder && len(from) > 1 || from.isWorthAScan(f, check) {
		return from.viaNodes(f, func(nodes []index.Node) []index.Node { return r.plain.Filter(f, nodes, p) })
	}
	out := f.PathNodesBuffer()
	for i, onPath := range from {
		mark := f.Mark()
		switch {
		case check.ByPath && f.Use(technique.OncePerPath):
			if list := f.Doc.PathNodes(onPath.Path); check.Holds(f, frame.Focus{Node: index.NodeAt(list.At(0))}) {
				*out = append(*out, onPath)
			}
		case joinsCounts && f.Use(technique.CountJoins):
			*out = r.appendByCount(*out, from[i:i+1], check)
		default:
			*out = appendSubset(f, *out, onPath, r.passed(from[i:i+1], check))
		}
		*out = f.KeepPathNodes(mark, *out)
	}
	return *out
}

// inBucket drops the nodes that the look-up shows not to have a value. It keeps the
// last node of each path at or before an entry, which is that entry's element if it has one there.
func (s set) inBucket(f *frame.Frame, value []byte) set {
	out := f.PathNodesBuffer()
	for _, p := range s {
		mark, list, found := f.Mark(), f.Doc.PathNodes(p.Path), newGathering(f, p.Path)
		first, end := span(f, p)
		to := f.Doc.Len()
		if end < list.Len() {
			to = list.At(end)
		}
		entries := f.NodeBuffer()
		*entries = f.Doc.AppendBucket(*entries, value, list.At(first), to)
		f.Work(f.Doc.LookUpCost(value) / 8)
		for i := range *entries {
			(*entries)[i] += index.NodeAt(1) // an owner is strictly before
		}
		if len(*entries) > 0 {
			found.addOwners(f, *entries)
		}
		found.restrictTo(p)
		*out = f.KeepPathNodes(mark, found.appendTo(*out))
	}
	return *out
}

// withSubject drops the nodes that lack the path in which a check must find a word, as most lack the @id of //*[contains(@id, 'x')].
func (r run) withSubject(from set, check *plan.Check) set {
	word := check.Word
	if word == nil || word.Column == nil || len(from) <= manyPaths || plan.SummarySteps(word.Column.Steps) < len(word.Column.Steps) {
		return from
	}
	if text, _ := word.Sought(r.f); len(text) == 0 {
		return from
	}
	return r.having(from, word.Column.Steps)
}

// passed returns a bit for each node of a set on one path.
func (r run) passed(onPath set, check *plan.Check) []uint64 {
	f := r.f
	nodes, depth := nodesOf(f, onPath[0]), f.Doc.PathDepth(onPath[0].Path)
	if len(nodes) >= values.MinBatch {
		for _, column := range check.Columns {
			*column.Cells.Get(f) = plan.NewCells(f, nodes)
		}
		r.fill(check.Columns, onPath, nodes)
	}
	passed := f.Mask(len(nodes))
	for k := range passed {
		passed[k] = check.Passing(f, nodes[k*64:min(k*64+64, len(nodes))], depth)
	}
	plan.DropCells(f, check.Columns)
	return passed
}

// appendByCount decides [count(a) > 3] for a set on one path: each a adds one to its owner.
func (r run) appendByCount(s, onPath set, check *plan.Check) set {
	f, p := r.f, onPath[0]
	counted := r.follow(onPath, check.Counted.Steps)
	if len(counted) == 0 {
		if check.HoldsForCount(f, 0) {
			return append(s, p)
		}
		return s
	}
	passing := newGathering(f, p.Path)
	counts, mask := f.Ints(passing.size), passing.bits(f)
	clear(counts)
	for _, below := range counted {
		mark := f.Mark()
		for _, owner := range owners(f, p.Path, nodesOf(f, below)) {
			counts[owner]++
		}
		f.Release(mark)
	}
	verdicts := plan.CountVerdicts{Check: check}
	for i, count := range counts {
		mask[i>>6] |= uint64(nodeset.OneIf(verdicts.Holds(f, count))) << (i & 63)
	}
	f.Visit(len(counts))
	passing.restrictTo(p)
	return passing.appendTo(s)
}

// isWorthAScan asks the planner whether to scan for the word of a check, by a sample of the nodes on the paths of s.
func (s set) isWorthAScan(f *frame.Frame, check *plan.Check) bool {
	if check.Word == nil || !planner.MayScanForWord(f, check, s.count(f)) {
		return false
	}
	var sample [planner.WordSample]index.Node
	first, last, before, all, k := f.Doc.Len(), 0, 0, s.countWhole(f), 1
	for _, p := range s {
		list := f.Doc.PathNodes(p.Path)
		first, last = min(first, list.At(0)), max(last, list.At(list.Len()-1))
		for ; k < len(sample)-1 && k*all/len(sample) < before+list.Len(); k++ {
			sample[k] = index.NodeAt(list.At(k*all/len(sample) - before))
		}
		before += list.Len()
	}
	sample[0], sample[len(sample)-1] = index.NodeAt(first), index.NodeAt(last)
	slices.Sort(sample[:])
	return planner.ScansForWord(f, check, sample[:], s.count(f))
}
