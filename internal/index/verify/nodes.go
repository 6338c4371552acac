package verify

import (
	"bytes"
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// An openElement is an element whose end the walk has not reached.
type openElement struct {
	scope    int // see index.Tree.Scope
	from, to int // the declarations that it makes
}

// checkNodes walks the tree and looks at every node.
func (c *checker) checkNodes() {
	expect(c.Label(0) == 0 && c.Kind(0) == index.Root, "tree")
	c.open, c.value = append(make([]openElement, 0, 8), openElement{scope: -1}), make([]byte, 0, 128)
	c.counts[0] = 1
	deepest := 0
	if c.IsForest() {
		deepest = c.checkForest()
	} else {
		deepest = c.checkDocument(0, c.Len())
	}
	expect(deepest == c.Height(), "tree")
	expect(c.declared*format.DeclarationSize == len(c.namespaces), "namespace declarations")
	for l, count := range c.counts {
		expect(c.names.Counts.At(l) == count, "label counts")
	}
}

// checkForest checks each child of node 0 as a document, and the list of them.
// It counts the nodes of each label, and returns the greatest depth of an element.
func (c *checker) checkForest() (deepest int) {
	var roots [1]format.ListWriter
	for root, end := 1, 0; root < c.Len(); root = end {
		expect(c.Label(root) == index.ForestDocumentLabel && c.Depth(root) == 1, "tree")
		stored := c.StoredValue(root)
		expect(!stored.More(), "text")
		c.counts[index.ForestDocumentLabel]++
		roots[0].Add(root)
		end = c.End(root)
		if len(c.isID) > 0 { // each document has its own DTD
			c.isID = map[[2]string]bool{}
		}
		c.pollAt(root)
		deepest = max(deepest, c.checkDocument(root, end))
	}
	listed, _ := format.WritePostings(roots[:], []int{0})
	expect(bytes.Equal(listed, c.Section(format.DocumentsSection)), "documents")
	return deepest
}

// checkDocument checks the nodes after a root and before end. It counts the
// nodes of each label, and returns the greatest depth of an element.
func (c *checker) checkDocument(root, end int) (deepest int) {
	expect(root+1 < end, "tree")
	topElements, rootDepth := 0, c.DocumentDepth()
	previous := index.Root // the kind of the node just before, or Root if an element has ended since
	w := c.Walk(root+1, end)
	for w.Next() {
		c.pollAt(w.Node)
		l := c.Label(w.Node)
		c.counts[l]++
		kind, top := c.LabelKind(l), len(c.open) == 1
		expect(w.Depth() == rootDepth+len(c.open) && kind != index.Root, "tree")
		expect(kind != index.Attribute || previous == index.Element || previous == index.Attribute, "tree")
		expect(kind != index.Text || previous != index.Text && !top, "tree")
		if kind == index.Element {
			if top {
				topElements++
			}
			deepest = max(deepest, w.Depth())
			c.startElement(&w)
		} else {
			isLeaf := w.Leave()
			expect(isLeaf, "tree")
		}
		c.checkValue(w.Node, l)
		previous = kind
		for w.Leave() {
			c.endElement()
			previous = index.Root
		}
	}
	expect(len(c.open) == 1 && topElements == 1, "tree")
	return deepest
}

// checkParentheses verifies the bits that a walk does not read: the root opens
// first, and nothing opens after the last node.
func (c *checker) checkParentheses() {
	words, opened := c.Section(format.TreeSection), 0
	for _, b := range words {
		opened += bits.OnesCount8(b)
	}
	expect(words[0]&1 == 1 && opened == c.Len(), "tree")
}

func (c *checker) startElement(w *index.Walk) {
	c.element = w.Node
	e := openElement{scope: c.open[len(c.open)-1].scope}
	e.from, e.to = c.checkDeclarations(w, e.scope)
	if e.from < e.to {
		e.scope = e.to - 1
	}
	c.open = append(c.open, e)
}

func (c *checker) endElement() {
	e := c.open[len(c.open)-1]
	c.open = c.open[:len(c.open)-1]
	for i := e.from; i < e.to; i++ {
		at := c.namespaces.Prefix(i)
		c.bound[at] = c.bound[at][:len(c.bound[at])-1]
	}
}

func (c *checker) checkValue(n int, l index.Label) {
	stored := c.StoredValue(n)
	kind := c.LabelKind(l)
	if kind == index.Element || kind == index.Attribute {
		c.checkPrefix(l)
	}
	if kind == index.Element {
		expect(!stored.More(), "text")
		return
	}
	c.value = c.AppendLeaf(c.value[:0], n, index.NoLimit)
	expect(isXMLText(c.value), "text")
	switch kind {
	case index.Attribute:
		expect(c.lastOwner[c.expanded[l]] != c.element, "attributes")
		c.lastOwner[c.expanded[l]] = c.element
		c.checkID(l)
	case index.Text:
		expect(stored.More() == (len(c.LabelName(l)) == 0), "text")
	case index.Comment:
		expect(!bytes.Contains(c.value, []byte("--")) && !bytes.HasSuffix(c.value, []byte("-")), "text")
	default:
		expect(!bytes.Contains(c.value, []byte("?>")) && (len(c.value) == 0 || !xmlchar.IsSpace(c.value[0])), "text")
	}
}

// checkID verifies that an ID is normalised, and that an attribute is an ID on
// all the elements of one name or on none, as a DTD would have it.
func (c *checker) checkID(l index.Label) {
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
