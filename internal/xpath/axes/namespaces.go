package axes

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
)

// The namespace axis. A document has as many namespace nodes as its elements
// times its prefixes, and stores none of them, so they are counted before they
// are made.

// eachScope calls visit with each element among the contexts, and its
// declarations in force that pass the test of s.
func eachScope(f *frame.Frame, s *plan.Step, contexts []index.Node, visit func(element int, declarations []int)) {
	if uri, _ := f.NamespaceOf(s.Test); s.Test.Kinds == 0 || uri != "" { // the name of a namespace node is in no namespace
		return
	}
	const noScope = -2
	t, scope := f.Doc.Tree(), noScope
	var inScope []int
	for _, c := range contexts {
		f.Work(4)
		if t.KindOf(c) != index.Element {
			continue
		}
		if own := t.Scope(c.Pre()); own != scope {
			scope, inScope = own, appendInScope(f, inScope[:0], s, c.Pre(), own)
		}
		visit(c.Pre(), inScope)
	}
}

func appendInScope(f *frame.Frame, dst []int, s *plan.Step, element, scope int) []int {
	const implicit = -1 // the declaration of the prefix xml
	switch s.Test.Local {
	case "":
		dst = f.Doc.AppendInScope(append(dst, implicit), scope)
		f.Work(f.Doc.Tree().Depth(element) + len(dst))
		return dst
	case "xml":
		return append(dst, implicit)
	}
	known := s.Scopes.Get(f)
	if *known == nil {
		*known = map[int]int{}
	}
	if declaration, ok := f.Doc.FindInScope(s.Test.Local, scope, *known); ok {
		dst = append(dst, declaration)
	}
	return dst
}

// CountNamespaces returns how many nodes Along would give for a namespace step.
func CountNamespaces(f *frame.Frame, s *plan.Step, contexts []index.Node) (count int) {
	eachScope(f, s, contexts, func(_ int, declarations []int) { count += len(declarations) })
	return count
}

func appendNamespaces(f *frame.Frame, dst []index.Node, s *plan.Step, contexts []index.Node) []index.Node {
	count := 0
	eachScope(f, s, contexts, func(_ int, declarations []int) {
		count += len(declarations)
		nodeset.CheckBudget(f, count, "the namespace axis gives too many nodes; ask for one prefix, or from fewer elements")
	})
	dst, f.HasNamespaceNodes = slices.Grow(dst, count), true
	eachScope(f, s, contexts, func(element int, declarations []int) {
		for _, declaration := range declarations {
			dst = append(dst, index.NamespaceNode(element, declaration))
		}
		f.Work(len(declarations) / 8)
	})
	return dst
}
