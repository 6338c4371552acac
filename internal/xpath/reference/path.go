package reference

// Location paths: section 2 of the recommendation.

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

func (e *evaluator) path(p *syntax.Path, at focus) value {
	start, steps := valueOf(at.item), p.Steps
	switch {
	case p.Start != nil:
		start = e.eval(p.Start, at)
	case p.Absolute:
		start = nodeSet{e.doc.root}
	case steps[0].Axis == syntax.Self && steps[0].Test.Kind == syntax.AnyNode: // a dot, which need be no node
		start, steps = e.filterValue(start, steps[0].Predicates, at), steps[1:]
	}
	for _, step := range steps {
		start = e.step(step, nodesOf(start), at)
	}
	return start
}

// step returns the union of what the step selects from each node.
func (e *evaluator) step(step syntax.Step, from []*node, at focus) nodeSet {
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
		for _, n := range filter(e, candidates, step.Predicates, at) {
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

func (e *evaluator) filterValue(v value, predicates []syntax.Expr, at focus) value {
	if nodes, ok := v.(nodeSet); ok {
		return nodeSet(filter(e, nodes, predicates, at))
	} else if len(predicates) == 0 {
		return v
	}
	return sequence(filter(e, itemsOf(v), predicates, at))
}

// filter applies predicates to items, whose order gives the positions.
func filter[T any](e *evaluator, items []T, predicates []syntax.Expr, at focus) []T {
	for _, predicate := range predicates {
		var kept []T
		for i, item := range items {
			result := single(e.eval(predicate, focus{item, i + 1, len(items), at.locals}))
			if position, ok := result.(float64); ok {
				result = position == float64(i+1)
			}
			if boolean(result) {
				kept = append(kept, item)
			}
		}
		items = kept
	}
	return items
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
