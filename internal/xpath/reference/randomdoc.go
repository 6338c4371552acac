package reference

import (
	"iter"
	"math/rand/v2"
	"slices"
)

// A Shape is a family of random documents.
type Shape uint8

// The shapes.
const (
	Bushy     Shape = iota // a random tree of moderate depth
	Deep                   // long chains in which names recur
	Regular                // records with few distinct paths, under 10 deep
	Wide                   // long runs of siblings
	ManyNames              // bushy, with over 300 names whatever size is asked for
)

// String returns the name of the shape.
func (s Shape) String() string {
	return [...]string{"Bushy", "Deep", "Regular", "Wide", "ManyNames"}[s]
}

const (
	maxDeepDepth    = 2000 // well within the product's limit
	maxRegularDepth = 8    // of elements, so their text is under 10 deep too
)

// RandomDoc returns a document with about that many nodes.
func RandomDoc(r *rand.Rand, nodes int, shape Shape) *Doc {
	g := &docGenerator{dice: dice{r}, shape: shape, left: nodes - 1}
	g.namespaces, g.indented = g.percent(30), g.percent(30)
	d := newDoc()
	if g.percent(50) {
		d.idAttributes = []idAttribute{{"a", "id"}, {"b", "id"}, {"c", "id"}, {"p:a", "id"}}
	}

	if g.percent(15) {
		g.aside(d.root)
	}
	top := g.element(d.root, g.pick("a", g.pick(elementNames...)))
	if shape == Regular {
		g.records(top)
	} else {
		g.grow(top)
	}
	if g.percent(15) {
		g.aside(d.root)
	}
	return d.finish()
}

type docGenerator struct {
	dice
	shape      Shape
	left       int // nodes still to make
	rare       int // rare names used so far
	namespaces bool
	indented   bool // with whitespace between elements
}

// grow adds elements below top in document order.
func (g *docGenerator) grow(top *node) {
	if g.shape == ManyNames && g.percent(50) {
		// Names are numbered as they come, so the common ones get high numbers.
		for g.rare < rareNames {
			g.element(top, g.rareName())
		}
	}
	open := []*node{top}
	for g.left > 0 || g.shape == ManyNames && g.rare < rareNames {
		name := g.pick(elementNames...)
		if g.shape == ManyNames && g.percent(30) {
			name = g.rareName()
		}
		open = append(open, g.element(open[len(open)-1], name))
		for len(open) > 1 && g.closes(len(open)) {
			open = open[:len(open)-1]
			g.between(open[len(open)-1])
		}
	}
}

func (g *docGenerator) rareName() string {
	g.rare++
	return rareName(g.rare)
}

// closes decides whether the innermost open element ends here.
func (g *docGenerator) closes(depth int) bool {
	switch g.shape {
	case Deep:
		return depth >= maxDeepDepth || g.percent(35)
	case Wide:
		return depth > 2 || g.percent(85)
	default:
		return g.percent(min(10*depth, 70))
	}
}

// A template describes the elements of a regular document at one path.
type template struct {
	name     string
	children []*template
}

// records fills top with instances of a few templates, of which one recurs.
func (g *docGenerator) records(top *node) {
	templates := []*template{g.template(2), g.template(2), g.template(1)}
	recursive := templates[0].children[0]
	recursive.children = append(recursive.children, templates[0])
	for g.left > 0 {
		g.instantiate(top, templates[g.IntN(len(templates))], 2)
	}
}

func (g *docGenerator) template(height int) *template {
	t := &template{name: g.pick(elementNames...)}
	if height > 0 {
		for range 1 + g.IntN(3) {
			t.children = append(t.children, g.template(g.IntN(height)))
		}
	}
	return t
}

func (g *docGenerator) instantiate(parent *node, t *template, depth int) {
	element := g.element(parent, t.name)
	for _, child := range t.children {
		for more := g.percent(75); more && depth < maxRegularDepth && g.left > 0; more = g.percent(25) {
			g.instantiate(element, child, depth+1)
		}
	}
	g.between(parent)
}

// element adds an element with its attributes and the start of its content.
func (g *docGenerator) element(parent *node, name string) *node {
	g.left--
	n := parent.add(elementNode, name, "")
	if g.namespaces {
		g.qualify(n)
	}
	g.attributes(n)
	switch {
	case g.percent(45):
		g.text(n, g.value())
	case g.percent(10):
		g.splitWord(n)
	default:
		g.between(n)
	}
	return n
}

