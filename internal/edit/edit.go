// Package edit makes a new index from a document and a change to some of its nodes.
//
// An edit descends only into the elements that have a selected node in them, and
// copies the runs of nodes between. All the nodes are selected before anything
// changes, and one inside a node that goes away goes with it. The result has
// the bytes that indexing its XML gives, in time linear in its size.
//
// change.go has the kinds of change, and fragment.go the XML that is inserted.
// [Apply] fails through fault.Fail.
package edit

import (
	"context"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/wellformed"
)

// ErrRefused is an edit whose result would not be an XML document.
var ErrRefused = errors.New("bad edit")

func refusal(format string, args ...any) error {
	return errors.Newf("%w: "+format, append([]any{ErrRefused}, args...)...)
}

// Apply returns the index, of at most maxSize bytes, of the document with the given root after a
// change to some of its nodes, which are in document order. It has a substring index if d has.
func Apply(ctx context.Context, d *index.Doc, root int, nodes []index.Node, c *Change, maxSize int) []byte {
	e := editor{ctx: ctx, Change: c, from: d.Tree(), root: root, targets: nodes}
	for _, n := range nodes {
		e.step()
		if why := c.refuses(d.KindOf(n)); why != "" {
			e.refuse(n, why)
		}
	}
	e.to = build.NewSplice(ctx, d, maxSize)
	e.document()
	blob := e.to.Finish()
	if d.Has(format.SearchSection) && !d.IsForest() {
		return build.FinishWithSearch(ctx, blob, maxSize)
	}
	return blob
}

type editor struct {
	*Change
	ctx     context.Context
	from    index.Tree
	root    int
	targets []index.Node // those that are still to come
	to      *build.Splice

	scope        wellformed.Scope
	depth        int // of the open element of the result
	rootElements int
	ids          map[idAttribute]bool // made when first needed
	value        []byte
	steps        int
}

// refuse abandons the edit because of node n.
func (e *editor) refuse(n index.Node, why string) {
	fault.Fail(refusal("%.200s: %s", new(serialize.Locator).AppendPath(nil, e.from.Doc, n), why))
}

// take reports whether n is the next target, and passes it.
func (e *editor) take(n int) bool {
	if len(e.targets) == 0 || e.targets[0].Pre() != n {
		return false
	}
	e.targets = e.targets[1:]
	e.step()
	return true
}

// step counts work that may add no node, and so is not polled by the builder.
func (e *editor) step() {
	if e.steps++; e.steps%fault.PollEvery == 0 {
		fault.Poll(e.ctx)
	}
}

func (e *editor) hasTargetBefore(end int) bool { return len(e.targets) > 0 && e.targets[0].Pre() < end }

// drop passes the targets before end, which go away.
func (e *editor) drop(end int) {
	for e.hasTargetBefore(end) {
		e.targets = e.targets[1:]
	}
}

func (e *editor) document() {
	selected := e.take(e.root)
	e.insertIf(selected, First)
	depth := e.from.DocumentDepth() + 1
	if selected && e.where == Replace {
		e.insertIf(selected, Replace)
	} else {
		for n, end := e.root+1, e.from.End(e.root); n < end; {
			n = e.node(n, depth)
		}
	}
	e.insertIf(selected, Last)
	if e.rootElements == 0 {
		fault.Fail(refusal("it would leave no root element, and so no document"))
	}
}

// siblings writes the subtrees that make up from..to-1, whose tops are at the given depth.
func (e *editor) siblings(from, to, depth int) {
	for e.hasTargetBefore(to) {
		target := e.targets[0].Pre()
		n := e.from.Ancestor(target, e.from.Depth(target), depth)
		if n < from || depth > e.from.Height()+1 {
			index.Inconsistent("tree")
		}
		e.to.Copy(from, n)
		from = e.node(n, depth)
	}
	e.to.Copy(from, to)
}

// node writes what stands for the child n, and returns the end of its subtree.
func (e *editor) node(n, depth int) (end int) {
	end, selected := e.from.EndAt(n, depth), e.take(n)
	e.insertIf(selected, Before)
	switch {
	case selected && (e.action == remove || e.where == Replace):
		e.drop(end)
		e.insertIf(selected, Replace)
	case e.from.Kind(n) == index.Element:
		e.element(n, end, depth, selected)
	case selected && e.action == setText:
		e.setLeaf(n)
	default:
		e.to.Copy(n, end)
	}
	e.insertIf(selected, After)
	return end
}

func (e *editor) element(n, end, depth int, selected bool) {
	mark := e.startElement(e.to.LabelOf(n))
	for i, to := e.from.DeclarationsIn(n, n+1); i < to; i++ {
		// On the root, xmlns="" says nothing, and is not written out.
		if prefix, uri := e.from.Declaration(i); len(uri) > 0 || e.depth > 1 {
			e.declare(string(prefix), string(uri))
		}
	}
	content := e.from.AttributesEnd(n)
	if selected && e.action == setAttribute {
		e.setAttribute(n, content)
	} else {
		e.attributes(n+1, content)
	}
	if selected && e.action == setText {
		e.drop(end)
		e.to.Text(e.text)
	} else {
		e.insertIf(selected, First)
		e.siblings(content, end, depth+1)
		e.insertIf(selected, Last)
	}
	e.endElement(mark)
}

// startElement returns the argument of endElement.
func (e *editor) startElement(l index.Label) (mark int) {
	e.depth++
	if e.depth == 1 {
		e.rootElements++
	}
	switch {
	case e.rootElements > 1:
		fault.Fail(refusal("it would leave two root elements"))
	case e.depth > format.MaxDepth:
		fault.Fail(wellformed.ErrTooDeep)
	}
	e.to.StartElement(l)
	return e.scope.Mark()
}

func (e *editor) endElement(mark int) {
	e.to.EndElement()
	e.scope.Restore(mark)
	e.depth--
}

func (e *editor) declare(prefix, uri string) {
	e.scope.Bind(prefix, uri)
	e.to.Declare(prefix, uri)
}

// attributes writes the attributes from..to-1, of which some may be set or removed.
func (e *editor) attributes(from, to int) {
	for e.hasTargetBefore(to) {
		a := e.targets[0].Pre()
		e.take(a)
		e.to.Copy(from, a)
		if e.action == setText {
			e.setLeaf(a)
		}
		from = a + 1
	}
	e.to.Copy(from, to)
}

// setLeaf writes a node that is no element, with the new text.
func (e *editor) setLeaf(n int) {
	l, text := e.from.Label(n), e.text
	kind := e.from.LabelKind(l)
	if kind == index.Text {
		e.to.Text(text)
		return
	}
	if e.from.IsID(l) {
		text = wellformed.NormalizeID(text)
	}
	if why := cannotHold(kind, text); why != "" {
		e.refuse(index.NodeAt(n), why)
	}
	e.to.Leaf(e.to.LabelOf(n), text)
}
