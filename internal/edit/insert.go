package edit

import (
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/wellformed"
)

// insertIf writes the fragment, if it goes at this place of a selected node.
func (e *editor) insertIf(selected bool, where Where) {
	if selected && e.where == where && e.fragment.from < e.fragment.to {
		e.insert(&e.fragment)
	}
}

func (e *editor) insert(f *Fragment) {
	var marks []int // of the open elements
	w := f.Walk(f.from, f.to)
	for w.Next() {
		if l := f.Label(w.Node); f.LabelKind(l) == index.Element {
			marks = append(marks, e.insertStartTag(f, &w, len(marks) == 0))
		} else {
			e.insertLeaf(f, w.Node, l)
			w.Leave()
		}
		for w.Leave() {
			e.endElement(marks[len(marks)-1])
			marks = marks[:len(marks)-1]
		}
	}
}

func (e *editor) insertLeaf(f *Fragment, n int, l index.Label) {
	e.value = f.AppendLeaf(e.value[:0], n, index.NoLimit)
	switch kind := f.LabelKind(l); {
	case kind == index.Comment || kind == index.ProcessingInstruction:
		e.to.Leaf(e.to.Label(kind, string(f.LabelName(l)), ""), e.value)
	case kind != index.Text:
		index.Inconsistent("labels")
	case e.depth > 0:
		e.to.Text(e.value)
	case !format.IsBlank(e.value):
		fault.Fail(refusal("it would leave the text %.40q outside the root element", e.value))
	}
}

// insertStartTag writes the element that w has just entered, and takes w past its
// attributes. Each name keeps its namespace, by a declaration if it needs one here.
func (e *editor) insertStartTag(f *Fragment, w *index.Walk, isTop bool) (mark int) {
	n := w.Node
	element := f.LabelName(f.Label(n))
	name, uri := string(element), string(f.LabelURI(f.Label(n)))
	mark = e.startElement(e.to.Label(index.Element, name, uri))
	if isTop && f.inherits {
		for _, i := range f.AppendInScope(nil, f.Scope(n)) {
			prefix, uri := f.Declaration(i)
			e.require(string(prefix), string(uri))
		}
	} else {
		for i, end := w.Declarations(); i < end; i++ {
			prefix, uri := f.Declaration(i)
			e.require(string(prefix), string(uri))
		}
	}
	e.require(wellformed.Prefix(name), uri)
	for a, end := n+1, f.AttributesEnd(n); a < end; a++ {
		if l := f.Label(a); len(f.LabelURI(l)) > 0 {
			e.require(wellformed.Prefix(string(f.LabelName(l))), string(f.LabelURI(l)))
		}
	}
	for w.NextAttribute() {
		l := f.Label(w.Node)
		e.value = f.AppendLeaf(e.value[:0], w.Node, index.NoLimit)
		e.newAttribute(element, string(f.LabelName(l)), string(f.LabelURI(l)), e.value)
	}
	return mark
}

// require declares a prefix on the open element, unless it has that namespace already.
func (e *editor) require(prefix, uri string) {
	e.step()
	if e.scope.URI(prefix) != uri {
		e.declare(prefix, uri)
	}
}
