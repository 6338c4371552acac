package records

import (
	"bytes"
	"context"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/jsontext"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// AppendJSON appends the cell of a JSON column: an array of the items.
//
// An element with attributes or children is an object with the keys "@name",
// "name" and "#text". Children of one name are an array if there are several.
// Mixed content has "#text" and "#xml" in place of its children. An element
// that IsNil is null, and any other node is its string-value. No node is a number.
func AppendJSON(ctx context.Context, dst []byte, d *index.Doc, items sequence.Sequence) (_ []byte, err error) {
	defer verify.Recover(ctx, d, &err)
	w := jsonWriter{source: &source{Tree: d.Tree(), ctx: ctx}, out: dst}
	w.out = append(w.out, '[')
	for i, it := range items.Items {
		if i > 0 {
			w.out = append(w.out, ',')
		}
		switch {
		case it.Kind == sequence.Node:
			w.node(it.Node())
		case it.Kind.Only(sequence.Textual):
			w.out = jsontext.AppendString(w.out, items.Atomic(i).Text)
		default:
			w.out = items.Atomic(i).AppendJSON(w.out)
		}
	}
	return append(w.out, ']'), nil
}

type jsonWriter struct {
	*source
	out []byte
}

func (w *jsonWriter) array(nodes []index.Node) {
	w.out = append(w.out, '[')
	for i, n := range nodes {
		if i > 0 {
			w.out = append(w.out, ',')
		}
		w.node(n)
	}
	w.out = append(w.out, ']')
}

func (w *jsonWriter) node(n index.Node) {
	w.poll()
	if w.KindOf(n) != index.Element {
		w.stringValue(n)
		return
	}
	start, isNil := len(w.out), IsNil(w.Tree, n)
	for a, end := n.Pre()+1, w.AttributesEnd(n.Pre()); a < end; a++ {
		if !isNilAttribute(w.Tree, a) {
			w.key(start, "@", w.LabelName(w.Label(a)))
			w.stringValue(index.NodeAt(a))
		}
	}
	children, hasText := w.content(n.Pre())
	switch {
	case len(w.out) == start && isNil:
		w.out = append(w.out, "null"...)
		return
	case len(w.out) == start && len(children) == 0:
		w.stringValue(n)
		return
	case hasText:
		w.key(start, "#text", nil)
		w.stringValue(n)
		if len(children) > 0 {
			var markup bytes.Buffer
			new(serialize.Printer).XML(&markup, w.Doc, n)
			w.key(start, "#xml", nil)
			w.out = jsontext.AppendString(w.out, markup.Bytes())
		}
	default:
		w.children(start, children)
	}
	w.out = append(w.out, '}')
}

// content returns the child elements of n, and whether it has text other than the blank space between them.
func (w *jsonWriter) content(n int) (children []index.Node, hasText bool) {
	hasBlank := false
	for child, end := w.AttributesEnd(n), w.End(n); child < end; child++ {
		switch kind := w.Kind(child); {
		case kind == index.Element:
			children = append(children, index.NodeAt(child))
			child = w.End(child) - 1
		case kind == index.Text && !hasText:
			hasText, hasBlank = len(TrimSpace(w.leaf(child))) > 0, true
		}
	}
	return children, hasText || hasBlank && len(children) == 0
}

func (w *jsonWriter) children(start int, children []index.Node) {
	var order []string
	byName := map[string][]index.Node{}
	for _, child := range children {
		name := string(w.LabelName(w.Label(child.Pre())))
		if byName[name] == nil {
			order = append(order, name)
		}
		byName[name] = append(byName[name], child)
	}
	for _, name := range order {
		w.key(start, name, nil)
		if namesakes := byName[name]; len(namesakes) == 1 {
			w.node(namesakes[0])
		} else {
			w.array(namesakes)
		}
	}
}

// key starts a member of the object at start. No XML name needs an escape.
func (w *jsonWriter) key(start int, head string, tail []byte) {
	separator := byte(',')
	if len(w.out) == start {
		separator = '{'
	}
	w.out = append(append(append(append(w.out, separator, '"'), head...), tail...), '"', ':')
}

func (w *jsonWriter) stringValue(n index.Node) {
	w.value = w.AppendValue(w.value[:0], n, index.NoLimit)
	w.out = jsontext.AppendString(w.out, w.value)
}

// IsNil reports whether n is an element that says xsi:nil="true", and has neither
// text nor child elements. Its cell is NULL. It fails as the methods of t do.
func IsNil(t index.Tree, n index.Node) bool {
	if t.KindOf(n) != index.Element {
		return false
	}
	saysNil, content := false, t.AttributesEnd(n.Pre())
	for a := n.Pre() + 1; a < content; a++ {
		saysNil = saysNil || isNilAttribute(t, a) && isTrue(t.AppendLeaf(nil, a, index.NoLimit))
	}
	if !saysNil {
		return false
	}
	for child, end := content, t.End(n.Pre()); child < end; child++ {
		if kind := t.Kind(child); kind == index.Element || kind == index.Text {
			return false
		}
	}
	return true
}

func isNilAttribute(t index.Tree, a int) bool {
	l := t.Label(a)
	return string(t.LabelURI(l)) == xsiNamespace && string(index.LocalPart(t.LabelName(l))) == "nil"
}
