// Package xmljson converts between an index and JSON with the keys of Python's
// xmltodict: "name" for child elements, "@name" for an attribute and "#text".
//
// [Write] (write.go) goes through each element's children twice: to sort them by
// key, and to write them. Its time is linear, and its memory is the children of
// the open elements and the largest text. shape.go decides what is an array.
// [Build] (build.go) makes an index from the values that parse.go lists.
//
// Both fail through fault.Fail.
package xmljson

import (
	"bytes"
	"context"
	"io"
	"slices"
	"sync"
	"unicode"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// Arrays is a rule for which elements are arrays. Siblings of one name always are.
type Arrays uint8

// The rules. Under all but AsNeeded, an element is an object if any on its path has attributes or children.
const (
	ByPath   Arrays = iota // those whose path repeats anywhere in the document
	AsNeeded               // no others; the result is exactly xmltodict's
	Always                 // all
)

// Options are those of Write.
type Options struct {
	Arrays Arrays
	Names  []string // of more elements that are arrays
	Indent bool
}

// Write writes node n as an object with one key.
func Write(ctx context.Context, to io.Writer, d *index.Doc, n index.Node, options Options) {
	w := writers.Get().(*writer)
	w.output = output{ctx: ctx, w: to, out: w.out[:0], indent: options.Indent}
	w.doc, w.arrays, w.listed = d.Tree(), options.Arrays, slices.Sorted(slices.Values(options.Names))
	w.keys.use(w.doc)
	w.open('{')
	w.top(n)
	w.close('}')
	w.flush()
	w.ctx, w.w, w.doc, w.shape, w.listed = nil, nil, index.Tree{}, nil, nil
	writers.Put(w)
}

var writers = sync.Pool{New: func() any { return new(writer) }}

type writer struct {
	output
	doc    index.Tree
	arrays Arrays
	listed []string // sorted
	shape  *shape   // nil under AsNeeded
	held   *shape   // the latest that was cached, which so lasts while this writer is in use
	keys   keyTable
	trail  trail

	children []child // of the open elements
	latest   []int32 // by key: where in children it was last, unless that is stale
	value    []byte
	passed   int // nodes since the last poll

	// The declarations in force in the scope of the element that was written last.
	inScope []int
	scope   scopeID
}

type scopeID struct {
	digest index.Digest
	scope  int
}

// A child is an element among its siblings.
type child struct {
	node, end int32
	key       key
	next      int32 // the next sibling with this key, or 0
	follows   bool  // whether an earlier one has it
}

func (w *writer) top(n index.Node) {
	t := w.doc
	switch kind := t.KindOf(n); kind {
	case index.Root, index.Element:
		w.topElement(n.Pre())
	case index.Attribute:
		w.attribute(n.Pre())
	case index.Namespace:
		w.declaration(index.DeclarationOf(n))
	case index.Text:
		w.member("#text", false)
		w.leaf(n.Pre())
	default:
		fault.Fail(errors.Newf("JSON has no place for a node of type %s", kind))
	}
}

// topElement writes element n, or the one of the document whose root is n.
func (w *writer) topElement(n int) {
	t, path := w.doc, int32(0)
	root, _ := t.DocumentOf(n)
	switch {
	case w.arrays == AsNeeded:
	case n == root:
		w.shape = survey(w.ctx, t, root, &w.keys)
	default:
		w.shape = cachedSurvey(w.ctx, t, root, &w.keys)
		w.held = w.shape
	}
	inherits := n != root
	for t.Kind(n) != index.Element {
		n++
	}
	if w.shape != nil {
		path = w.trail.pathOf(w.shape, t, root, n)
		inherits = inherits && w.shape.paths[path].isObject // a string has no place for declarations
	}
	name := w.nameOf(n)
	w.member(name, false)
	isArray := w.isAlwaysArray(name)
	if isArray {
		w.open('[')
		w.item()
	}
	w.element(n, t.End(n), t.Depth(n), path, inherits)
	if isArray {
		w.close(']')
	}
}

func (w *writer) nameOf(n int) string { return w.keys.names[w.keys.of(w.doc, w.doc.Label(n)).key] }

func (w *writer) isAlwaysArray(name string) bool {
	if len(w.listed) == 0 || w.arrays == Always {
		return w.arrays == Always
	}
	_, found := slices.BinarySearch(w.listed, name)
	return found
}

// element writes the value of the element that has the nodes n..end-1.
func (w *writer) element(n, end, depth int, path int32, inherits bool) {
	t := w.doc
	if depth > t.Height() {
		index.Inconsistent("tree")
	}
	var declared []int
	if t.Declarations() > 0 {
		declared = w.declarations(n, inherits)
	}
	content := n + 1
	for content < end && t.Kind(content) == index.Attribute {
		content++
	}
	first, textFrom, textTo := len(w.children), content, end
	if end != content+1 || t.Kind(content) != index.Text {
		textFrom, textTo = w.listChildren(content, end, depth+1)
	}

	if len(declared) == 0 && content == n+1 && len(w.children) == first && (w.shape == nil || !w.shape.paths[path].isObject) {
		if text := w.ownText(textFrom, textTo, depth+1); len(text) > 0 {
			w.text(text)
		} else {
			w.out = append(w.out, "null"...)
		}
		return
	}
	w.open('{')
	for _, i := range declared {
		w.declaration(i)
	}
	for a := n + 1; a < content; a++ {
		w.attribute(a)
	}
	for i, last := first, len(w.children); i < last; i++ {
		if !w.children[i].follows {
			w.namesakes(i, depth+1, path)
		}
	}
	w.children = w.children[:first]
	if text := w.ownText(textFrom, textTo, depth+1); len(text) > 0 {
		w.member("#text", false)
		w.text(text)
	}
	w.close('}')
}

// declarations returns those that element n makes, or all that are in force on it. They are good until the next call.
func (w *writer) declarations(n int, inherits bool) []int {
	t := w.doc
	if inherits {
		if scope := (scopeID{t.Digest(), t.Scope(n)}); scope != w.scope {
			w.inScope, w.scope = t.AppendInScope(w.inScope[:0], scope.scope), scope
		}
		return w.inScope
	}
	var own []int
	for i, end := t.DeclarationsIn(n, n+1); i < end; i++ {
		own = append(own, i)
	}
	return own
}

// listChildren adds the elements among the siblings from..to-1 to w.children, and links
// those of one key. It returns a range of siblings that has all their text but indentation.
func (w *writer) listChildren(from, to, depth int) (textFrom, textTo int) {
	t, first := w.doc, len(w.children)
	for n := from; n < to; {
		if w.passed++; w.passed == fault.PollEvery {
			w.passed = 0
			fault.Poll(w.ctx)
		}
		label := w.keys.of(t, t.Label(n))
		switch {
		case label.kind == index.Element:
			end := t.EndAt(n, depth)
			w.addChild(n, end, label.key, first)
			n = end
			continue
		case label.kind == index.Text && !label.isBlank:
			if textTo == 0 {
				textFrom = n
			}
			textTo = n + 1
		}
		n++
	}
	return textFrom, textTo
}

// addChild adds one to the siblings that start at w.children[first].
func (w *writer) addChild(n, end int, k key, first int) {
	if int(k) >= len(w.latest) {
		w.latest = append(w.latest, make([]int32, int(k)+1-len(w.latest))...)
	}
	at := len(w.children)
	w.children = append(w.children, child{})
	c := &w.children[at] // filled in place, since a copy of it would stall on its narrow fields
	c.node, c.end, c.key = int32(n), int32(end), k
	if before := int(w.latest[c.key]); before >= first && before < at && w.children[before].key == c.key {
		w.children[before].next, c.follows = int32(at), true
	}
	w.latest[c.key] = int32(at)
}

// namesakes writes the member for w.children[i] and the later siblings with its key.
func (w *writer) namesakes(i, depth int, parent int32) {
	c, path := &w.children[i], int32(0) // still good if w.children moves, since a child never changes once it is listed
	name := w.keys.names[c.key]
	isArray := c.next != 0 || w.isAlwaysArray(name)
	if w.shape != nil {
		path = w.shape.child(parent, w.doc.Label(int(c.node)))
		isArray = isArray || w.shape.paths[path].repeats
	}
	w.member(name, false)
	if !isArray {
		w.element(int(c.node), int(c.end), depth, path, false)
		return
	}
	w.open('[')
	for ; ; c = &w.children[c.next] {
		w.item()
		w.element(int(c.node), int(c.end), depth, path, false)
		if c.next == 0 {
			break
		}
	}
	w.close(']')
}

// ownText returns the text nodes among the siblings from..to-1, joined and trimmed.
func (w *writer) ownText(from, to, depth int) []byte {
	t, text := w.doc, w.value[:0]
	for n := from; n < to; {
		if t.Kind(n) == index.Text {
			text = t.AppendLeaf(text, n, index.NoLimit)
			n++
		} else {
			n = t.EndAt(n, depth)
		}
	}
	w.value = text
	if len(text) == 0 || isPlainASCII(text[0]) && isPlainASCII(text[len(text)-1]) {
		return text
	}
	if w.arrays == AsNeeded {
		return bytes.TrimFunc(text, isPythonSpace)
	}
	for len(text) > 0 && xmlchar.IsSpace(text[0]) {
		text = text[1:]
	}
	for len(text) > 0 && xmlchar.IsSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

func isPlainASCII(c byte) bool { return c > ' ' && c <= '~' }

// isPythonSpace reports whether str.strip removes r, as it does a no-break space.
func isPythonSpace(r rune) bool { return unicode.IsSpace(r) || r >= 0x1C && r <= 0x1F }

func (w *writer) attribute(n int) {
	w.member(w.nameOf(n), true)
	w.leaf(n)
}

func (w *writer) leaf(n int) {
	w.value = w.doc.AppendLeaf(w.value[:0], n, index.NoLimit)
	w.text(w.value)
}

func (w *writer) declaration(i int) {
	prefix, uri := w.doc.Declaration(i)
	if len(prefix) == 0 {
		w.member("xmlns", true)
	} else {
		w.member("xmlns:"+string(prefix), true)
	}
	w.text(uri)
}
