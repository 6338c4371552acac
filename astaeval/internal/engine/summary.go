package engine

import (
	"cmp"
	"slices"

	"github.com/xpathlite/xpathlite/astaeval/internal/automata"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// The strategy summary runs a path over the distinct paths of the document.
//
// A node set is a list of parts: for each path, all its nodes or a mask of
// them. Steps are matched on the summary, so the nodes on the way are never
// visited and an impossible step costs nothing. As long as the parts are whole,
// no node is read at all, and a count is a sum. A predicate is a semi-join of
// the lists of two paths (join.go).

// A part is some of the nodes of one path. It is never empty.
type part struct {
	path index.Path
	mask []uint64 // a bit for each node of the path; nil for all
}

// A link says that some steps lead from the path of a part to another path.
type link struct {
	from int32 // the place of the part in its set
	to   index.Path
}

var wholeRoot = []part{{}}

// summaryMark is a state of the scratch memory that only the summary uses.
type summaryMark struct{ parts, links, words int }

func (s *scratch) markSummary() summaryMark {
	return summaryMark{s.parts.used, s.links.used, len(s.words)}
}

func (s *scratch) releaseSummary(to summaryMark) {
	s.parts.used, s.links.used, s.words = to.parts, to.links, s.words[:to.words]
}

// maxSummaryWeight is the steps and checks that one run on the summary takes.
// Each leaves masks behind until the run ends, of up to a bit a node.
const maxSummaryWeight = 128

// summarySteps returns how many of the steps one run on the summary takes.
func summarySteps(steps []*step) int {
	n, weight := 0, 0
	for n < len(steps) && steps[n].onPaths && (n == 0 || weight+steps[n].weight <= maxSummaryWeight) {
		weight += steps[n].weight
		n++
	}
	return n
}

// maxSiblingPairs bounds the joins of a sibling step, which pairs every path of
// a set with each of its sibling paths. Past it, one sweep over the nodes is cheaper.
const maxSiblingPairs = 8

// isCrowded reports whether a step from a set is better taken on plain nodes.
func (m *machine) isCrowded(set []part, s *step) bool {
	return isSideways(s.axis) &&
		len(set) > maxSiblingPairs && len(m.Labels(s.test.id)) > maxSiblingPairs
}

// runSummary takes as many of the steps as it can, and returns how many.
func (m *machine) runSummary(set []part, steps []*step, want demand) (r result, taken int) {
	if m.summaryEpoch != m.Epoch {
		m.Doc.VerifySummary()
		m.summaryEpoch = m.Epoch
	}
	mark := m.markSummary()
	if taken = summarySteps(steps); taken < len(steps) {
		want = everything
	}
	m.report.ranSteps(m, steps[:taken], summary, "the document has a path summary, on which steps cost nothing")
	for rest := steps[:taken]; len(rest) > 0 && len(set) > 0; {
		var run []*step
		run, rest = nextRun(rest)
		set = m.stepParts(set, run)
	}
	switch {
	case want.onlyCount:
		r.count = m.countParts(set)
	case want.limit == 1:
		r = resultOf(m.firstOf(set))
	default:
		r = resultOf(m.flatten(set))
	}
	m.releaseSummary(mark)
	return r, taken
}

// nextRun splits off one step, or several downward ones of which only the last
// has a filter: these are one join, whatever lies between.
func nextRun(steps []*step) (run, rest []*step) {
	plain := func(s *step) bool { return isDownward(s.axis) && !s.amongSiblings }
	n := 1
	for n < len(steps) && plain(steps[n-1]) && steps[n-1].filter == nil && plain(steps[n]) {
		n++
	}
	return steps[:n], steps[n:]
}

// stepParts takes a run of steps.
func (m *machine) stepParts(set []part, run []*step) []part {
	last := run[len(run)-1]
	if last.amongSiblings {
		return m.pickParts(set, last)
	}
	if m.isCrowded(set, last) {
		mark, all := m.sets.used, m.parts.take()
		for p := index.Path(1); int(p) < m.Doc.Paths(); p++ {
			if m.labelSet(last.test).Has(m.Doc.PathLabel(p)) {
				*all = append(*all, part{path: p})
			}
		}
		set = m.partsAmong(*all, m.along(last, m.flatten(set)))
		m.sets.used = mark
		return m.narrow(set, last.filter, last.selfTest)
	}
	links := m.links.take()
	for i, p := range set {
		mark := m.numbers.used
		for _, to := range m.reachable(p.path, run, unlimited) {
			*links = append(*links, link{int32(i), index.Path(to)})
		}
		m.numbers.used = mark
	}
	byTarget := *links
	if len(set) > 1 {
		slices.SortFunc(byTarget, func(a, b link) int { return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.from, b.from)) })
	}
	out := m.parts.take()
	for i := 0; i < len(byTarget); {
		reached := m.newGathering(byTarget[i].to)
		for ; i < len(byTarget) && byTarget[i].to == reached.path; i++ {
			m.semiJoin(&reached, set[byTarget[i].from], last.axis, false)
		}
		*out = reached.appendTo(*out)
	}
	return m.narrow(*out, last.filter, last.selfTest)
}

