package records

// The shape of some XML is a graph with a node for each distinct path, which
// says what the elements or attributes on that path hold. An element that has
// the name of an ancestor shares the ancestor's node, so recursion is a cycle,
// and the graph grows with the schema and not with the data.

import (
	"slices"
	"strings"

	"github.com/xpathlite/xpathlite/internal/index"
)

const (
	xsiNamespace   = "http://www.w3.org/2001/XMLSchema-instance"
	xhtmlNamespace = "http://www.w3.org/1999/xhtml"
)

// A name is that of an element or an attribute.
type name struct {
	prefix, local, uri string
	isAttribute        bool
}

func newName(qualified, uri string, isAttribute bool) name {
	colon := strings.IndexByte(qualified, ':')
	return name{qualified[:max(colon, 0)], qualified[colon+1:], uri, isAttribute}
}

func (n *name) isNil() bool { return n.isAttribute && n.local == "nil" && n.uri == xsiNamespace }

// A key tells the children of a shape apart. All elements in the namespace of
// their parent are alike, so that files in two versions of a format make one table.
type key struct {
	local, uri             string
	isAttribute, inherited bool
}

func (n *name) keyUnder(parent *name) key {
	if !n.isAttribute && n.uri == parent.uri {
		return key{local: n.local, inherited: true}
	}
	return key{local: n.local, uri: n.uri, isAttribute: n.isAttribute}
}

// A shape is what the nodes on one path hold.
type shape struct {
	edges []*edge // in order of first appearance
	byKey map[key]*edge

	depth       int
	count       int
	values      Evidence // of those without child elements
	hasValue    bool     // one of those is not empty
	hasText     bool     // some text is not blank
	hasElements bool
	hasMarkup   bool // XHTML inside another vocabulary, or elements below maxDepth
	hasNil      bool
}

// An edge leads to the children or attributes of one name.
type edge struct {
	name     // as first seen
	manyURIs bool
	to       *shape
	repeats  bool // under some one parent
	seenIn   int  // the open element that has had such a child, by its serial number
}

// isMixed reports whether the elements are text with markup, rather than data.
func (s *shape) isMixed() bool { return s.hasElements && s.hasText || s.hasMarkup }

// hasOwnValue reports whether the string-value deserves a column. An element
// that is always empty does if it has nothing else, since it is then a flag.
func (s *shape) hasOwnValue() bool {
	return s.isMixed() || !s.hasElements && (s.hasValue || len(s.edges) == 0)
}

// isWrapper reports whether the elements hold nothing but children that repeat.
func (s *shape) isWrapper() bool {
	return !s.hasOwnValue() && !slices.ContainsFunc(s.edges, func(e *edge) bool { return !e.repeats })
}

// step returns the XPath step that follows e, given the namesakes of its shape.
func (e *edge) step(namesakes map[key]int) string {
	unique := namesakes[key{local: e.local, isAttribute: e.isAttribute}] == 1
	switch {
	case e.isAttribute:
		return attributeStep(&e.name, unique)
	case unique:
		return e.local
	case e.manyURIs:
		return e.local + "[namespace-uri() = namespace-uri(..)]"
	}
	return "Q{" + e.uri + "}" + e.local
}

// namesakes counts the edges of each local name.
func (s *shape) namesakes() map[key]int {
	counts := make(map[key]int, len(s.edges))
	for _, e := range s.edges {
		counts[key{local: e.local, isAttribute: e.isAttribute}]++
	}
	return counts
}

func attributeStep(n *name, unique bool) string {
	switch {
	case n.uri == "":
		return "@" + n.local
	case n.uri == index.XMLNamespace:
		return "@xml:" + n.local
	case unique:
		return "@*:" + n.local
	}
	return "@Q{" + n.uri + "}" + n.local
}
