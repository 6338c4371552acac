package serialize

import (
	"bytes"
	"strconv"

	"github.com/xpathlite/xpathlite/internal/index"
)

// stepNames writes labels as node tests that need no bindings.
type stepNames struct {
	prefixes map[string]string // for each namespace that has one: a prefix that means nothing else in the document
	tests    map[index.Label]string
}

func (s *stepNames) reset(d *index.Doc) {
	s.prefixes, s.tests = map[string]string{index.XMLNamespace: "xml"}, map[index.Label]string{}
	meaning := map[string][]byte{} // nil where a prefix has several
	for i := range d.Declarations() {
		prefix, uri := d.Declaration(i)
		if earlier, ok := meaning[string(prefix)]; ok && !bytes.Equal(earlier, uri) {
			uri = nil
		}
		meaning[string(prefix)] = uri
	}
	for i := range d.Declarations() {
		prefix, uri := d.Declaration(i)
		if len(prefix) > 0 && meaning[string(prefix)] != nil && s.prefixes[string(uri)] == "" {
			s.prefixes[string(uri)] = string(prefix)
		}
	}
}

// test returns the step that selects the children or attributes with label l.
// Labels that XPath cannot tell apart get the same step.
func (s *stepNames) test(d *index.Doc, l index.Label) string {
	test, ok := s.tests[l]
	if !ok {
		switch d.LabelKind(l) {
		case index.Element:
			test = s.name(d, l)
		case index.Attribute:
			test = "@" + s.name(d, l)
		case index.ProcessingInstruction:
			test = "processing-instruction('" + string(d.LabelName(l)) + "')"
		default:
			test = d.LabelKind(l).String() + "()"
		}
		s.tests[l] = test
	}
	return test
}

func (s *stepNames) name(d *index.Doc, l index.Label) string {
	local, uri := string(index.LocalPart(d.LabelName(l))), d.LabelURI(l)
	switch prefix := s.prefixes[string(uri)]; {
	case len(uri) == 0:
		return local
	case prefix != "":
		return prefix + ":" + local
	case !bytes.ContainsAny(uri, "{} \t\r\n"):
		return "Q{" + string(uri) + "}" + local
	}
	quoted := bytes.ReplaceAll(uri, []byte("'"), []byte(`', "'", '`))
	return "*:" + local + "[namespace-uri() = concat('" + string(quoted) + "', '')]"
}

// A Locator writes the path of a node. It remembers how far it has counted
// among the siblings at each depth, so nodes that come in document order cost
// amortised constant time a level. The zero value is ready, and one may serve
// any number of documents in turn.
type Locator struct {
	digest index.Digest
	names  stepNames
	levels []siblingCount
}

// A siblingCount is the children of parent before next, by their step.
type siblingCount struct {
	parent, next int
	counts       map[string]int
}

// AppendPath appends an XPath that selects just n, without bindings.
func (loc *Locator) AppendPath(dst []byte, d *index.Doc, n index.Node) []byte {
	if n == 0 {
		return append(dst, '/')
	}
	t := d.Tree()
	if loc.digest != d.Digest() {
		loc.digest, loc.levels = d.Digest(), loc.levels[:0]
		loc.names.reset(d)
	}
	depth, parent := t.Depth(n.Pre()), 0
	for level := 1; level <= depth; level++ {
		node := t.Ancestor(n.Pre(), depth, level)
		test := loc.names.test(d, t.Label(node))
		dst = append(append(dst, '/'), test...)
		if t.Kind(node) != index.Attribute {
			dst = append(strconv.AppendInt(append(dst, '['), int64(loc.before(t, parent, node, level)[test]+1), 10), ']')
		}
		parent = node
	}
	if !n.IsNamespace() {
		return dst
	}
	prefix, _ := d.Declaration(index.DeclarationOf(n))
	if len(prefix) == 0 {
		return append(dst, "/namespace::*[not(name())]"...)
	}
	return append(append(dst, "/namespace::"...), prefix...)
}

// before counts the preceding siblings of node.
func (loc *Locator) before(d index.Tree, parent, node, level int) map[string]int {
	if len(loc.levels) < level {
		loc.levels = append(loc.levels, siblingCount{parent: -1})
	}
	c := &loc.levels[level-1]
	if c.parent != parent || node < c.next && node-parent < c.next-node {
		const few = 8 // clearing a map takes as long as it has ever been large
		if c.counts == nil || len(c.counts) > few {
			c.counts = map[string]int{}
		}
		clear(c.counts)
		c.parent, c.next = parent, parent+1
	}
	for ; c.next < node; c.next = d.EndAt(c.next, level) {
		c.counts[loc.names.test(d.Doc, d.Label(c.next))]++
	}
	for c.next > node {
		c.next = d.PreviousSibling(c.next, level)
		c.counts[loc.names.test(d.Doc, d.Label(c.next))]--
	}
	return c.counts
}
