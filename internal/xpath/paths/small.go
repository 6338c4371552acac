package paths

import (
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A downward path on a small document runs on sets that are a few words on the
// stack. An automaton would visit no more nodes, but must first map the labels of
// each new document to its own classes, which takes longer than this whole walk.
// Predicates only go to children, so a step meets each node at most once.

// A smallSet has a bit for each node of a small document.
type smallSet [planner.SmallDocument / 64]uint64

func (s *smallSet) add(n int) { s[n/64] |= 1 << (n % 64) }

// next returns the first member that is at least n, or -1.
func (s *smallSet) next(n int) int {
	for ; n < planner.SmallDocument; n += 64 - n%64 {
		if rest := s[n/64] >> (n % 64); rest != 0 {
			return n + bits.TrailingZeros64(rest)
		}
	}
	return -1
}

// walkSmall returns the nodes of a downward path from some contexts, up to a limit.
func walkSmall(f *frame.Frame, steps []*plan.Step, contexts []index.Node, limit int) []index.Node {
	var nodes smallSet
	for _, n := range contexts {
		nodes.add(n.Pre())
	}
	w, out := smallWalk{f, f.Doc.Tree()}, f.NodeBuffer()
	if !w.follow(steps, &nodes) {
		return nil
	}
	for n := nodes.next(0); n >= 0 && len(*out) < limit; n = nodes.next(n + 1) {
		*out = append(*out, index.NodeAt(n))
	}
	return *out
}

type smallWalk struct {
	f    *frame.Frame
	tree index.Tree
}

// follow replaces some nodes by those that a path leads to, unless it reports that there are none.
func (w *smallWalk) follow(steps []*plan.Step, nodes *smallSet) bool {
	for _, s := range steps {
		var reached smallSet
		switch s.Axis {
		case syntax.Child:
			w.children(&reached, s, nodes)
		case syntax.Descendant:
			w.descendants(&reached, s, nodes)
		default:
			w.selves(&reached, s, nodes)
		}
		if reached == (smallSet{}) {
			return false
		}
		*nodes = reached
	}
	return true
}

// children stops when it has met every node with the labels, which in a record is mostly the first.
func (w *smallWalk) children(reached *smallSet, s *plan.Step, contexts *smallSet) {
	t, labels := w.tree, w.f.LabelSet(s.Test)
	left := labels.Count()
	for n := contexts.next(0); n >= 0 && left > 0; n = contexts.next(n + 1) {
		depth := t.Depth(n)
		child := t.FirstChild(labels, n, depth)
		for end := -1; child >= 0 && child != end; child = t.NextSibling(labels, t.EndAt(child, depth+1), depth+1, end) {
			w.offer(reached, s, child)
			if left--; left == 0 {
				return
			}
			if end < 0 {
				end = t.EndAt(n, depth)
			}
		}
	}
}

func (w *smallWalk) descendants(reached *smallSet, s *plan.Step, contexts *smallSet) {
	t, labels := w.tree, w.f.LabelSet(s.Test)
	for n := contexts.next(0); n >= 0; {
		end := t.End(n)
		for d := t.Next(labels, n+1, end); d < end; d = t.Next(labels, d+1, end) {
			w.offer(reached, s, d)
		}
		n = contexts.next(end)
	}
}

func (w *smallWalk) selves(reached *smallSet, s *plan.Step, contexts *smallSet) {
	for n := contexts.next(0); n >= 0; n = contexts.next(n + 1) {
		if s.SelfTest.Kinds == ir.AnyKind || w.f.LabelSet(s.SelfTest).Has(w.tree.Label(n)) {
			w.offer(reached, s, n)
		}
	}
}

// offer adds a node that passes the test of a step if it passes the filter too.
func (w *smallWalk) offer(reached *smallSet, s *plan.Step, n int) {
	w.f.Visit(1)
	if s.Filter == nil || w.holds(s.Filter, n) {
		reached.add(n)
	}
}

func (w *smallWalk) holds(p *plan.Predicate, n int) bool {
	switch p.Op {
	case plan.Checked:
		return p.Check.Holds(w.f, frame.Focus{Node: index.NodeAt(n)})
	case plan.Exists:
		var nodes smallSet
		nodes.add(n)
		return w.follow(p.Path, &nodes)
	case plan.Not:
		return !w.holds(p.Operands[0], n)
	}
	decisive := p.Op == plan.Or
	for _, operand := range p.Operands {
		if w.holds(operand, n) == decisive {
			return decisive
		}
	}
	return !decisive
}
