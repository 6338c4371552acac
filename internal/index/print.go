package index

import (
	"bytes"
	"io"
)

// printChunk is how much a Printer gathers before it writes. It bounds the
// memory that printing takes, and the work between two calls of the writer.
const printChunk = 32 << 10

// A Printer writes nodes out in pieces, whatever their size. The zero value is
// ready, and reusing one saves its buffers.
type Printer struct {
	doc   *Doc
	w     io.Writer
	out   []byte
	chunk []byte
	open  []Label

	// The declarations in force in the scope that was printed last.
	inScope []int
	digest  Digest
	scope   int
}

// An escapes table has the replacement of each byte that needs one.
type escapes [256]string

var (
	verbatim = &escapes{}
	// A parser turns a literal carriage return into a line feed, and in an
	// attribute any literal whitespace into a space.
	textEscapes      = &escapes{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"}
	attributeEscapes = &escapes{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"}
)

// Value writes the string-value of n. A piece may end inside a character.
func (p *Printer) Value(w io.Writer, d *Doc, n Node) (err error) {
	defer Recover(&err)
	defer p.forget()
	p.doc, p.w, p.out = d, w, p.out[:0]
	switch d.KindOf(n) {
	case Namespace:
		p.out = d.AppendValue(p.out, n, NoLimit)
	case Root, Element:
		end := d.End(n.Pre())
		for text := d.NextText(n.Pre()+1, end); text < end; text = d.NextText(text+1, end) {
			p.leaf(text, verbatim)
		}
	default:
		p.leaf(n.Pre(), verbatim)
	}
	p.flush()
	return nil
}

// XML writes n as XML that parses back to the same data model. An element
// carries the namespace declarations that it inherits. An attribute or a
// namespace node is written as it would stand in a tag.
func (p *Printer) XML(w io.Writer, d *Doc, n Node) (err error) {
	defer Recover(&err)
	defer p.forget()
	p.doc, p.w, p.out = d, w, p.out[:0]
	switch d.KindOf(n) {
	case Namespace:
		p.declaration(declarationOf(n))
	case Attribute:
		p.attribute(n.Pre())
	case Root:
		p.nodes(1, d.nodes, true)
	default:
		p.nodes(n.Pre(), d.End(n.Pre()), false)
	}
	p.flush()
	return nil
}

// forget lets go of the document, whose memory may be borrowed, after an error too.
func (p *Printer) forget() { p.doc, p.w = nil, nil }

func (p *Printer) flush() {
	if len(p.out) > 0 {
		if _, err := p.w.Write(p.out); err != nil {
			Fail(err)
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

func (p *Printer) name(l Label) { p.out = append(p.out, p.doc.LabelName(l)...) }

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

func (p *Printer) leaf(n int, table *escapes) {
	s := p.doc.segmentOf(n)
	from, to := s.span(n)
	if from == to {
		p.chunk = p.doc.AppendLeaf(p.chunk[:0], n, NoLimit)
		p.escaped(p.chunk, table)
		p.flushIfFull()
	}
	for ; from < to; from += printChunk {
		if table == verbatim {
			p.out = s.appendSpan(p.out, from, to, printChunk)
		} else {
			p.chunk = s.appendSpan(p.chunk[:0], from, to, printChunk)
			p.escaped(p.chunk, table)
		}
		p.flushIfFull()
	}
}

// nodes writes the sibling subtrees that make up from..to-1.
func (p *Printer) nodes(from, to int, whole bool) {
	d := p.doc
	base, declared := d.Depth(from), d.declarationsUpTo(from)
	p.open = p.open[:0]
	for n, at := from, 2*from-base; n < to; {
		l := d.Label(n)
		switch d.LabelKind(l) {
		case Element:
			if whole && len(p.open) == 0 {
				p.doctype(l)
			}
			p.put("<")
			p.name(l)
			if n == from && d.Declarations() > 0 {
				for _, i := range p.inherited(n) {
					p.put(" ")
					p.declaration(i)
				}
			}
			for ; declared < d.Declarations() && d.declaredOn(declared) <= n; declared++ {
				p.put(" ")
				p.declaration(declared)
			}
			for n, at = n+1, at+1; n < to && d.Kind(n) == Attribute; n, at = n+1, at+2 {
				p.put(" ")
				p.attribute(n)
			}
			if d.tree.Opens(at) {
				p.put(">")
				p.open = append(p.open, l)
			} else {
				p.put("/>")
				at++
			}
		default:
			p.childLeaf(n, l)
			n, at = n+1, at+2
		}
		for ; len(p.open) > 0 && !d.tree.Opens(at); at++ {
			p.put("</")
			p.name(p.open[len(p.open)-1])
			p.put(">")
			p.open = p.open[:len(p.open)-1]
			p.flushIfFull()
		}
		p.flushIfFull()
	}
}

func (p *Printer) inherited(n int) []int {
	if d, scope := p.doc, p.doc.Scope(n); p.digest != d.digest || p.scope != scope {
		p.inScope = d.AppendInScope(p.inScope[:0], scope)
		p.digest, p.scope = d.digest, scope
	}
	return p.inScope
}

func (p *Printer) childLeaf(n int, l Label) {
	switch p.doc.LabelKind(l) {
	case Text:
		p.leaf(n, textEscapes)
	case Comment:
		p.put("<!--")
		p.leaf(n, verbatim)
		p.put("-->")
	case ProcessingInstruction:
		p.put("<?")
		p.name(l)
		if from, to := p.doc.segmentOf(n).span(n); from != to {
			p.put(" ")
			p.leaf(n, verbatim)
		}
		p.put("?>")
	default:
		Inconsistent("labels")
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
// same elements in the printed document.
func (p *Printer) doctype(root Label) {
	d := p.doc
	isDeclaredID := func(l Label) bool { return d.IsID(l) && !bytes.Equal(d.LabelName(l), []byte("xml:id")) }
	found := false
	for l := range Label(d.Labels()) {
		found = found || isDeclaredID(l)
	}
	if !found {
		return
	}
	p.put("<!DOCTYPE ")
	p.name(root)
	p.put(" [")
	ids, seen := d.LabelsWhere(isDeclaredID), map[[2]Label]bool{}
	for n := d.Next(ids, 0, d.nodes); n < d.nodes; n = d.Next(ids, n+1, d.nodes) {
		if pair := [2]Label{d.Label(d.Parent(n)), d.Label(n)}; !seen[pair] {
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
}
