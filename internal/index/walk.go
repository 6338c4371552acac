package index

// A Walk goes through whole subtrees in document order, by reading their
// parentheses one after another. It takes constant time a node, keeps no stack
// and allocates nothing. Everything that visits all the nodes uses it:
//
//	w := t.Walk(n, t.End(n))
//	for w.Next() {
//		if t.Kind(w.Node) == Element {
//			// An element starts.
//		} else {
//			// An attribute, a text node, a comment or a processing instruction.
//			w.Leave()
//		}
//		for w.Leave() {
//			// An element ends.
//		}
//	}
//
// A loop that does not care where nodes end never calls Leave. A copy of a Walk
// goes on by itself, which is how to look ahead.
type Walk struct {
	// Node is the node that was entered last.
	Node int

	doc      *Doc
	at       int // the next parenthesis
	end      int // the first node after the walk
	outside  int // the depth of the parent of the subtrees
	declared int // no declaration before this one is on Node or after it
}

// Walk starts before node from, which is not the root, and covers the sibling
// subtrees that make up from..to-1. Walk(1, t.Len()) is the whole document.
func (t Tree) Walk(from, to int) Walk {
	depth := 1
	if from > 1 {
		depth = t.Depth(from)
	}
	return Walk{Node: from - 1, doc: t.Doc, at: 2*from - depth, end: to, outside: depth - 1, declared: t.declarationsUpTo(from - 1)}
}

// Next leaves all the nodes that end here and enters the next one. It reports
// false at the end of the walk.
func (w *Walk) Next() bool {
	if w.Node+1 >= w.end {
		return false
	}
	for !w.doc.parens.Opens(w.at) {
		w.at++
	}
	w.Node++
	w.at++
	return true
}

// Leave leaves the innermost node that was entered and not left, and reports
// true, if that node has nothing more in it.
func (w *Walk) Leave() bool {
	if w.Depth() <= w.outside || w.doc.parens.Opens(w.at) {
		return false
	}
	w.at++
	return true
}

// Depth returns the depth of the innermost node that was entered and not left.
// Right after Next, that is Node.
func (w *Walk) Depth() int { return 2*w.Node + 1 - w.at }

// NextAttribute enters and leaves the next node, and reports true, if it is an
// attribute. Call it on an element until it reports false.
func (w *Walk) NextAttribute() bool {
	if next := w.Node + 1; next >= w.end || w.doc.LabelKind(Tree{w.doc}.Label(next)) != Attribute {
		return false
	}
	w.Node++
	w.at += 2
	return true
}

// Skip leaves the node that Next has just entered, without going through it.
func (w *Walk) Skip() {
	depth := w.Depth()
	end := Tree{w.doc}.EndAt(w.Node, depth)
	w.Node, w.at = end-1, 2*end-depth
}

// Declarations returns the numbers, from..to-1, of the namespace declarations
// that Node itself makes.
func (w *Walk) Declarations() (from, to int) {
	all := w.doc.namespaces()
	for w.declared < all.Len() && all.Element(w.declared) < w.Node {
		w.declared++
	}
	for to = w.declared; to < all.Len() && all.Element(to) == w.Node; {
		to++
	}
	return w.declared, to
}
