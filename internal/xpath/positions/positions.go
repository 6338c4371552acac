// Package positions applies positional predicates.
//
// In //a/following-sibling::b[2], each a has its own second b. The candidates of
// all the contexts are found together, and arranged so that those of one context
// are a stretch of them, its view. A predicate such as [2], [last()] or
// [position() > 1] then names a stretch of the view by arithmetic; any other
// looks at each of its nodes.
package positions

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// Select returns the candidates of a step that its positional predicates keep,
// for any of the contexts.
func Select(f *frame.Frame, s *plan.Step, contexts, candidates []index.Node) []index.Node {
	mark := f.Mark()
	if s.AmongSiblings && len(s.Positional) == 1 && s.Positional[0].Rest == nil && len(candidates) > f.Doc.Height() && f.Use(technique.PositionsInPassing) {
		return f.KeepNodes(mark, amongSiblings(f, &s.Positional[0], candidates))
	}
	a := arrange(f, s, candidates)
	kept := newStretches(f, len(a.nodes))
	a.eachKept(f, s, contexts, func(_, from, to int) { kept.add(from, to) })
	return f.KeepNodes(mark, nodeset.Sort(f, kept.of(f, a.nodes)))
}

// Leading returns the contexts for which a step keeps one of the wanted nodes,
// which are among its candidates.
func Leading(f *frame.Frame, s *plan.Step, contexts, candidates, wanted []index.Node) []index.Node {
	out := f.NodeBuffer()
	mark := f.Mark()
	a := arrange(f, s, candidates)
	wantedBefore := f.Ints(len(a.nodes) + 1)
	wantedBefore[0] = 0
	for i, n := range a.nodes {
		_, isWanted := slices.BinarySearch(wanted, n)
		wantedBefore[i+1] = wantedBefore[i] + int32(nodeset.OneIf(isWanted))
	}
	a.eachKept(f, s, contexts, func(context, from, to int) {
		if c := contexts[context]; wantedBefore[to] > wantedBefore[from] && (len(*out) == 0 || (*out)[len(*out)-1] != c) {
			*out = append(*out, c)
		}
	})
	f.Release(mark)
	return *out
}

// InDocumentOrder returns the nodes of a set that the predicates keep, where
// positions count through the whole set, as in (//a)[2].
func InDocumentOrder(f *frame.Frame, predicates []plan.Positional, set []index.Node) []index.Node {
	if len(predicates) == 1 && predicates[0].Rest == nil { // which takes no time, as $set[$i] in a loop needs
		from, to := predicates[0].Window(f, len(set))
		return set[from:to]
	}
	mark := f.Mark()
	kept := newStretches(f, len(set))
	Apply(f, predicates, set, 0, len(set), kept.add)
	return f.KeepNodes(mark, kept.of(f, set))
}

// Apply calls keep with the stretches of nodes[from:to] that the predicates
// keep, where positions count from from.
func Apply(f *frame.Frame, predicates []plan.Positional, nodes []index.Node, from, to int, keep func(from, to int)) {
	apply(f, predicates, nodes, view{from: from, to: to}, keep)
}

func apply(f *frame.Frame, predicates []plan.Positional, nodes []index.Node, v view, keep func(from, to int)) {
	from, to := predicates[0].Window(f, v.size())
	f.Work(1 + (len(v.holes)+min(len(v.only), to-from))/16)
	if len(predicates) == 1 && predicates[0].Rest == nil {
		v.stretches(from, to, keep)
		return
	}
	mark := f.Mark()
	places, size := v.places(f, from, to), v.size()
	for i := range predicates {
		p := &predicates[i]
		if i > 0 {
			size = len(places)
			from, to = p.Window(f, size)
			places = places[from:to]
		}
		if p.Rest != nil {
			f.Visited += len(places)
			passing := places[:0]
			for k, place := range places {
				if p.Rest(f, frame.Focus{Node: nodes[place], Position: from + k + 1, Size: size}) {
					passing = append(passing, place)
				}
			}
			places = passing
		}
	}
	for _, place := range places {
		keep(int(place), int(place)+1)
	}
	f.Release(mark)
}

// stretches gathers stretches of places, which may overlap. It has the furthest
// end of one from each place.
type stretches []int32

func newStretches(f *frame.Frame, places int) stretches {
	s := f.Ints(places)
	clear(s)
	return s
}

func (s stretches) add(from, to int) { s[from] = max(s[from], int32(to)) }

// of returns the nodes in any of the stretches.
func (s stretches) of(f *frame.Frame, nodes []index.Node) []index.Node {
	out, k, reach := f.Nodes(len(nodes)), 0, 0
	for i, n := range nodes {
		reach = max(reach, int(s[i]))
		out[k] = n
		k += nodeset.OneIf(i < reach)
	}
	return out[:k]
}
