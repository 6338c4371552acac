package serialize

import (
	"context"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
)

// Subtree returns an index, of at most maxSize bytes, of an element, which keeps
// the namespaces that it inherits. For the root it returns d's own bytes.
func Subtree(ctx context.Context, d *index.Doc, top index.Node, maxSize int) []byte {
	if top == 0 {
		return d.Whole().Blob()
	}
	if kind := d.KindOf(top); kind != index.Element {
		fault.Fail(errors.Newf("only an element or a document has an index, and this node is of type %s", kind))
	}
	t := d.Tree()
	c := copier{from: t, to: build.New(ctx, maxSize), labels: map[index.Label]index.Label{}}
	w := t.Walk(top.Pre(), t.End(top.Pre()))
	for w.Next() {
		if l := t.Label(w.Node); t.LabelKind(l) == index.Element {
			c.startElement(&w, l, w.Node == top.Pre())
		} else {
			c.leaf(w.Node, l)
			w.Leave()
		}
		for w.Leave() {
			c.to.EndElement()
		}
	}
	return c.to.Finish()
}

// A copier hands the nodes of one index to the builder of another.
type copier struct {
	from   index.Tree
	to     *build.Builder
	labels map[index.Label]index.Label // the new label for each old one
	value  []byte
}

func (c *copier) label(old index.Label) index.Label {
	l, ok := c.labels[old]
	if !ok {
		kind := c.from.LabelKind(old)
		if c.from.IsID(old) {
			kind = index.IDAttribute
		}
		l = c.to.Label(kind, string(c.from.LabelName(old)), string(c.from.LabelURI(old)))
		c.labels[old] = l
	}
	return l
}

// startElement copies the element that w has just entered, with the declarations
// that it makes or, if it is the top one, with all that are in force on it.
func (c *copier) startElement(w *index.Walk, l index.Label, isTop bool) {
	c.to.StartElement(c.label(l))
	if isTop {
		for _, i := range c.from.AppendInScope(nil, c.from.Scope(w.Node)) {
			c.declare(i)
		}
		return
	}
	for i, end := w.Declarations(); i < end; i++ {
		c.declare(i)
	}
}

func (c *copier) declare(i int) {
	prefix, uri := c.from.Declaration(i)
	c.to.Declare(string(prefix), string(uri))
}

func (c *copier) leaf(n int, l index.Label) {
	c.value = c.from.AppendLeaf(c.value[:0], n, index.NoLimit)
	if c.from.LabelKind(l) == index.Text {
		c.to.Text(c.value)
	} else {
		c.to.Leaf(c.label(l), c.value)
	}
}
