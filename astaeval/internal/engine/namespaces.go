package engine

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
)

// The namespace axis. A document has as many namespace nodes as its elements
// times its prefixes, and stores none of them, so they are counted before they
// are made.

// prefixScopes remembers, for one evaluation, which declaration binds one prefix in each scope.
type prefixScopes struct{ known map[int]int }

func (p *prefixScopes) drop() { p.known = nil }

// eachScope calls visit with each element among the contexts, and its
// declarations in force that pass the test of s.
func (m *machine) eachScope(s *step, contexts []node, visit func(element int, declarations []int)) {
	if uri, _ := m.namespaceOf(s.test); s.test.kinds == 0 || uri != "" { // the name of a namespace node is in no namespace
		return
	}
	d, scopes := m.Doc, slotOf[prefixScopes](m, s.slot)
	if scopes.known == nil {
		scopes.known, m.held = map[int]int{}, append(m.held, scopes)
	}
	const implicit, noScope = -1, -2
	var inScope []int
	scope := noScope
	for _, c := range contexts {
		if m.Work(4); d.KindOf(c) != index.Element {
			continue
		}
		if own := d.Tree().Scope(c.Pre()); own != scope {
			switch scope, inScope = own, inScope[:0]; s.test.Local {
			case "":
				inScope = d.AppendInScope(append(inScope, implicit), scope)
				m.Work(d.Tree().Depth(c.Pre()) + len(inScope))
			case "xml":
				inScope = append(inScope, implicit)
			default:
				if declaration, ok := d.FindInScope(s.test.Local, scope, scopes.known); ok {
					inScope = append(inScope, declaration)
				}
			}
		}
		visit(c.Pre(), inScope)
	}
}

func (m *machine) countNamespaces(s *step, contexts []node) (count int) {
	m.eachScope(s, contexts, func(_ int, declarations []int) { count += len(declarations) })
	return count
}

func (m *machine) appendNamespaces(dst []node, s *step, contexts []node) []node {
	count := 0
	m.eachScope(s, contexts, func(_ int, declarations []int) {
		count += len(declarations)
		m.checkNodeBudget(count, "the namespace axis gives too many nodes; ask for one prefix, or from fewer elements")
	})
	dst, m.hasNamespaceNodes = slices.Grow(dst, count), true
	m.eachScope(s, contexts, func(element int, declarations []int) {
		for _, declaration := range declarations {
			dst = append(dst, index.NamespaceNode(element, declaration))
		}
		m.Work(len(declarations) / 8)
	})
	return dst
}
