package reference

// Location paths: section 2 of the recommendation.

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

func (e *evaluator) path(p *syntax.Path, at focus) nodeSet {
	nodes := nodeSet{at.node}
	switch {
	case p.Start != nil:
		nodes = e.eval(p.Start, at).(nodeSet)
	case p.Absolute:
		nodes = nodeSet{e.doc.root}
	}
	for _, step := range p.Steps {
		nodes = e.step(step, nodes)
	}
	return nodes
}

// step returns the union of what the step selects from each node.
func (e *evaluator) step(step syntax.Step, from nodeSet) nodeSet {
	var seen []bool
	if last := len(e.spare) - 1; last >= 0 {
		seen, e.spare = e.spare[last], e.spare[:last]
	} else {
		seen = make([]bool, len(e.doc.nodes))
	}

	var union, candidates []*node
	for _, origin := range from {
		candidates = candidates[:0]
		e.axis(step.Axis, origin, func(n *node) {
			e.spend()
			if e.passes(n, step.Axis, step.Test) {
				candidates = append(candidates, n)
			}
		})
		for _, n := range e.filter(candidates, step.Predicates) {
			if !seen[n.order] {
				seen[n.order], union = true, append(union, n)
			}
		}
	}

	for _, n := range union {
		seen[n.order] = false
	}
	e.spare = append(e.spare, seen)
	return inDocumentOrder(union)
}

// filter applies predicates to nodes, whose order gives the positions.
func (e *evaluator) filter(nodes []*node, predicates []syntax.Expr) []*node {
	for _, predicate := range predicates {
		var kept []*node
		for i, n := range nodes {
			result := e.eval(predicate, focus{node: n, position: i + 1, size: len(nodes)})
			if position, ok := result.(float64); ok {
				result = position == float64(i+1)
			}
			if boolean(result) {
				kept = append(kept, n)
			}
		}
		nodes = kept
	}
	return nodes
}

// axis visits the nodes on an axis of n, the nearest first.
func (e *evaluator) axis(axis syntax.Axis, n *node, visit func(*node)) {
	switch axis {
	case syntax.Self:
		visit(n)
	case syntax.Child:
		visitAll(n.children, visit)
	case syntax.Attribute:
		visitAll(n.attributes, visit)
	case syntax.Namespace:
		visitAll(n.namespaces, visit)
	case syntax.Descendant:
		for _, child := range n.children {
			e.axis(syntax.DescendantOrSelf, child, visit)
		}
	case syntax.DescendantOrSelf:
		visit(n)
		e.axis(syntax.Descendant, n, visit)
	case syntax.Parent:
		if n.parent != nil {
			visit(n.parent)
		}
	case syntax.Ancestor:
		e.axis(syntax.AncestorOrSelf, n.parent, visit)
	case syntax.AncestorOrSelf:
		for ; n != nil; n = n.parent {
			visit(n)
		}
	case syntax.FollowingSibling:
		if n.isChild() {
			visitAll(n.parent.children[n.sibling+1:], visit)
		}
	case syntax.PrecedingSibling:
		for i := n.sibling - 1; n.isChild() && i >= 0; i-- {
			visit(n.parent.children[i])
		}
	case syntax.Following:
		for _, later := range e.doc.nodes[n.end:] {
			if later.isChild() {
				visit(later)
			}
		}
	case syntax.Preceding:
		for _, earlier := range slices.Backward(e.doc.nodes[:n.order]) {
			if isAncestor := earlier.end > n.order; earlier.isChild() && !isAncestor {
				visit(earlier)
			}
		}
	}
}

func visitAll(nodes []*node, visit func(*node)) {
	for _, n := range nodes {
		visit(n)
	}
}

func (e *evaluator) passes(n *node, axis syntax.Axis, test syntax.NodeTest) bool {
	switch test.Kind {
	case syntax.AnyNode:
		return true
	case syntax.TextNode:
		return n.kind == textNode
	case syntax.CommentNode:
		return n.kind == commentNode
	case syntax.AnyPI:
		return n.kind == piNode
	case syntax.NamedPI:
		return n.kind == piNode && n.name() == test.Local
	}
	if n.kind != principalKind(axis) || test.Local != "" && test.Local != n.local {
		return false
	}
	switch {
	case test.Space == syntax.AnySpace:
		return true
	case test.Space == syntax.Braced:
		return n.uri == test.Qualifier
	case test.Space == syntax.Prefixed:
		return n.uri == e.prefixes[test.Qualifier]
	case n.kind == elementNode:
		uri := e.env.Namespaces[""]
		return uri == "*" || n.uri == uri
	default:
		return n.uri == ""
	}
}

func principalKind(axis syntax.Axis) kind {
	switch axis {
	case syntax.Attribute:
		return attributeNode
	case syntax.Namespace:
		return namespaceNode
	default:
		return elementNode
	}
}
