package engine

import (
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
)

// Node tests, and the labels of the current document that pass them.

// kinds has a bit for each index.Kind.
type kinds uint8

const (
	elements   kinds = 1 << index.Element
	attributes kinds = 1 << index.Attribute
	children         = elements | 1<<index.Text | 1<<index.Comment | 1<<index.ProcessingInstruction
	anyKind          = children | attributes | 1<<index.Root | 1<<index.Namespace
)

// A nodeTest is a node test together with the kinds of node that its axis gives.
type nodeTest struct {
	syntax.NodeTest
	kinds  kinds
	id     int
	prefix int // of a prefixed name: its place in plan.prefixes
}

// A prefixUse is the first use of a prefix in the query.
type prefixUse struct {
	prefix string
	at     int
}

// labelling is what a machine knows about the names of the current document.
type labelling struct {
	digest       index.Digest
	namespaceKey string
	summaryEpoch int // in which the summary was verified
	defaultURI   string
	uris         []string // by prefix
	tests        []boundTest
	classes      []classTable // each for 64 tests
}

type boundTest struct {
	labelsEpoch, setEpoch int
	labels                []index.Label
	set                   index.LabelSet
}

type classTable struct {
	epoch   int
	byLabel []uint64
}

// label starts a new epoch if the document or the namespaces have changed. An
// unbound prefix is an error even in a step that is never reached.
func (m *machine) label(b *Bindings) {
	var key string
	var bound map[string]string
	if b != nil {
		key, bound = b.namespaceKey, b.namespaces
	}
	if m.Epoch > 0 && m.digest == m.Doc.Digest() && m.namespaceKey == key {
		return
	}
	m.Epoch++
	m.digest, m.namespaceKey, m.defaultURI = m.Doc.Digest(), key, bound[""]
	for i, use := range m.plan.prefixes {
		if uri, ok := bound[use.prefix]; ok {
			m.uris[i] = uri
		} else if uri := m.declared(use); string(uri) != m.uris[i] {
			m.uris[i] = string(uri)
		}
	}
}

var xmlNamespace = []byte(index.XMLNamespace)

// declared returns the document's own namespace for a prefix.
func (m *machine) declared(use prefixUse) []byte {
	if use.prefix == "xml" {
		return xmlNamespace
	}
	m.Work(m.Doc.Declarations() / 8)
	uri, other := m.Doc.ResolvePrefix(use.prefix)
	unbound := func(format string, args ...any) {
		fault.Fail(syntax.Errorf(m.plan.Text(), use.at, format, args...).Because(&fault.UnboundPrefix{Prefix: use.prefix}))
	}
	switch {
	case uri == nil:
		unbound(`the prefix %q is not bound, and the document does not declare it; bind it with "xmlns:%s"`, use.prefix, use.prefix)
	case other != nil:
		unbound(`the prefix %q is not bound, and the document has several declarations of it that differ (%q and %q); bind it with "xmlns:%s"`,
			use.prefix, uri, other, use.prefix)
	}
	return uri
}

// namespaceOf returns the namespace that a test asks for, if it asks for one.
func (m *machine) namespaceOf(t *nodeTest) (uri string, asks bool) {
	switch {
	case t.Kind != syntax.NameTest || t.Space == syntax.AnySpace:
		return "", false
	case t.Space == syntax.Prefixed:
		return m.uris[t.prefix], true
	case t.Space == syntax.Braced:
		return t.Qualifier, true
	case t.kinds == elements:
		return m.defaultURI, m.defaultURI != anyNamespace
	}
	return "", true
}

// Labels returns the labels that pass a test.
func (m *machine) Labels(test int) []index.Label {
	bound := &m.tests[test]
	if bound.labelsEpoch == m.Epoch {
		return bound.labels
	}
	d, t := m.Doc, m.plan.tests[test]
	m.Work(d.Labels() / 8)
	candidates := bound.labels[:0]
	if t.Local != "" {
		candidates = d.AppendLabelsNamed(candidates, t.Local)
	} else if t.Kind != syntax.NamedPI {
		for l := range index.Label(d.Labels()) {
			candidates = append(candidates, l)
		}
	}
	uri, asks := m.namespaceOf(t)
	bound.labelsEpoch, bound.labels = m.Epoch, candidates[:0]
	for _, l := range candidates {
		if t.kinds>>d.LabelKind(l)&1 == 1 && (!asks || string(d.LabelURI(l)) == uri) {
			bound.labels = append(bound.labels, l)
		}
	}
	return bound.labels
}

// labelSet returns the labels that pass a test, ready for jumps.
func (m *machine) labelSet(t *nodeTest) *index.LabelSet {
	bound := &m.tests[t.id]
	if bound.setEpoch == m.Epoch {
		return &bound.set
	}
	if m.classes == nil {
		m.classes = make([]classTable, (len(m.tests)+63)/64)
	}
	table := &m.classes[t.id/64]
	if table.epoch != m.Epoch {
		table.epoch, table.byLabel = m.Epoch, append(table.byLabel[:0], make([]uint64, m.Doc.Labels())...)
	}
	bound.setEpoch, bound.set = m.Epoch, index.LabelSet{Classes: table.byLabel, Mask: 1 << (t.id % 64)}
	for _, l := range m.Labels(t.id) {
		table.byLabel[l] |= bound.set.Mask
		m.Doc.Include(&bound.set, l)
	}
	return &bound.set
}

// passes reports whether any node passes a test that is not on the namespace axis.
func (m *machine) passes(t *nodeTest, n node) bool {
	if n.IsNamespace() {
		return t.kinds == anyKind
	}
	return m.labelSet(t).Has(m.Doc.Tree().Label(n.Pre()))
}
