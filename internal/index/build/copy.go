package build

import (
	"context"
	"sync"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// Extract returns an index, of at most maxSize bytes, of an element, which keeps
// the namespaces that it inherits, or of a document. For a document the bytes are
// those that its XML gives.
func Extract(ctx context.Context, from *index.Doc, top, maxSize int) []byte {
	c := copier{to: New(ctx, maxSize)}
	c.start(from)
	c.whole = c.from.Kind(top) == index.Root
	if c.whole {
		c.copy(top+1, c.from.End(top))
	} else {
		c.copy(top, c.from.End(top))
	}
	return c.to.Finish()
}

// Adopt adds all the nodes of an ordinary index to the open element. Of its IDs,
// only xml:id stays one, since its DTD does not hold for the nodes around it.
func (b *Builder) Adopt(from *index.Doc) {
	c := copier{to: b, whole: true, noIDs: true}
	c.start(from)
	c.copy(1, from.Len())
}

// A Forest writes one index of many documents. Its methods fail through fault.Fail.
type Forest struct {
	copier
	source index.Digest // of the index whose labels the copier knows
	roots  [1]format.ListWriter
	text   *rawSegment // the first, which goes back to forestText
}

// forestText keeps the megabytes in which a forest's text is gathered and compressed, as forests come one after another.
var forestText = sync.Pool{New: func() any { return new(rawSegment) }}

// NewForest starts a forest of at most maxSize bytes.
func NewForest(ctx context.Context, maxSize int) *Forest {
	f := &Forest{copier: copier{to: New(ctx, maxSize), whole: true}}
	f.text = forestText.Get().(*rawSegment)
	f.text.reset(0)
	f.to.text.rawSegment = f.text
	f.to.Label(index.Root, "", "") // index.ForestDocumentLabel
	return f
}

// Append adds a copy of the document with the given root: 0 in an ordinary
// index, and one of the documents' roots in a forest. It keeps nothing of from.
func (f *Forest) Append(from *index.Doc, root int) {
	if f.source != from.Digest() || f.labels == nil {
		f.start(from)
		f.source = from.Digest()
	}
	f.from = from.Tree()
	if f.from.Label(root) != from.DocumentLabel() {
		index.Inconsistent("documents")
	}
	b := f.to
	f.roots[0].Add(b.nodes)
	b.depth++
	b.open(index.ForestDocumentLabel)
	f.copy(root+1, f.from.End(root))
	b.depth--
	b.tree.Close()
	f.from = index.Tree{}
}

// SkipCompression saves training a symbol table for a small forest that will not
// last. It must come just before Finish.
func (f *Forest) SkipCompression() { f.to.text.plain = true }

// ValueHashes is the function of that name for the documents so far.
func (f *Forest) ValueHashes() []uint32 { return f.to.values.hashes() }

// Finish returns the forest, which must have a document. f must not be used afterwards.
func (f *Forest) Finish() []byte {
	f.to.documents, _ = format.WritePostings(f.roots[:], []int{0})
	blob := f.to.Finish()
	forestText.Put(f.text)
	return blob
}

// A copier hands the nodes of one index to the builder of another.
type copier struct {
	from   index.Tree
	to     *Builder
	labels []index.Label               // the new label for each of the first old ones, or 0
	before []index.Label               // labels as it was for the last index, which is often just like this one
	rare   map[index.Label]index.Label // for the others, so that a small copy is cheap however many names there are
	value  []byte
	whole  bool // whether documents are copied, rather than an element
	noIDs  bool // whether attributes that a DTD made IDs become plain ones
}

const commonLabels = 1024

func (c *copier) start(from *index.Doc) {
	c.from, c.rare = from.Tree(), nil
	c.before, c.labels = c.labels, c.before
	c.labels = append(c.labels[:0], make([]index.Label, min(from.Labels(), commonLabels))...)
}

// copy copies the sibling subtrees that make up from..to-1.
func (c *copier) copy(from, to int) {
	t := c.from
	w := t.Walk(from, to)
	for w.Next() {
		l := t.Label(w.Node)
		switch t.LabelKind(l) {
		case index.Element:
			c.startElement(&w, l, w.Node == from)
		case index.Text:
			c.text(w.Node, l, w.Node == to-1)
			w.Leave()
		case index.Root:
			index.Inconsistent("labels")
		default:
			c.value = t.AppendLeaf(c.value[:0], w.Node, index.NoLimit)
			c.to.Leaf(c.label(l), c.value)
			w.Leave()
		}
		for w.Leave() {
			c.to.EndElement()
		}
	}
}

// text copies a text node. Most are indentation, whose label says it all. The
// last node of a copy may be joined by text that follows.
func (c *copier) text(n int, l index.Label, isLast bool) {
	b, run := c.to, c.from.LabelName(l)
	if len(run) == 0 {
		c.value = c.from.AppendLeaf(c.value[:0], n, index.NoLimit)
		b.Text(c.value)
		return
	}
	if !b.inText && !isLast && format.IsBlank(run) {
		if blank := b.names.blankLabel(run); blank != 0 {
			b.values.text(b.nodes, run, true)
			b.leaf(blank)
			return
		}
	}
	b.Text(run)
}

func (c *copier) label(old index.Label) index.Label {
	if int(old) < len(c.labels) {
		if c.labels[old] == 0 {
			c.labels[old] = c.newLabel(old)
		}
		return c.labels[old]
	}
	if c.rare == nil {
		c.rare = map[index.Label]index.Label{}
	}
	if c.rare[old] == 0 {
		c.rare[old] = c.newLabel(old)
	}
	return c.rare[old]
}

func (c *copier) newLabel(old index.Label) index.Label {
	kind := c.from.LabelKind(old)
	if c.from.IsID(old) && (!c.noIDs || string(c.from.LabelName(old)) == "xml:id") {
		kind = index.IDAttribute
	}
	name, uri := c.from.LabelName(old), c.from.LabelURI(old)
	if int(old) < len(c.before) && c.to.names.is(c.before[old], kind, name, uri) {
		return c.before[old]
	}
	return c.to.Label(kind, string(name), string(uri))
}

// startElement copies the element that w has just entered, with the declarations
// that it makes or, if it is the one being extracted, with all that
// are in force on it.
func (c *copier) startElement(w *index.Walk, l index.Label, isTop bool) {
	c.to.StartElement(c.label(l))
	if c.from.Declarations() == 0 {
		return
	}
	if isTop && !c.whole {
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
