package serialize

import (
	"io"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

const indentation = "  "

// Pretty is XML with a line for each child of an element that has children and
// no text but whitespace, which the indentation replaces. Any other element, and
// one under xml:space="preserve", is written as it is, with all that is in it.
func (p *Printer) Pretty(w io.Writer, d *index.Doc, n index.Node) {
	kind := d.KindOf(n)
	if kind != index.Root && kind != index.Element {
		p.XML(w, d, n)
		return
	}
	defer p.forget()
	p.doc, p.w, p.out = d.Tree(), w, p.out[:0]
	from, to := n.Pre(), p.doc.End(n.Pre())
	switch {
	case kind == index.Root:
		if p.doc.HasControl(from, to, &p.chunk) {
			p.put(version11 + "\n")
		}
		p.indented(from+1, to, true)
	case p.inheritsPreserve(from):
		p.nodes(from, to, false)
	default:
		p.indented(from, to, false)
	}
	p.flush()
}

// indented is nodes with indentation.
func (p *Printer) indented(from, to int, whole bool) {
	d := p.doc
	p.open = p.open[:0]
	laidOut := 0 // how many of the open elements have their children on lines of their own
	w := d.Walk(from, to)
	for w.Next() {
		l, onOwnLine := d.Label(w.Node), laidOut == len(p.open)
		kind := d.LabelKind(l)
		if onOwnLine && kind != index.Text && w.Node != from {
			p.newLine(laidOut)
		}
		if kind == index.Element {
			if whole && len(p.open) == 0 && p.doctype(l, from, to) {
				p.newLine(0)
			}
			if onOwnLine && p.hasElementContent(w) {
				laidOut++
			}
			p.startTag(&w, l, w.Node == from)
		} else {
			if !onOwnLine || kind != index.Text {
				p.childLeaf(w.Node, l)
			}
			w.Leave()
		}
		for w.Leave() {
			if laidOut == len(p.open) {
				laidOut--
				p.newLine(laidOut)
			}
			p.endTag()
		}
		p.flushIfFull()
	}
}

func (p *Printer) newLine(depth int) {
	p.put("\n")
	for range depth {
		p.put(indentation)
	}
}

// hasElementContent looks ahead from an element that w has just entered, and
// reports whether its children may be indented.
func (p *Printer) hasElementContent(w index.Walk) bool {
	if preserve, _ := p.space(w.Node); preserve {
		return false
	}
	for w.NextAttribute() {
	}
	hasMarkup := false
	for !w.Leave() && w.Next() {
		if p.doc.Kind(w.Node) != index.Text {
			hasMarkup = true
		} else if !p.isBlank(w.Node) {
			return false
		}
		w.Skip()
	}
	return hasMarkup
}

func (p *Printer) isBlank(text int) bool {
	const glance = 16 // codes, which nearly always tell
	for value := p.doc.StoredValue(text); value.More(); {
		p.chunk = value.Append(p.chunk[:0], glance)
		if !format.IsBlank(p.chunk) {
			return false
		}
	}
	return true
}

// space reads the xml:space of an element.
func (p *Printer) space(element int) (preserve, found bool) {
	d := p.doc
	for a, end := element+1, d.AttributesEnd(element); a < end; a++ {
		if string(d.LabelName(d.Label(a))) == "xml:space" {
			p.chunk = d.AppendLeaf(p.chunk[:0], a, index.NoLimit)
			return string(p.chunk) == "preserve", true
		}
	}
	return false, false
}

// A spaceTrail has the element that was printed last and its ancestors, so that
// elements in document order take constant time each however deep they are.
type spaceTrail struct {
	digest   index.Digest
	elements []spaced // from the outermost
	climbed  []int
}

type spaced struct {
	node     int
	preserve bool
}

// inheritsPreserve reports whether the nearest xml:space on or around an element is "preserve".
func (p *Printer) inheritsPreserve(n int) (preserve bool) {
	t := &p.spaces
	if t.digest != p.doc.Digest() {
		t.digest, t.elements = p.doc.Digest(), t.elements[:0]
	}
	known := len(t.elements)
	for t.climbed = t.climbed[:0]; ; n = p.doc.Parent(n) {
		for known > 0 && t.elements[known-1].node > n {
			known--
		}
		if n <= 0 || known > 0 && t.elements[known-1].node == n {
			break
		}
		t.climbed = append(t.climbed, n)
	}
	t.elements = t.elements[:known]
	preserve = known > 0 && t.elements[known-1].preserve
	for _, element := range slices.Backward(t.climbed) {
		if own, found := p.space(element); found {
			preserve = own
		}
		t.elements = append(t.elements, spaced{element, preserve})
	}
	return preserve
}
