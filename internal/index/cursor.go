package index

import "github.com/xpathlite/xpathlite/internal/parens"

// A Cursor finds the depths and the ancestors of nodes, fastest if they ascend and are close together.
type Cursor = parens.Cursor

// CursorRoom is the numbers that a cursor needs: a leaf is one deeper than the deepest element.
func (t Tree) CursorRoom() int { return t.Height() + 2 }

// Cursor returns one at the root.
func (t Tree) Cursor(room []int32) Cursor { return t.parens.Cursor(room) }

// FirstChild returns the first child or attribute of node n, which is at the given depth, with a label in s; or -1.
func (t Tree) FirstChild(s *LabelSet, n, depth int) int {
	const glance = 4 // leaves that are looked at before the end of n is sought
	child := n + 1
	for at := 2*n - depth + 1; child <= n+glance; child, at = child+1, at+2 {
		switch {
		case !t.parens.Opens(at):
			return -1
		case s.Has(t.Label(child)):
			return child
		case s.OnlyAttributes():
			return t.NextAttribute(s, child)
		case t.parens.Opens(at + 1):
			return t.childFrom(s, child, n, depth)
		}
	}
	return t.childFrom(s, child, n, depth)
}

func (t Tree) childFrom(s *LabelSet, from, parent, depth int) int {
	end := t.EndAt(parent, depth)
	if child := t.NextSibling(s, from, depth+1, end); child < end {
		return child
	}
	return -1
}
