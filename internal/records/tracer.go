package records

import (
	"context"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
)

// MaxPaths bounds the memory of a graph of shapes to some tens of megabytes.
// Only XML that keeps its data in names has so many.
const MaxPaths = 100_000

// ErrTooManyPaths is XML with more than MaxPaths distinct paths.
var ErrTooManyPaths = errors.Newf("the XML has more than %d distinct paths", MaxPaths)

// maxDepth bounds the length of a path. What is deeper, recursion aside, is kept as XML.
const maxDepth = 100

// maxNumberLength is beyond any number with the indentation around it.
const maxNumberLength = 1 << 10

// A tracer grows a graph of shapes from nodes in document order.
type tracer struct {
	// unfolded is how many ancestors of its own name an element may have and still get a shape of its own.
	unfolded int
	// skipMixed leaves out what is inside mixed content, other than the top element's.
	skipMixed bool

	// laterRows are the records after the top element. One inside it, of its name, is left to its own turn.
	laterRows     []index.Node
	hasNestedRows bool

	paths   int
	serial  int
	open    []openElement
	skipped int // the depth inside what is left out
	undo    []sighting
	value   []byte // the start of the text of the innermost element
}

type openElement struct {
	name        name
	shape       *shape
	serial      int
	undo        int // the length of tracer.undo when it was opened
	hasElements bool
	isNil       bool
}

// A sighting is what an edge's seenIn was before an open element changed it. With
// recursion an edge serves several open elements at once.
type sighting struct {
	edge   *edge
	seenIn int
}

// enter opens an element of a known shape.
func (t *tracer) enter(n *name, s *shape) {
	t.serial++
	s.count++
	t.open = append(t.open, openElement{name: *n, shape: s, serial: t.serial, undo: len(t.undo)})
	t.value = t.value[:0]
}

func (t *tracer) start(n *name) {
	parent := &t.open[len(t.open)-1]
	parent.hasElements, parent.shape.hasElements = true, true
	tooDeep := parent.shape.depth == maxDepth
	if t.skipped == 0 && (tooDeep || n.uri == xhtmlNamespace && parent.name.uri != xhtmlNamespace && parent.name.local != "") {
		parent.shape.hasMarkup = true
	}
	if t.skipped > 0 || tooDeep || t.skipMixed && parent.shape != t.open[0].shape && parent.shape.isMixed() {
		t.skipped++
		return
	}
	e := t.follow(parent, n)
	if e.seenIn == parent.serial {
		e.repeats = true
	} else {
		t.undo = append(t.undo, sighting{e, e.seenIn})
		e.seenIn = parent.serial
	}
	t.enter(n, e.to)
}

// follow returns the edge from an open element to a name, which it adds if need be.
func (t *tracer) follow(parent *openElement, n *name) *edge {
	k, s := n.keyUnder(&parent.name), parent.shape
	if e := s.byKey[k]; e != nil {
		e.manyURIs = e.manyURIs || e.uri != n.uri
		return e
	}
	t.countPath()
	e := &edge{name: *n, to: t.shapeFor(n)}
	if s.byKey == nil {
		s.byKey = map[key]*edge{}
	}
	s.byKey[k], s.edges = e, append(s.edges, e)
	return e
}

func (t *tracer) countPath() {
	t.paths++
	if t.paths > MaxPaths {
		fault.Fail(ErrTooManyPaths)
	}
}

func (t *tracer) shapeFor(n *name) *shape {
	namesakes := 0
	for i := 0; i < len(t.open) && !n.isAttribute; i++ {
		if ancestor := &t.open[i]; ancestor.name.local == n.local && ancestor.name.uri == n.uri {
			if namesakes == t.unfolded {
				return ancestor.shape
			}
			namesakes++
		}
	}
	return &shape{depth: t.open[len(t.open)-1].shape.depth + 1}
}

func (t *tracer) attribute(n *name, value []byte) {
	if t.skipped > 0 {
		return
	}
	owner := &t.open[len(t.open)-1]
	if n.isNil() {
		owner.isNil = isTrue(value)
		return
	}
	s := t.follow(owner, n).to
	s.count++
	s.values.Add(value)
}

func isTrue(value []byte) bool {
	value = TrimSpace(value)
	return string(value) == "true" || string(value) == "1"
}

func (t *tracer) text(piece []byte) {
	if t.skipped > 0 {
		return
	}
	owner := &t.open[len(t.open)-1]
	if !owner.shape.hasText && len(TrimSpace(piece)) > 0 {
		owner.shape.hasText = true
	}
	if !owner.hasElements {
		t.value = append(t.value, piece[:min(len(piece), maxNumberLength-len(t.value))]...)
	}
}

func (t *tracer) end() {
	if t.skipped > 0 {
		t.skipped--
		return
	}
	closed := &t.open[len(t.open)-1]
	switch s := closed.shape; {
	case closed.hasElements:
	case closed.isNil && len(t.value) == 0:
		s.hasNil = true
	case len(t.value) == maxNumberLength:
		s.values, s.hasValue = s.values|sawText, true
	default:
		s.values.Add(t.value)
		s.hasValue = s.hasValue || len(t.value) > 0
	}
	for _, old := range t.undo[closed.undo:] {
		old.edge.seenIn = old.seenIn
	}
	t.undo, t.open = t.undo[:closed.undo], t.open[:len(t.open)-1]
}

// A source is an indexed document, read for its names and values.
type source struct {
	index.Tree
	ctx   context.Context
	names []*name // by label
	value []byte
	work  int
}

func newSource(ctx context.Context, d *index.Doc) *source {
	return &source{Tree: d.Tree(), ctx: ctx, names: make([]*name, d.Labels())}
}

func (s *source) poll() {
	s.work++
	if s.work%fault.PollEvery == 0 {
		fault.Poll(s.ctx)
	}
}

func (s *source) name(n int) *name {
	s.poll()
	l := s.Label(n)
	if s.names[l] == nil {
		found := newName(string(s.LabelName(l)), string(s.LabelURI(l)), s.LabelKind(l) == index.Attribute)
		s.names[l] = &found
	}
	return s.names[l]
}

// leaf returns the value of an attribute or a text node, until the next call.
func (s *source) leaf(n int) []byte {
	s.value = s.AppendLeaf(s.value[:0], n, index.NoLimit)
	return s.value
}

// trace gives t all that is inside node top, which t has entered, and leaves it.
func (t *tracer) trace(s *source, top int) {
	if end := s.End(top); end > top+1 {
		w := s.Walk(top+1, end)
		for w.Next() {
			t.node(s, &w)
			for w.Leave() {
				t.end()
			}
		}
	}
	t.end()
}

func (t *tracer) isNestedRow(s *source, n int) bool {
	if len(t.laterRows) == 0 || *s.name(n) != t.open[0].name {
		return false
	}
	_, found := slices.BinarySearch(t.laterRows, index.NodeAt(n))
	return found
}

func (t *tracer) node(s *source, w *index.Walk) {
	switch kind := s.Kind(w.Node); {
	case kind == index.Element && t.skipped == 0 && t.isNestedRow(s, w.Node):
		parent := &t.open[len(t.open)-1]
		parent.hasElements, parent.shape.hasElements, t.hasNestedRows = true, true, true
		w.Skip()
		return
	case kind == index.Element:
		t.start(s.name(w.Node))
		return
	case t.skipped > 0:
	case kind == index.Attribute:
		t.attribute(s.name(w.Node), s.leaf(w.Node))
	case kind == index.Text:
		t.text(s.leaf(w.Node))
	}
	w.Leave()
}
