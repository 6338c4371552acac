// Package reference is the yardstick of the tests: an XPath 1.0 evaluator that
// follows the recommendation a node at a time over a tree of pointers, and
// seeded generators of documents and queries. It shares only the parser of
// queries with the product, and only tests import it.
package reference

import (
	"slices"
	"strings"
)

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

type kind uint8

const (
	rootNode kind = iota
	elementNode
	attributeNode
	namespaceNode
	textNode
	commentNode
	piNode
)

type node struct {
	kind          kind
	prefix, local string // a namespace node's prefix and a target are local names
	value         string
	parent        *node
	children      []*node
	attributes    []*node
	declarations  []declaration

	// Doc.finish sets the rest.
	uri        string
	namespaces []*node
	pre        int // as in ID
	order      int // the index in Doc.nodes
	end        int // the order of the first node after the subtree
	sibling    int // the index in parent.children
}

// A declaration binds a prefix, or the default namespace if that is empty.
type declaration struct{ prefix, uri string }

// An ID identifies a node of a document.
type ID struct {
	// Pre counts the root (0), elements, attributes, text, comments and
	// processing instructions in document order. Attributes come right after
	// their element, as written. A namespace node has its element's Pre.
	Pre int

	Namespace bool   // whether this is a namespace node
	Prefix    string // of a namespace node
}

// A Doc is a document. It is immutable.
type Doc struct {
	root         *node
	idAttributes []idAttribute

	nodes []*node // in document order, namespace nodes included
	size  int
	byID  map[string]*node
}

// An idAttribute is one that the DTD declares as ID.
type idAttribute struct{ element, attribute string }

func newDoc() *Doc { return &Doc{root: &node{kind: rootNode}, byID: map[string]*node{}} }

// Len returns the number of values that ID.Pre takes.
func (d *Doc) Len() int { return d.size }

func (n *node) id() ID {
	if n.kind == namespaceNode {
		return ID{Pre: n.pre, Namespace: true, Prefix: n.local}
	}
	return ID{Pre: n.pre}
}

func (n *node) name() string {
	if n.prefix == "" {
		return n.local
	}
	return n.prefix + ":" + n.local
}

// isChild reports whether n is among the children of its parent.
func (n *node) isChild() bool {
	return n.kind != rootNode && n.kind != attributeNode && n.kind != namespaceNode
}

// add gives n a new last child or attribute.
func (n *node) add(k kind, name, value string) *node {
	added := &node{kind: k, local: name, value: value, parent: n}
	if prefix, local, ok := strings.Cut(name, ":"); ok {
		added.prefix, added.local = prefix, local
	}
	if k == attributeNode {
		n.attributes = append(n.attributes, added)
	} else {
		n.children = append(n.children, added)
	}
	return added
}

// addText appends text to n. No text node is empty or next to another.
func (n *node) addText(text string) {
	if last := len(n.children) - 1; last >= 0 && n.children[last].kind == textNode {
		n.children[last].value += text
	} else if text != "" {
		n.add(textNode, "", text)
	}
}

// resolve returns the namespace of a prefix at n, or "" if it has none.
func (n *node) resolve(prefix string) string {
	if prefix == "xml" {
		return xmlNamespace
	}
	for ; n != nil; n = n.parent {
		for _, d := range n.declarations {
			if d.prefix == prefix {
				return d.uri
			}
		}
	}
	return ""
}

// finish numbers the nodes, resolves their names and collects the IDs.
func (d *Doc) finish() *Doc {
	d.number(d.root, []declaration{{"xml", xmlNamespace}})
	return d
}

func (d *Doc) number(n *node, scope []declaration) {
	n.pre, n.order = d.size, len(d.nodes)
	d.size++
	d.nodes = append(d.nodes, n)
	if n.kind == elementNode || n.prefix != "" {
		n.uri = n.resolve(n.prefix)
	}
	if n.kind == elementNode {
		scope = declare(scope, n.declarations)
		for _, in := range scope {
			order := len(d.nodes)
			ns := &node{kind: namespaceNode, local: in.prefix, value: in.uri, parent: n, pre: n.pre, order: order, end: order + 1}
			n.namespaces, d.nodes = append(n.namespaces, ns), append(d.nodes, ns)
		}
	}
	for _, attribute := range n.attributes {
		d.number(attribute, nil)
		d.noteID(attribute)
	}
	for i, child := range n.children {
		child.sibling = i
		d.number(child, scope)
	}
	n.end = len(d.nodes)
}

// declare returns the declarations in scope after more of them: xml first, and
// the others in the order of the document's text.
func declare(scope, more []declaration) []declaration {
	for _, d := range more {
		if d.prefix == "xml" {
			continue
		}
		scope = slices.DeleteFunc(slices.Clone(scope), func(old declaration) bool { return old.prefix == d.prefix })
		if d.uri != "" {
			scope = append(scope, d)
		}
	}
	return scope
}

func (d *Doc) noteID(a *node) {
	if a.name() != "xml:id" && !slices.Contains(d.idAttributes, idAttribute{a.parent.name(), a.name()}) {
		return
	}
	if id := strings.Trim(a.value, " "); d.byID[id] == nil {
		d.byID[id] = a.parent
	}
}