// qualify may give an element declarations and a prefix.
func (g *docGenerator) qualify(n *node) {
	isTop := n.parent.kind == rootNode
	if g.shape == Regular && !isTop {
		if n.local == "c" {
			n.prefix = boundOrNone(n, "p")
		}
		return
	}
	prefixes := []string{"", "p", "q"}
	for _, i := range g.Perm(len(prefixes)) {
		prefix := prefixes[i]
		if g.percent(6) || isTop && (g.percent(20) || prefix != "" && g.percent(75)) {
			uri := g.pick(firstURI, secondURI, Namespaces[prefix], Namespaces[prefix])
			n.declarations = append(n.declarations, declaration{prefix, uri})
		}
	}
	if g.percent(25) {
		n.prefix = boundOrNone(n, g.pick("p", "q"))
	}
}

func boundOrNone(n *node, prefix string) string {
	if n.resolve(prefix) == "" {
		return ""
	}
	return prefix
}

func (g *docGenerator) attributes(n *node) {
	add := func(percent int, name, value string) {
		if g.percent(percent) {
			g.left--
			n.add(attributeNode, name, value)
		}
	}
	add(25, "id", g.pick(keys...))
	add(35, "x", g.value())
	add(15, "y", g.pick(g.value(), g.value(), ""))
	add(4, "xml:lang", g.pick(languages...))
	add(4, "xml:id", g.pick("k1", "k2", "k5"))
	add(1, "a", g.value())
	if g.namespaces {
		if prefix := boundOrNone(n, g.pick("p", "q")); prefix != "" {
			add(15, prefix+":x", g.value())
		}
	}
	g.Shuffle(len(n.attributes), func(i, j int) { n.attributes[i], n.attributes[j] = n.attributes[j], n.attributes[i] })
}

func (g *docGenerator) text(n *node, text string) {
	before := len(n.children)
	n.addText(text)
	g.left -= len(n.children) - before
}

// splitWord adds a value that is spread over several text nodes.
func (g *docGenerator) splitWord(n *node) {
	word := []rune(g.pick("gold", "gold", "10", g.value()))
	first := g.IntN(len(word))
	second := first + g.IntN(len(word)-first)
	g.text(n, string(word[:first]))
	if g.shape == Regular || g.percent(20) {
		g.aside(n)
		second = first
	} else {
		g.left--
		g.text(n.add(elementNode, g.pick(elementNames...), ""), string(word[first:second]))
	}
	g.text(n, string(word[second:]))
}

// between may add what stands between two tags.
func (g *docGenerator) between(n *node) {
	switch {
	case g.percent(6):
		g.aside(n)
	case g.percent(8):
		g.text(n, g.value())
	case g.indented && g.percent(80), g.percent(4):
		g.text(n, g.pick("\n", "\n", "\n  ", " ", "\t"))
	}
}

// aside adds a comment or a processing instruction.
func (g *docGenerator) aside(n *node) {
	g.left--
	if value := g.pick("", "gold", "1", "é <a> "); g.percent(50) {
		n.add(commentNode, "", value)
	} else {
		n.add(piNode, g.pick(targets...), value)
	}
}

// AllDocs yields every document that consists of exactly that many elements
// with the given names.
func AllDocs(elements int, names ...string) iter.Seq[*Doc] {
	return func(yield func(*Doc) bool) {
		// A tree is the depth and name of each element, in document order.
		var extend func(tags []tag) bool
		extend = func(tags []tag) bool {
			if len(tags) == elements {
				return yield(fromTags(tags))
			}
			least, most := 0, 0
			if len(tags) > 0 {
				least, most = 1, tags[len(tags)-1].depth+1
			}
			for depth := least; depth <= most; depth++ {
				if slices.ContainsFunc(names, func(name string) bool { return !extend(append(tags, tag{depth, name})) }) {
					return false
				}
			}
			return true
		}
		if elements > 0 {
			extend(nil)
		}
	}
}

type tag struct {
	depth int
	name  string
}

func fromTags(tags []tag) *Doc {
	d := newDoc()
	open := []*node{d.root}
	for _, t := range tags {
		open = append(open[:t.depth+1], open[t.depth].add(elementNode, t.name, ""))
	}
	return d.finish()
}
