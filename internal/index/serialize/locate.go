package serialize

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/xpathlite/xpathlite/internal/index"
)

// stepNames writes labels as node tests that need no bindings.
type stepNames struct {
	prefixes map[string]string // for each namespace that has one: a prefix that means nothing else in the document
	tests    map[index.Label]string
}

func (s *stepNames) reset(d *index.Doc) { s.resetTo(d, 0, d.Declarations()) }

// resetTo takes the prefixes from the declarations from..to-1.
func (s *stepNames) resetTo(d *index.Doc, from, to int) {
	s.prefixes, s.tests = map[string]string{index.XMLNamespace: "xml"}, map[index.Label]string{}
	meaning := map[string][]byte{} // nil where a prefix has several
	for i := from; i < to; i++ {
		prefix, uri := d.Declaration(i)
		if earlier, ok := meaning[string(prefix)]; ok && !bytes.Equal(earlier, uri) {
			uri = nil
		}
		meaning[string(prefix)] = uri
	}
	for i := from; i < to; i++ {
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

// A Locator writes the path of a node, in logarithmic time a level whatever the
// order of the nodes. An element's position among its siblings is a difference of
// two ranks in the summary. Other siblings are counted, at most once if they are
// many. The zero value is ready, and one may serve any number of documents in turn.
type Locator struct {
	digest       index.Digest
	declarations [2]int // those that names was made from
	names        stepNames

	levels  []level
	steps   map[step]summaryStep
	crowded map[int]*siblings // by parent
}

// A level is the last node that was located at one depth.
type level struct {
	node, position int
	path           index.Path
	test           string
	siblings       *siblings
}

// A step leads from a path of the summary to its elements with a label.
type step struct {
	from  index.Path
	label index.Label
}

type summaryStep struct {
	to index.Path
	// alike has the paths whose labels differ only in their prefix, to among them.
	alike *[]index.Path
}

// siblings are the children of parent before next, each with its position.
type siblings struct {
	parent, next     int
	nodes, positions []uint32
	counts           map[string]uint32 // by node test
}

// crowd is the most siblings that are counted again rather than remembered.
const crowd = 32

// AppendPath appends an XPath that selects just n in its document, without bindings.
func (loc *Locator) AppendPath(dst []byte, d *index.Doc, n index.Node) []byte {
	root, end := d.DocumentOf(n.Pre())
	if n.Pre() == root {
		return append(dst, '/')
	}
	loc.moveTo(d, root, end)
	t, top := d.Tree(), d.DocumentDepth()
	depth, above := t.Depth(n.Pre()), level{node: root, path: index.Path(top)}
	for len(loc.levels) <= depth {
		loc.levels = append(loc.levels, level{})
	}
	for at := top + 1; at <= depth; at++ {
		l, node := &loc.levels[at], t.Ancestor(n.Pre(), depth, at)
		if l.node != node {
			loc.locate(t, l, &above, node, at)
		}
		dst = append(append(dst, '/'), l.test...)
		if l.position > 0 {
			dst = append(strconv.AppendInt(append(dst, '['), int64(l.position), 10), ']')
		}
		above = *l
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

// moveTo forgets what does not hold for the document with the nodes root..end-1.
func (loc *Locator) moveTo(d *index.Doc, root, end int) {
	from, to := 0, d.Declarations()
	if d.IsForest() {
		from, to = d.DeclarationsIn(root, end)
	}
	if from == to {
		from, to = 0, 0
	}
	if loc.digest != d.Digest() {
		loc.steps, loc.crowded = nil, nil
	} else if loc.declarations == [2]int{from, to} {
		return
	}
	loc.digest, loc.declarations, loc.levels = d.Digest(), [2]int{from, to}, loc.levels[:0]
	loc.names.resetTo(d, from, to)
}

// locate moves l to a child of above's node. An attribute gets no position.
func (loc *Locator) locate(t index.Tree, l, above *level, node, depth int) {
	label := t.Label(node)
	l.node, l.position, l.test = 0, 0, loc.names.test(t.Doc, label)
	switch kind := t.LabelKind(label); {
	case kind == index.Attribute:
	case kind == index.Element && t.HasSummary():
		s := loc.stepFrom(t.Doc, above.path, label)
		l.path, l.position = s.to, 1
		for _, path := range *s.alike {
			nodes := t.PathNodes(path)
			first := nodes.Rank(above.node, 0)
			l.position += nodes.Rank(node, first) - first
		}
	default:
		l.position = loc.count(t, loc.siblingsOf(l, above.node), node, depth)
	}
	l.node = node
}

func (loc *Locator) stepFrom(d *index.Doc, from index.Path, label index.Label) summaryStep {
	s, ok := loc.steps[step{from, label}]
	if ok {
		return s
	}
	if loc.steps == nil {
		loc.steps = map[step]summaryStep{}
	}
	byName := map[[2]string]*[]index.Path{}
	for p := from + 1; p < d.PathEnd(from); p = d.PathEnd(p) {
		l := d.PathLabel(p)
		if d.LabelKind(l) != index.Element {
			continue
		}
		name := [2]string{string(d.LabelURI(l)), string(index.LocalPart(d.LabelName(l)))}
		if byName[name] == nil {
			byName[name] = new([]index.Path)
		}
		*byName[name] = append(*byName[name], p)
		loc.steps[step{from, l}] = summaryStep{p, byName[name]}
	}
	s, ok = loc.steps[step{from, label}]
	if !ok {
		index.Inconsistent("summary")
	}
	return s
}

// siblingsOf makes l's siblings the children of parent.
func (loc *Locator) siblingsOf(l *level, parent int) *siblings {
	s := l.siblings
	switch {
	case s != nil && s.parent == parent:
		return s
	case loc.crowded[parent] != nil:
		s = loc.crowded[parent]
	case s == nil || len(s.nodes) > crowd:
		s = &siblings{parent: parent, next: parent + 1, counts: map[string]uint32{}}
	default:
		clear(s.counts)
		s.parent, s.next, s.nodes, s.positions = parent, parent+1, s.nodes[:0], s.positions[:0]
	}
	l.siblings = s
	return s
}

// count returns the position of node among s.
func (loc *Locator) count(t index.Tree, s *siblings, node, depth int) int {
	for ; s.next <= node; s.next = t.EndAt(s.next, depth) {
		test := loc.names.test(t.Doc, t.Label(s.next))
		s.counts[test]++
		s.nodes, s.positions = append(s.nodes, uint32(s.next)), append(s.positions, s.counts[test])
		if len(s.nodes) == crowd+1 {
			if loc.crowded == nil {
				loc.crowded = map[int]*siblings{}
			}
			loc.crowded[s.parent] = s
		}
	}
	i, found := slices.BinarySearch(s.nodes, uint32(node))
	if !found {
		index.Inconsistent("tree")
	}
	return int(s.positions[i])
}
