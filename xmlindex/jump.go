package xmlindex

import "github.com/xpathlite/xpathlite/internal/index"

// A LabelSet is some of the element names of one document. Its methods are
// jumps: they go to an element with one of those names without visiting the
// nodes on the way. Each returns [None] if there is no such element,
// or if the document has been Reset to another index.
type LabelSet struct {
	doc    *Document
	digest index.Digest
	labels *index.LabelSet
}

// Elements returns the set of the element names that keep accepts.
func (d *Document) Elements(keep func(uri, local string) bool) *LabelSet {
	none := LabelSet{doc: d, labels: &index.LabelSet{}}
	set := ask(d, Root, none, func(x index.Tree) LabelSet {
		return LabelSet{d, x.Digest(), x.LabelsWhere(func(l index.Label) bool {
			return x.LabelKind(l) == index.Element && callerKeep(keep).call(string(x.LabelURI(l)), string(index.LocalPart(x.LabelName(l))))
		})}
	})
	return &set
}

// jump is a move that uses the set, whose labels mean nothing in another index.
func (s *LabelSet) jump(n Node, to func(x index.Tree, n int) int) Node {
	if !s.doc.isOpen() || s.doc.index().Digest() != s.digest {
		return None
	}
	return s.doc.move(n, to)
}

// Count returns the number of elements with a name in the set, in constant time.
func (s *LabelSet) Count() int { return s.labels.Count() }

// Descendant jumps to the first descendant of n.
func (s *LabelSet) Descendant(n Node) Node {
	return s.jump(n, func(x index.Tree, n int) int {
		end := x.End(n)
		return before(x.Next(s.labels, n+1, end), end)
	})
}

// Following jumps to the first descendant of within that comes after n and all
// of n's descendants.
func (s *LabelSet) Following(n, within Node) Node {
	return s.jump(n, func(x index.Tree, n int) int {
		if !x.Contains(within) || within.IsNamespace() {
			return -1
		}
		end := x.End(within.Pre())
		return before(x.Next(s.labels, max(x.End(n), within.Pre()+1), end), end)
	})
}

// Leftmost jumps along the path of n's first child, that node's first child,
// and so on.
func (s *LabelSet) Leftmost(n Node) Node {
	return s.jump(n, func(x index.Tree, n int) int {
		for depth := x.Depth(n); ; depth++ {
			// In the tree attributes are first children, so the path resumes after each run of them.
			child := x.AttributesEnd(n)
			if child >= x.EndAt(n, depth) {
				return -1
			}
			if found := x.NextOnLeftPath(s.labels, child, depth+1); found >= 0 {
				return found
			}
			n = x.LeftmostLeaf(child, depth+1)
			if n == child || x.Kind(n) != index.Attribute {
				return -1
			}
			n--
			depth += n - child
		}
	})
}

// Sibling jumps to the first following sibling of n.
func (s *LabelSet) Sibling(n Node) Node {
	return s.jump(n, func(x index.Tree, n int) int {
		if n == 0 || x.Kind(n) == index.Attribute {
			return -1
		}
		depth := x.Depth(n)
		end := x.AncestorEnd(n, depth, depth-1)
		return before(x.NextSibling(s.labels, x.EndAt(n, depth), depth, end), end)
	})
}

// Ancestor jumps to the nearest ancestor of n.
func (s *LabelSet) Ancestor(n Node) Node {
	return s.jump(s.doc.Parent(n), func(x index.Tree, parent int) int {
		if s.labels.Has(x.Label(parent)) {
			return parent
		}
		ancestor, _ := x.LabelledAncestor(s.labels, parent, x.Depth(parent), 0)
		return ancestor
	})
}
