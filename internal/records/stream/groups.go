package stream

import (
	"context"
	"slices"
	"strings"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

// Limits are the sizes of groups, in bytes.
type Limits struct {
	// Group is about how much XML a group takes before the next is started.
	Group int
	// Index is the largest index of one, which a single subtree may need.
	Index int
}

// nodeSize is what a node counts for, beside its text.
const nodeSize = 8

// Groups calls emit with the index of each group of the document that scan
// reports to a handler. Each of several roots is a document of its own.
func (p *Plan) Groups(ctx context.Context, limits Limits, scan func(xmlscan.Handler) error, emit func(blob []byte) error) (err error) {
	defer fault.Recover(&err)
	g := grouper{ctx: ctx, limits: limits, emit: emit}
	for _, pattern := range p.patterns {
		g.keepsAll = g.keepsAll || len(pattern) == 0
		g.pending = append(g.pending, pattern)
	}
	g.above = []ancestor{{}}
	if err := scan(&g); err != nil {
		return err
	}
	return g.flush()
}

// A grouper indexes the subtrees that match a pattern, and drops the rest.
type grouper struct {
	ctx      context.Context
	limits   Limits
	emit     func(blob []byte) error
	keepsAll bool

	inside  int // the depth inside a subtree that is kept
	outside int // the depth inside one in which nothing can match

	// above has the root, and the open elements below which something may match. Each owns the end of these stacks.
	above      []ancestor
	pending    [][]step // what is left of the patterns
	attributes []xmlscan.Attr
	values     []byte
	declared   []xmlscan.Namespace

	builder *build.Builder // nil between groups
	written int            // how many elements of above are open in the builder
	size    int
	hasRoot bool
	round   int         // counts the groups
	labels  []nameLabel // by the ID of a name
}

// An ancestor has where its part of each stack starts.
type ancestor struct {
	name                                  *xmlscan.Name
	pending, attributes, values, declared int
}

// A nameLabel has the labels of a name, if they were made in the current round.
type nameLabel struct {
	round  int
	byKind [3]index.Label
}

var labelKinds = [...]index.Kind{index.Element, index.Attribute, index.IDAttribute}

func (g *grouper) StartElement(name *xmlscan.Name, attrs []xmlscan.Attr, declared []xmlscan.Namespace) error {
	if g.outside > 0 {
		g.outside++
		return nil
	}
	if g.inside == 0 {
		isRoot := len(g.above) == 1
		if isRoot && g.hasRoot || !g.keepsAll && g.size >= g.limits.Group {
			if err := g.flush(); err != nil {
				return err
			}
		}
		start := len(g.pending)
		if !g.keepsAll && !g.advance(name) {
			g.hold(name, attrs, declared, start)
			return nil
		}
		g.pending = g.pending[:start]
		g.writeAncestors()
		g.hasRoot = true
	}
	g.inside++
	g.write(name, attrs, declared)
	return nil
}

// advance pushes what is left of the patterns below an element, and reports whether it completes one.
func (g *grouper) advance(name *xmlscan.Name) bool {
	local, start := name.Qualified[strings.IndexByte(name.Qualified, ':')+1:], len(g.pending)
	push := func(rest []step) {
		if !slices.ContainsFunc(g.pending[start:], func(other []step) bool { return &other[0] == &rest[0] }) {
			g.pending = append(g.pending, rest)
		}
	}
	for _, rest := range g.pending[g.above[len(g.above)-1].pending:start] {
		if rest[0].local == "" || rest[0].local == local {
			if len(rest) == 1 {
				return true
			}
			push(rest[1:])
		}
		if rest[0].anyDepth {
			push(rest)
		}
	}
	return false
}

// hold keeps an element whose part of pending starts as given, in case a subtree below it matches.
func (g *grouper) hold(name *xmlscan.Name, attrs []xmlscan.Attr, declared []xmlscan.Namespace, pending int) {
	if pending == len(g.pending) {
		g.outside = 1
		return
	}
	g.above = append(g.above, ancestor{name, pending, len(g.attributes), len(g.values), len(g.declared)})
	for _, a := range attrs {
		g.values = append(g.values, a.Value...)
		a.Value = g.values[len(g.values)-len(a.Value):]
		g.attributes = append(g.attributes, a)
	}
	g.declared = append(g.declared, declared...)
}

func (g *grouper) begin() {
	if g.builder == nil {
		g.builder = build.New(g.ctx, g.limits.Index)
		// A group is crossed once, which is quicker than writing the look-up by value.
		g.builder.Throwaway(format.ValuesSection)
		g.round++
	}
}

func (g *grouper) writeAncestors() {
	g.begin()
	size := g.size
	for ; g.written+1 < len(g.above); g.written++ {
		a, next := g.above[g.written+1], ancestor{attributes: len(g.attributes), declared: len(g.declared)}
		if g.written+2 < len(g.above) {
			next = g.above[g.written+2]
		}
		g.write(a.name, g.attributes[a.attributes:next.attributes], g.declared[a.declared:next.declared])
	}
	if size == 0 {
		// A group has at least as much of its own as it repeats, which keeps the work linear.
		g.size = -g.size
	}
}

func (g *grouper) write(name *xmlscan.Name, attrs []xmlscan.Attr, declared []xmlscan.Namespace) {
	g.builder.StartElement(g.label(name, 0))
	for _, d := range declared {
		g.builder.Declare(d.Prefix, d.URI)
	}
	g.size += nodeSize
	for i := range attrs {
		a, kind := &attrs[i], 1
		if a.IsID {
			kind = 2
		}
		g.builder.Leaf(g.label(a.Name, kind), a.Value)
		g.size += nodeSize + len(a.Value)
	}
}

// label returns the label of a name as one of labelKinds.
func (g *grouper) label(name *xmlscan.Name, kind int) index.Label {
	if name.ID >= len(g.labels) {
		g.labels = append(g.labels, make([]nameLabel, name.ID+1-len(g.labels))...)
	}
	known := &g.labels[name.ID]
	if known.round != g.round {
		*known = nameLabel{round: g.round}
	}
	if known.byKind[kind] == 0 {
		known.byKind[kind] = g.builder.Label(labelKinds[kind], name.Qualified, name.URI)
	}
	return known.byKind[kind]
}

func (g *grouper) EndElement() error {
	switch {
	case g.outside > 0:
		g.outside--
	case g.inside > 0:
		g.inside--
		g.builder.EndElement()
	default:
		last := len(g.above) - 1
		if g.written == last {
			g.written--
			g.builder.EndElement()
		}
		a := g.above[last]
		g.above, g.pending, g.declared = g.above[:last], g.pending[:a.pending], g.declared[:a.declared]
		g.attributes, g.values = g.attributes[:a.attributes], g.values[:a.values]
	}
	return nil
}

func (g *grouper) Text(piece []byte) error {
	if g.inside > 0 {
		g.builder.Text(piece)
		g.size += len(piece)
	}
	return nil
}

func (g *grouper) Comment(text []byte) error {
	g.aside(index.Comment, "", text)
	return nil
}

func (g *grouper) ProcessingInstruction(target string, data []byte) error {
	g.aside(index.ProcessingInstruction, target, data)
	return nil
}

func (g *grouper) aside(kind index.Kind, name string, value []byte) {
	if g.inside > 0 || g.keepsAll {
		g.begin()
		g.builder.Leaf(g.builder.Label(kind, name, ""), value)
		g.size += nodeSize + len(value)
	}
}

// flush ends the group, if one is begun.
func (g *grouper) flush() error {
	if g.builder == nil {
		return nil
	}
	for ; g.written > 0; g.written-- {
		g.builder.EndElement()
	}
	blob := g.builder.Finish()
	g.builder, g.size, g.hasRoot = nil, 0, false
	return g.emit(blob)
}