// reachable returns, in order, the paths that a run of steps leads to from one path.
// It may stop when it has enough.
func (m *machine) reachable(from index.Path, run []*step, enough int) []int32 {
	paths, next := m.numbers.take(), m.numbers.take()
	*paths = append(*paths, int32(from))
	for i, s := range run {
		limit := unlimited
		if i == len(run)-1 {
			limit = enough
		}
		*next = m.appendPathStep((*next)[:0], *paths, s, limit)
		if !slices.IsSorted(*next) {
			slices.Sort(*next)
		}
		paths, next = next, paths
		*paths = slices.Compact(*paths)
	}
	return *paths
}

func (m *machine) appendPathStep(dst, paths []int32, s *step, limit int) []int32 {
	d, labels := m.Doc, m.labelSet(s.test)
	add := func(p index.Path) {
		if labels.Has(d.PathLabel(p)) {
			dst = append(dst, int32(p))
		}
	}
	addChildren := func(p index.Path) {
		for child, end := p+1, d.PathEnd(p); child < end; child = d.PathEnd(child) {
			add(child)
		}
	}
	covered := index.Path(0)
	for _, from := range paths {
		p := index.Path(from)
		m.Work(1 + int(d.PathEnd(p)-p)/16)
		if includesSelf(s.axis) && m.labelSet(s.selfTest).Has(d.PathLabel(p)) {
			dst = append(dst, from)
		}
		switch s.axis {
		case syntax.Child:
			addChildren(p)
		case syntax.Descendant, syntax.DescendantOrSelf:
			if p >= covered {
				covered = d.PathEnd(p)
				for below := p + 1; below < covered && len(dst) < limit; below++ {
					add(below)
				}
			}
		case syntax.Parent:
			if p > 0 {
				add(d.PathParent(p))
			}
		case syntax.Ancestor, syntax.AncestorOrSelf:
			for p > 0 {
				p = d.PathParent(p)
				add(p)
			}
		case syntax.FollowingSibling, syntax.PrecedingSibling:
			if p > 0 && d.LabelKind(d.PathLabel(p)) == index.Element {
				addChildren(d.PathParent(p))
			}
		}
	}
	return dst
}

// narrow returns the nodes of a set, which pass test, at which k holds.
func (m *machine) narrow(set []part, k *cond, test *nodeTest) []part {
	if k == nil || len(set) == 0 {
		return set
	}
	m.report.enter()
	defer m.report.leave()
	switch {
	case k.weight > maxSummaryWeight, k.op == automata.Exists && summarySteps(k.path) < len(k.path):
		mark := m.sets.used
		if k.forward {
			if seeds, ok := m.fewSeeds(k, test, m.countParts(set)); ok {
				set = m.partsAmong(set, seeds)
			}
		}
		m.sets.used = mark
		return m.viaNodes(set, func(nodes []node) []node { return m.filter(nodes, k) })
	case k.op == automata.Check:
		return m.checkParts(set, k.check, test)
	case k.op == automata.Exists:
		return m.partsHaving(set, k.path)
	case k.op == automata.Not:
		return m.without(set, m.narrow(set, k.args[0], test))
	case k.op == automata.And:
		for _, arg := range k.args {
			set = m.narrow(set, arg, test)
		}
		return set
	}
	failing := set
	for _, arg := range k.args {
		failing = m.without(failing, m.narrow(failing, arg, test))
	}
	return m.without(set, failing)
}

