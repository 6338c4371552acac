package index

// A Node is a node of the XPath data model, ordered as the document is. The
// high half is the preorder number. The low half is 0, except in a namespace
// node, where it tells which of the element's namespaces is meant.
type Node uint64

// NodeAt returns the node with preorder number n.
func NodeAt(n int) Node { return Node(n) << 32 }

// Pre returns the preorder number of n or, for a namespace node, of its element.
func (n Node) Pre() int { return int(n >> 32) }

// IsNamespace reports whether n is a namespace node.
func (n Node) IsNamespace() bool { return uint32(n) != 0 }

// NamespaceNode returns the namespace node that a declaration gives an element.
func NamespaceNode(element, declaration int) Node { return NodeAt(element) | Node(declaration+2) }

// DeclarationOf returns the declaration that a namespace node stands for.
func DeclarationOf(n Node) int { return int(uint32(n)) - 2 }

// Contains reports whether n is a node of d.
func (d *Doc) Contains(n Node) bool {
	if n.Pre() >= d.head.Nodes || n.Pre() < 0 {
		return false
	}
	if !n.IsNamespace() {
		return true
	}
	return d.Tree().Kind(n.Pre()) == Element && DeclarationOf(n) < d.Declarations()
}
