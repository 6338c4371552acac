package xmlindex

import (
	"context"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/verify"
)

// A Node names a node of one document. Nodes compare in document order. Its
// method Pre gives its place in that order, from 0, and IsNamespace tells a
// namespace node, which shares the place of its element.
type Node = index.Node

const (
	// Root is the root node of every document, the parent of its outermost element.
	Root Node = 0
	// None is what a move returns when it has nowhere to go. It stays None
	// under every move, as does a node that the document does not have.
	None = ^Node(0)
)

// Kind is the type of a node. Its String method gives XPath's word for it.
type Kind = index.Kind

// The seven types of node, and the Kind of a node that the document does not have.
const (
	RootNode                  = index.Root
	ElementNode               = index.Element
	AttributeNode             = index.Attribute
	TextNode                  = index.Text
	CommentNode               = index.Comment
	ProcessingInstructionNode = index.ProcessingInstruction
	NamespaceNode             = index.Namespace
	UnknownNode               = index.Namespace + 1
)

// ask returns what question says about n, or otherwise if there is no such node
// or the index is damaged, which Check would report. A bug of ours must not pass
// for an answer, and there is no error to return, so ask panics with it.
func ask[T any](d *Document, n Node, otherwise T, question func(index.Tree) T) T {
	answer, err := try(d, n, otherwise, question)
	if err != nil && errors.As(err, new(*fault.Bug)) {
		panic(err)
	}
	return answer
}

func try[T any](d *Document, n Node, otherwise T, question func(index.Tree) T) (answer T, err error) {
	defer verify.Recover(context.Background(), d.index(), &err)
	answer = otherwise
	if d.isOpen() && d.index().Contains(n) {
		answer = question(d.index().Tree())
	}
	return answer, nil
}

// move is ask for a move between nodes of the tree. to returns -1 for None.
func (d *Document) move(n Node, to func(x index.Tree, n int) int) Node {
	return ask(d, n, None, func(x index.Tree) Node {
		if n.IsNamespace() {
			return None
		}
		if target := to(x, n.Pre()); target >= 0 {
			return index.NodeAt(target)
		}
		return None
	})
}

// before returns n if it is before end, and otherwise -1.
func before(n, end int) int {
	if n < end {
		return n
	}
	return -1
}

// Kind returns the type of n.
func (d *Document) Kind(n Node) Kind {
	return ask(d, n, UnknownNode, func(x index.Tree) Kind { return x.KindOf(n) })
}

// Name returns the name of n as written, as XPath's name() does.
func (d *Document) Name(n Node) string {
	return ask(d, n, "", func(x index.Tree) string {
		name, _ := x.NameOf(n)
		return string(name)
	})
}

// URI returns the namespace of n's name, as XPath's namespace-uri() does.
func (d *Document) URI(n Node) string {
	return ask(d, n, "", func(x index.Tree) string {
		_, uri := x.NameOf(n)
		return string(uri)
	})
}

// Parent returns the parent of n. That of an attribute or a namespace node is its element.
func (d *Document) Parent(n Node) Node {
	if n.IsNamespace() {
		return ask(d, n, None, func(index.Tree) Node { return index.NodeAt(n.Pre()) })
	}
	return d.move(n, index.Tree.Parent)
}

// FirstChild returns the first child of n. Attributes are not children.
func (d *Document) FirstChild(n Node) Node {
	return d.move(n, func(x index.Tree, n int) int { return before(x.AttributesEnd(n), x.End(n)) })
}

// LastChild returns the last child of n.
func (d *Document) LastChild(n Node) Node {
	return d.move(n, func(x index.Tree, n int) int {
		last := x.End(n) - 1
		if last < x.AttributesEnd(n) {
			return -1
		}
		return x.Ancestor(last, x.Depth(last), x.Depth(n)+1)
	})
}

// NextSibling returns the next child of n's parent.
func (d *Document) NextSibling(n Node) Node {
	return d.move(n, func(x index.Tree, n int) int {
		if next := x.End(n); next < x.Len() && x.Kind(n) != index.Attribute && x.Depth(next) == x.Depth(n) {
			return next
		}
		return -1
	})
}

// PreviousSibling returns the previous child of n's parent.
func (d *Document) PreviousSibling(n Node) Node {
	return d.move(n, func(x index.Tree, n int) int {
		if previous := x.PreviousSibling(n, x.Depth(n)); previous >= 0 && x.Kind(previous) != index.Attribute {
			return previous
		}
		return -1
	})
}

// Attributes returns the attributes of n, without namespace declarations.
func (d *Document) Attributes(n Node) []Node {
	return ask(d, n, nil, func(x index.Tree) (attributes []Node) {
		for a, end := n.Pre()+1, x.AttributesEnd(n.Pre()); a < end && !n.IsNamespace(); a++ {
			attributes = append(attributes, index.NodeAt(a))
		}
		return attributes
	})
}
