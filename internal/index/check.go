package index

import (
	"bytes"
	"cmp"
	"context"
	"math/bits"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/parens"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// Check reads the whole index and verifies that it describes one XML document:
// the tree, the labels and the text obey the data model, and every section
// that is derived from them is what they imply.
func (d *Doc) Check(ctx context.Context) (err error) {
	defer Recover(&err)
	if d.stored != nil {
		d = d.readWhole()
	}
	c := checker{Doc: d, ctx: ctx}
	c.checkNames()
	c.checkTree()
	expect(bytes.Equal(d.section(directorySection), parens.BuildDirectory(d.section(treeSection), d.nodes)), "tree directory")
	for i := range d.segments {
		c.checkBlocks(&d.segments[i])
	}
	expect(d.has(summarySection) == d.has(postingsSection), "summary")
	if d.has(summarySection) {
		d.VerifySummary()
		summary, postings := d.buildSummary(maxPaths, c.poll)
		expect(bytes.Equal(d.summary, summary), "summary")
		expect(bytes.Equal(d.postings, postings), "postings")
	}
	if d.has(valuesSection) {
		c.poll()
		buckets := u32(d.values, 0)
		expect(buckets > 0 && buckets < len(d.values)/4 && bytes.Equal(d.values, c.values.finish(buckets)), "look-up by value")
	}
	return nil
}

func expect(ok bool, part string) {
	if !ok {
		Inconsistent(part)
	}
}

type checker struct {
	*Doc
	ctx    context.Context
	values valueWriter

	seen     []labelRecord
	scopes   []int            // of the open elements
	bound    map[int][]string // by prefix in the pool: the namespaces declared on the open elements
	prefixAt map[string]int
	declared int
	value    []byte

	element   int                // the one opened last
	expanded  []int              // by the label of an attribute: the first with the same namespace and local name
	lastOwner []int              // by that label: the last element that has such an attribute
	isID      map[[2]string]bool // by the names of an element and an attribute; nil if there are no IDs
}

func (c *checker) poll() { Poll(c.ctx) }

func (c *checker) pollAt(i int) {
	if i%pollEvery == 0 {
		c.poll()
	}
}

// isXMLText reports whether text is UTF-8 with only characters that XML allows.
func isXMLText(text []byte) bool {
	for _, r := range string(text) {
		if !xmlchar.IsChar(r) {
			return false
		}
	}
	return utf8.Valid(text)
}

func isNCName(name []byte) bool {
	return len(name) > 0 && len(xmlchar.LeadingNCName(string(name))) == len(name)
}

func isQualifiedName(name []byte) bool {
	prefix, local, prefixed := bytes.Cut(name, []byte(":"))
	return isNCName(prefix) && (!prefixed || isNCName(local))
}

func (c *checker) checkNames() {
	strings := len(c.ends.data) / c.ends.width
	expect(c.ends.at(0) == 0 && c.ends.at(strings-1) == len(c.pool), "names")
	c.prefixAt = map[string]int{"": 0}
	for i := range strings {
		c.pollAt(i)
		expect(isXMLText(c.pooled(i)), "names")
		if i >= c.Labels() {
			_, repeated := c.prefixAt[string(c.pooled(i))]
			expect(!repeated, "names")
			c.prefixAt[string(c.pooled(i))] = i
		}
	}
	attributeNames := map[string]int{}
	c.expanded, c.lastOwner = make([]int, c.Labels()), make([]int, c.Labels())
	for l := range Label(c.Labels()) {
		c.pollAt(int(l))
		name, uri := c.LabelName(l), c.LabelURI(l)
		switch Kind(c.kinds[l]) {
		case Root:
			expect(l == 0 && len(uri) == 0, "names")
		case Element:
			expect(isQualifiedName(name), "names")
		case Attribute, IDAttribute:
			expect(isQualifiedName(name) && string(name) != "xmlns" && (c.IsID(l) || string(name) != "xml:id"), "names")
			if c.IsID(l) && c.isID == nil {
				c.isID = map[[2]string]bool{}
			}
			key := string(LocalPart(name)) + " " + string(uri)
			c.expanded[l] = cmp.Or(attributeNames[key], int(l))
			attributeNames[key] = c.expanded[l]
		case ProcessingInstruction:
			expect(isNCName(name) && len(uri) == 0 && !bytes.EqualFold(name, xmlPrefix), "names")
		case Text:
			expect(isBlank(name) && len(uri) == 0, "names")
		case Comment:
			expect(len(name) == 0 && len(uri) == 0, "names")
		default:
			Inconsistent("names")
		}
	}
}

// checkTree walks the parentheses and looks at every node.
func (c *checker) checkTree() {
	c.seen, c.scopes, c.bound = make([]labelRecord, c.Labels()), []int{-1}, map[int][]string{}
	c.values.reset()
	expect(c.tree.Opens(0) && c.Label(0) == 0 && c.Kind(0) == Root, "tree")
	c.seen[0].count = 1
	at, deepest, topElements := 1, 0, 0
	previous := Root // the node just before, or Root if a parenthesis has closed since
	for n := 1; n < c.nodes; n++ {
		c.pollAt(n)
		l := c.Label(n)
		kind, top := c.LabelKind(l), len(c.scopes) == 1
		if c.seen[l].count++; c.seen[l].count == 1 {
			c.seen[l].first = int32(n)
		}
		c.seen[l].last = int32(n)
		expect(c.tree.Opens(at) && kind != Root, "tree")
		expect(kind != Attribute || previous == Element || previous == Attribute, "tree")
		expect(kind != Text || previous != Text && !top, "tree")
		if at++; kind == Element {
			if top {
				topElements++
			}
			c.openElement(n)
			deepest = max(deepest, len(c.scopes)-1)
		} else {
			expect(!c.tree.Opens(at), "tree")
			at++
		}
		c.checkValue(n, l)
		for previous = kind; len(c.scopes) > 1 && !c.tree.Opens(at); at++ {
			c.closeElement()
			previous = Root
		}
	}
	expect(len(c.scopes) == 1 && topElements == 1 && deepest == c.depth, "tree")
	for ; at < 8*parens.Size(c.nodes); at++ {
		expect(!c.tree.Opens(at), "tree")
	}
	expect(c.declared*declarationSize == len(c.namespaces), "namespace declarations")
	for l, seen := range c.seen {
		expect(c.counts.at(l) == int(seen.count), "label counts")
	}
	expect(!c.has(extentsSection) || bytes.Equal(c.extents, (&nameWriter{labels: c.seen}).extents()), "label extents")
}

func (c *checker) openElement(n int) {
	outer := c.scopes[len(c.scopes)-1]
	scope, own := outer, map[int]bool{}
	c.element = n
	for ; c.declared < c.Declarations() && c.declaredOn(c.declared) == n; c.declared++ {
		c.pollAt(c.declared)
		prefix, uri := c.Declaration(c.declared)
		at := u32(c.namespaces, c.declared*declarationSize+8)
		expect(c.outerScope(c.declared) == outer && c.prefixAt[string(prefix)] == at, "namespace declarations")
		expect(len(prefix) == 0 || isNCName(prefix) && len(uri) > 0, "namespace declarations")
		expect(!isReserved(prefix, uri) && !own[at], "namespace declarations")
		own[at] = true
		c.bound[at] = append(c.bound[at], string(uri))
		scope = c.declared
	}
	c.scopes = append(c.scopes, scope)
	c.values.openElement(n)
}

func isReserved(prefix, uri []byte) bool {
	return string(prefix) == "xml" || string(prefix) == "xmlns" || string(uri) == XMLNamespace || string(uri) == "http://www.w3.org/2000/xmlns/"
}

func (c *checker) closeElement() {
	last := len(c.scopes) - 1
	for i := c.scopes[last]; i != c.scopes[last-1]; i = c.earlier(i) {
		at := u32(c.namespaces, i*declarationSize+8)
		c.bound[at] = c.bound[at][:len(c.bound[at])-1]
	}
	c.scopes = c.scopes[:last]
	c.values.closeElement()
}

// checkPrefix verifies that the name with label l is in the namespace that its prefix has here.
func (c *checker) checkPrefix(l Label) {
	prefix, _, prefixed := bytes.Cut(c.LabelName(l), []byte(":"))
	want := ""
	if !prefixed {
		prefix = nil
	}
	if string(prefix) == "xml" {
		want = XMLNamespace
	} else if prefixed || c.LabelKind(l) == Element && c.Declarations() > 0 {
		if at, ok := c.prefixAt[string(prefix)]; ok && len(c.bound[at]) > 0 {
			want = c.bound[at][len(c.bound[at])-1]
		}
	}
	expect(string(c.LabelURI(l)) == want && (want != "" || !prefixed), "namespace of a name")
}

func (c *checker) checkValue(n int, l Label) {
	from, to := c.segmentOf(n).span(n)
	kind := c.LabelKind(l)
	if kind == Element || kind == Attribute {
		c.checkPrefix(l)
	}
	if kind == Element {
		expect(from == to, "text")
		return
	}
	c.value = c.AppendLeaf(c.value[:0], n, NoLimit)
	expect(isXMLText(c.value), "text")
	switch kind {
	case Attribute:
		expect(c.lastOwner[c.expanded[l]] != c.element, "attributes")
		c.lastOwner[c.expanded[l]] = c.element
		c.checkID(l)
		c.values.attribute(n, c.value)
	case Text:
		expect((from == to) == (len(c.LabelName(l)) > 0), "text")
		c.values.text(n, c.value, isBlank(c.value))
	case Comment:
		expect(!bytes.Contains(c.value, []byte("--")) && !bytes.HasSuffix(c.value, []byte("-")), "text")
		c.values.child(false)
	default:
		expect(!bytes.Contains(c.value, []byte("?>")) && (len(c.value) == 0 || !xmlchar.IsSpace(c.value[0])), "text")
		c.values.child(false)
	}
}

// checkID verifies that an ID is normalised, and that an attribute is an ID on
// all the elements of one name or on none, as a DTD would have it.
func (c *checker) checkID(l Label) {
	if c.isID == nil {
		return
	}
	if c.IsID(l) {
		expect(len(bytes.Trim(c.value, " ")) == len(c.value) && !bytes.Contains(c.value, []byte("  ")), "ID")
	}
	pair := [2]string{string(c.LabelName(c.Label(c.element))), string(c.LabelName(l))}
	was, seen := c.isID[pair]
	expect(!seen || was == c.IsID(l), "ID")
	if !seen {
		c.isID[pair] = c.IsID(l)
	}
}

// checkBlocks verifies that the values of a segment follow one another without gaps.
func (c *checker) checkBlocks(s *segment) {
	end := 0
	for block := range len(s.blocks) / blockSize {
		expect(u32(s.blocks, block*blockSize+12)&3 != 3, "text")
		for mask := le.Uint64(s.blocks[block*blockSize:]); mask != 0; mask &= mask - 1 {
			n := s.first + block*blockNodes + bits.TrailingZeros64(mask)
			from, to := s.span(n)
			expect(n > 0 && n < s.end && from == end && to > from, "text")
			end = to
		}
	}
}
