package automata

import "github.com/xpathlite/xpathlite/internal/index"

// A predicate such as [.//b], [b] or [@id = 7] needs no run of its own. One
// jump, or one for each child with the label, decides it at the node, before
// the run goes inside; so the run does not search a subtree for nodes that it
// would then have to throw away. The run stays linear: a node is probed only
// from its parent, and the scans for a descendant are shared.

// canProbe reports whether a state of a predicate can be decided so.
func (s *state) canProbe() bool {
	return s.move == Descendant && s.formula == nil || s.move == Child && s.formula.isLocal()
}

// isLocal reports whether f looks only at its node.
func (f *formula) isLocal() bool {
	if f == nil {
		return true
	}
	for _, arg := range f.args {
		if !arg.isLocal() {
			return false
		}
	}
	return f.op != Exists
}

// holdsAt evaluates a local formula.
func (r *Runner) holdsAt(f *formula, n int) bool {
	switch {
	case f == nil:
		return true
	case f.op == Check:
		return r.env.Host.Check(r.asta.checks[f.check], n)
	case f.op == Not:
		return !r.holdsAt(f.args[0], n)
	}
	decisive := f.op == Or
	for _, arg := range f.args {
		if r.holdsAt(arg, n) == decisive {
			return decisive
		}
	}
	return !decisive
}

// A position is a node, with its depth and its end once they are needed.
type position struct{ node, depth, end int }

func (p *position) locate(d index.Tree) {
	if p.end == 0 {
		if p.depth < 0 {
			p.depth = d.Depth(p.node)
		}
		p.end = d.EndAt(p.node, p.depth)
	}
}

// probe reports whether state q accepts below a node.
func (r *Runner) probe(q int, at *position) bool {
	d, s, labels := r.tree, &r.asta.states[q], &r.passing[q]
	if s.move == Child && labels.OnlyAttributes() {
		if d.Kind(at.node) != index.Element {
			return false
		}
		for n := d.NextAttribute(labels, at.node+1); n >= 0; n = d.NextAttribute(labels, n+1) {
			r.env.Visit(1)
			if r.holdsAt(s.formula, n) {
				return true
			}
		}
		return false
	}
	at.locate(d)
	if s.move == Descendant {
		return r.sight(q, at.node+1, at.end)
	}
	for n, depth := at.node+1, at.depth+1; ; n = d.EndAt(n, depth) {
		n = d.NextSibling(labels, n, depth, at.end)
		if n == at.end {
			return false
		}
		r.env.Visit(1)
		if r.holdsAt(s.formula, n) {
			return true
		}
	}
}

// A sighting says that no node of from..at-1 passes a state's test. If seen, node at does.
type sighting struct {
	from, at int
	seen     bool
}

// sight reports whether any node of from..to-1 passes the test of state q.
// Nested ranges share one scan.
func (r *Runner) sight(q, from, to int) bool {
	s := &r.sightings[q]
	if from < s.from || from > s.at {
		*s = sighting{from: from, at: from}
	}
	if !s.seen && s.at < to {
		s.at = r.tree.Next(&r.passing[q], s.at, to)
		if s.at < to {
			s.seen = true
			r.env.Visit(1)
		}
	}
	return s.at < to
}
