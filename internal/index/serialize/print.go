package serialize

import (
	"bytes"
	"io"
	"strconv"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// printChunk is how much a Printer gathers before it writes. It bounds the
// memory that printing takes, and the work between two calls of the writer.
const printChunk = 32 << 10

// version11 starts a document with control characters, to which XML 1.0 has no references.
const version11 = `<?xml version="1.1"?>`

// A Printer writes nodes out in chunks, whatever their size. The zero value is
// ready, and reusing one saves its buffers.
type Printer struct {
	doc   index.Tree
	w     io.Writer
	out   []byte
	chunk []byte
	open  []index.Label // of the elements that await their end tags

	// The declarations in force in the scope that was printed last.
	inScope []int
	digest  index.Digest
	scope   int

	spaces spaceTrail
}

// An escapes table has the replacement of each byte that needs one.
type escapes [256]string

var (
	verbatim = &escapes{}
	// A parser turns a literal carriage return into a line feed, and in an
	// attribute any literal whitespace into a space.
	textEscapes      = withControls(escapes{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"})
	attributeEscapes = withControls(escapes{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"})
)

func withControls(table escapes) *escapes {
	for c := range ' ' {
		if xmlchar.IsControl(c) {
			table[c] = "&#" + strconv.Itoa(int(c)) + ";"
		}
	}
	return &table
}

// Value writes the string-value of n. A write may end inside a character.
func (p *Printer) Value(w io.Writer, d *index.Doc, n index.Node) {
	defer p.forget()
	p.doc, p.w, p.out = d.Subtree(n.Pre()), w, p.out[:0]
	switch d.KindOf(n) {
	case index.Namespace:
		p.out = d.AppendValue(p.out, n, index.NoLimit)
	case index.Root, index.Element:
		end := p.doc.End(n.Pre())
		for text := p.doc.NextText(n.Pre()+1, end); text < end; text = p.doc.NextText(text+1, end) {
			p.leaf(text, verbatim)
		}
	default:
		p.leaf(n.Pre(), verbatim)
	}
	p.flush()
}

// XML writes n as XML that parses back to the same data model. An element
// carries the namespace declarations that it inherits. An attribute or a
// namespace node is written as it would stand in a tag.
func (p *Printer) XML(w io.Writer, d *index.Doc, n index.Node) {
	defer p.forget()
	p.doc, p.w, p.out = d.Subtree(n.Pre()), w, p.out[:0]
	switch d.KindOf(n) {
	case index.Namespace:
		p.declaration(index.DeclarationOf(n))
	case index.Attribute:
		p.attribute(n.Pre())
	case index.Root:
		end := p.doc.End(n.Pre())
		if p.doc.HasControl(n.Pre(), end, &p.chunk) {
			p.put(version11)
		}
		p.nodes(n.Pre()+1, end, true)
	default:
		p.nodes(n.Pre(), p.doc.End(n.Pre()), false)
	}
	p.flush()
}

// forget lets go of the document, whose memory may be borrowed, after an error too.
func (p *Printer) forget() { p.doc, p.w = index.Tree{}, nil }

func (p *Printer) flush() {
	if len(p.out) > 0 {
		if _, err := p.w.Write(p.out); err != nil {
			fault.Fail(err)
		}
		p.out = p.out[:0]
	}
}

func (p *Printer) flushIfFull() {
	if len(p.out) >= printChunk {
		p.flush()
	}
}

func (p *Printer) put(s string) { p.out = append(p.out, s...) }

func (p *Printer) name(l index.Label) { p.out = append(p.out, p.doc.LabelName(l)...) }

func (p *Printer) escaped(text []byte, table *escapes) {
	start := 0
	for i, c := range text {
		if table[c] != "" {
			p.out = append(append(p.out, text[start:i]...), table[c]...)
			start = i + 1
		}
	}
	p.out = append(p.out, text[start:]...)
}

// leaf writes the value of a node that is neither the root nor an element.
func (p *Printer) leaf(n int, table *escapes) {
	value := p.doc.StoredValue(n)
	if value.More() {
		p.stored(value, table)
	} else if l := p.doc.Label(n); p.doc.LabelKind(l) == index.Text {
		p.escaped(p.doc.LabelName(l), table)
		p.flushIfFull()
	}
}

func (p *Printer) stored(value index.ValueReader, table *escapes) {
	for value.More() {
		if table == verbatim {
			p.out = value.Append(p.out, printChunk)
		} else {
			p.chunk = value.Append(p.chunk[:0], printChunk)
			p.escaped(p.chunk, table)
		}
		p.flushIfFull()
	}
}

// nodes writes the sibling subtrees that make up from..to-1, which may be the whole document.
func (p *Printer) nodes(from, to int, whole bool) {
	d := p.doc
	p.open = p.open[:0]
	w := d.Walk(from, to)
	for w.Next() {
		if l := d.Label(w.Node); d.LabelKind(l) == index.Element {
			if whole && len(p.open) == 0 {
				p.doctype(l, from, to)
			}
			p.startTag(&w, l, w.Node == from)
		} else {
			p.childLeaf(w.Node, l)
			w.Leave()
		}
		for w.Leave() {
			p.endTag()
		}
		p.flushIfFull()
	}
}

func (p *Printer) endTag() {
	p.put("</")
	p.name(p.open[len(p.open)-1])
	p.put(">")
	p.open = p.open[:len(p.open)-1]
	p.flushIfFull()
}

// startTag writes the tag of the element that w has just entered, and takes w
// past its attributes. It leaves an element that has nothing else.
func (p *Printer) startTag(w *index.Walk, l index.Label, isFirst bool) {
	p.put("<")
	p.name(l)
	if p.doc.Declarations() > 0 {
		p.declarations(w, isFirst)
	}
	for w.NextAttribute() {
		p.put(" ")
		p.attribute(w.Node)
	}
	if w.Leave() {
		p.put("/>")
	} else {
		p.put(">")
		p.open = append(p.open, l)
	}
}

// declarations writes those that an element makes or, if it is the first node
// written, all that are in force on it.
func (p *Printer) declarations(w *index.Walk, isFirst bool) {
	if isFirst {
		for _, i := range p.inherited(w.Node) {
			p.put(" ")
			p.declaration(i)
		}
		return
	}
	for i, end := w.Declarations(); i < end; i++ {
		p.put(" ")
		p.declaration(i)
	}
}

func (p *Printer) inherited(n int) []int {
	if d, scope := p.doc, p.doc.Scope(n); p.digest != d.Digest() || p.scope != scope {
		p.inScope = d.AppendInScope(p.inScope[:0], scope)
		p.digest, p.scope = d.Digest(), scope
	}
	return p.inScope
}

func (p *Printer) childLeaf(n int, l index.Label) {
	switch p.doc.LabelKind(l) {
	case index.Text:
		p.leaf(n, textEscapes)
	case index.Comment:
		p.put("<!--")
		p.leaf(n, verbatim)
		p.put("-->")
	case index.ProcessingInstruction:
		p.put("<?")
		p.name(l)
		if value := p.doc.StoredValue(n); value.More() {
			p.put(" ")
			p.stored(value, verbatim)
		}
		p.put("?>")
	default:
		index.Inconsistent("labels")
	}
}

func (p *Printer) attribute(n int) {
	p.name(p.doc.Label(n))
	p.put(`="`)
	p.leaf(n, attributeEscapes)
	p.put(`"`)
}

func (p *Printer) declaration(i int) {
	prefix, uri := p.doc.Declaration(i)
	p.put("xmlns")
	if len(prefix) > 0 {
		p.out = append(append(p.out, ':'), prefix...)
	}
	p.put(`="`)
	p.escaped(uri, attributeEscapes)
	p.put(`"`)
	p.flushIfFull()
}

// doctype declares the ID attributes, if there are any, so that id() finds the
// same elements in the printed document, which has the nodes from..to-1.
func (p *Printer) doctype(root index.Label, from, to int) (written bool) {
	d := p.doc
	isDeclaredID := func(l index.Label) bool { return d.IsID(l) && !bytes.Equal(d.LabelName(l), []byte("xml:id")) }
	found := false
	for l := range index.Label(d.Labels()) {
		found = found || isDeclaredID(l)
	}
	if !found {
		return false
	}
	ids, seen := d.LabelsWhere(isDeclaredID), map[[2]index.Label]bool{}
	first := d.Next(ids, from, to)
	if first == to { // they are another document's
		return false
	}
	p.put("<!DOCTYPE ")
	p.name(root)
	p.put(" [")
	for n := first; n < to; n = d.Next(ids, n+1, to) {
		if pair := [2]index.Label{d.Label(d.Parent(n)), d.Label(n)}; !seen[pair] {
			seen[pair] = true
			p.put("<!ATTLIST ")
			p.name(pair[0])
			p.put(" ")
			p.name(pair[1])
			p.put(" ID #IMPLIED>")
			p.flushIfFull()
		}
	}
	p.put("]>")
	return true
}