// partsHaving returns the nodes of a set from which a path leads somewhere.
func (m *machine) partsHaving(set []part, path []*step) []part {
	if len(path) == 0 || len(set) == 0 {
		return set
	}
	run, rest := nextRun(path)
	last := run[len(run)-1]
	if last.amongSiblings {
		return m.partsHaving(m.pickParts(set, last), rest)
	}
	if m.isCrowded(set, last) {
		return m.viaNodes(set, func(nodes []node) []node { return m.having(nodes, path) })
	}
	var targets []part
	if last.filter != nil || len(rest) > 0 {
		if targets = m.partsHaving(m.stepParts(set, run), rest); len(targets) == 0 {
			return nil
		}
	}
	out := m.parts.take()
	for _, p := range set {
		mark, found := m.numbers.used, m.newGathering(p.path)
		enough := unlimited
		if targets == nil && found.size == 1 && isDownward(last.axis) { // any path below a lone node has a witness
			enough = 1
		}
		for _, to := range m.reachable(p.path, run, enough) {
			target := part{path: index.Path(to)}
			if targets != nil {
				i, ok := slices.BinarySearchFunc(targets, target.path, func(p part, path index.Path) int { return cmp.Compare(p.path, path) })
				if !ok {
					continue
				}
				target = targets[i]
			}
			if m.semiJoin(&found, target, last.axis, true); found.whole {
				break
			}
		}
		m.numbers.used = mark
		found.restrictTo(p)
		*out = found.appendTo(*out)
	}
	return *out
}

// checkParts returns the nodes of a set, which pass test, that pass a check.
func (m *machine) checkParts(set []part, ck *check, test *nodeTest) []part {
	if ck.constant {
		return allOrNone(set, ck.holds(m, focus{}))
	}
	labels := m.labelSet(test)
	if value, ok := m.valueToLookUp(ck, labels); ok && 2*m.Doc.LookUpCost(value) < m.countParts(set)+fewNodes {
		mark := m.sets.used
		set = m.partsAmong(set, m.lookUp(labels, value))
		m.sets.used = mark
		return set
	}
	if t := ck.textTest; t != nil && t.subject == nil && t.function == "contains" && m.isNested(set) {
		// In document order, the text that they share is searched once.
		return m.viaNodes(set, func(nodes []node) []node { return m.filterByCheck(nodes, ck) })
	}
	out := m.parts.take()
	for i, p := range set {
		mark := m.mark()
		nodes, passing, depth := m.nodesOf(p), m.newGathering(p.path), m.Doc.PathDepth(p.path)
		m.fetchOperands(ck, set[i:i+1], nodes)
		passed := m.zeroWords(wordsFor(len(nodes)))
		for k := range passed {
			passed[k] = m.checkBatch(ck, nodes[k*64:min(k*64+64, len(nodes))], depth)
		}
		passing.mask = m.spread(passed, p.mask)
		m.dropOperands(ck)
		m.release(mark)
		*out = passing.appendTo(*out)
	}
	return *out
}

// pickParts applies the picks of s among the nodes of a set that have the same parent.
func (m *machine) pickParts(set []part, s *step) []part {
	d, mark := m.Doc, m.numbers.used
	parents := m.numbers.take()
	for _, p := range set {
		*parents = append(*parents, int32(d.PathParent(p.path)))
	}
	slices.Sort(*parents)
	shared := len(slices.Compact(*parents)) < len(set)
	if m.numbers.used = mark; shared {
		return m.viaNodes(set, func(nodes []node) []node { return m.takeStep(s, nodes, everything) })
	}
	out := m.parts.take()
	for _, p := range set {
		sets := m.sets.used
		nodes, picked := m.nodesOf(p), m.newGathering(p.path)
		kept := m.zeroWords(wordsFor(len(nodes)))
		keep := func(from, to int) { setBits(kept, from, to) }
		owners := m.owners(d.PathParent(p.path), nodes)
		for from, to := 0, 0; from < len(nodes); from = to {
			for to++; to < len(nodes) && owners[to] == owners[from]; {
				to++
			}
			m.applyPicks(s.picks, nodes, view{from: from, to: to}, keep)
		}
		picked.mask = m.spread(kept, p.mask)
		m.Visited += len(nodes)
		m.sets.used, m.numbers.used = sets, mark
		*out = picked.appendTo(*out)
	}
	return *out
}
