package frame

import (
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// names is what the node tests of a query mean in the current document. An epoch
// is a run of evaluations on one index with the same namespaces; a test finds
// its labels when it is first used in one.
type names struct {
	digest       index.Digest
	namespaceKey string
	root         int // of the document whose declarations gave the unbound prefixes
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

// A classTable has, for each label, a bit for each test that it passes.
type classTable struct {
	epoch   int
	byLabel []uint64
}

// bindNames starts a new epoch if the index or the namespaces have changed. An
// unbound prefix is an error even in a step that is never reached.
func (f *Frame) bindNames() {
	bound, key := f.bindings.Namespaces()
	changed := f.Epoch == 0 || f.digest != f.Doc.Digest() || f.namespaceKey != key
	if !changed && f.root == f.Document.Root {
		return
	}
	f.digest, f.namespaceKey, f.root, f.defaultURI = f.Doc.Digest(), key, f.Document.Root, bound[""]
	for i, use := range f.Layout.query.Prefixes {
		if uri, ok := bound[use.Prefix]; ok {
			f.uris[i] = uri
		} else if uri := f.declared(use); string(uri) != f.uris[i] { // the same as in the last document costs no copy
			f.uris[i], changed = string(uri), true
		}
	}
	if changed {
		f.Epoch++
	}
}

var xmlNamespace = []byte(index.XMLNamespace)

// declared returns the document's own namespace for a prefix.
func (f *Frame) declared(use ir.PrefixUse) []byte {
	if use.Prefix == "xml" {
		return xmlNamespace
	}
	from, to := f.Doc.DeclarationsIn(f.Document.Root, f.Document.End)
	f.Work((to - from) / 8)
	uri, other := f.Doc.ResolvePrefixIn(use.Prefix, from, to)
	var err *syntax.Error
	switch text := f.Layout.query.Text; {
	case uri == nil:
		err = syntax.Errorf(text, use.At, `the prefix %q is not bound, and the document does not declare it; bind it with "xmlns:%s"`,
			use.Prefix, use.Prefix)
	case other != nil:
		err = syntax.Errorf(text, use.At,
			`the prefix %q is not bound, and the document has several declarations of it that differ (%q and %q); bind it with "xmlns:%s"`,
			use.Prefix, uri, other, use.Prefix)
	}
	if err != nil {
		fault.Fail(err.Because(&fault.UnboundPrefix{Prefix: use.Prefix}))
	}
	return uri
}

// NamespaceOf returns the namespace that a test asks for, if it asks for one.
func (f *Frame) NamespaceOf(t *Test) (uri string, asks bool) {
	switch {
	case t.Kind != syntax.NameTest || t.Space == syntax.AnySpace:
		return "", false
	case t.Space == syntax.Prefixed:
		return f.uris[t.prefix], true
	case t.Space == syntax.Braced:
		return t.Qualifier, true
	case t.Kinds == ir.Elements:
		return f.defaultURI, f.defaultURI != bindings.AnyNamespace
	}
	return "", true
}

// Labels returns the labels that pass the test with a number.
func (f *Frame) Labels(test int) []index.Label {
	bound := &f.tests[test]
	if bound.labelsEpoch == f.Epoch {
		return bound.labels
	}
	d, t := f.Doc, f.Layout.Tests[test]
	uri, asks := f.NamespaceOf(t)
	if asks && uri == "" && len(bound.labels) == 1 && isOnlyLabel(d, t, bound.labels[0]) {
		bound.labelsEpoch = f.Epoch // documents of one kind mostly number their labels alike
		return bound.labels
	}
	f.Work(d.Labels() / 8)
	candidates := bound.labels[:0]
	if t.Local != "" {
		candidates = d.AppendLabelsNamed(candidates, t.Local)
	} else if t.Kind != syntax.NamedPI {
		for l := d.DocumentLabel(); int(l) < d.Labels(); l++ { // no test passes the node above the documents of a forest
			candidates = append(candidates, l)
		}
	}
	bound.labelsEpoch, bound.labels = f.Epoch, candidates[:0]
	for _, l := range candidates {
		if t.Kinds.Has(d.LabelKind(l)) && (!asks || string(d.LabelURI(l)) == uri) && (t.Accepts == nil || f.accepts(t, l)) {
			bound.labels = append(bound.labels, l)
		}
	}
	return bound.labels
}

// isOnlyLabel reports whether l is the label of the element in no namespace that t names. There is no
// second, as there can be with another prefix, or for an attribute that is sometimes an ID.
func isOnlyLabel(d *index.Doc, t *Test, l index.Label) bool {
	return t.Kinds == ir.Elements && t.Accepts == nil && int(l) < d.Labels() &&
		d.LabelKind(l) == index.Element && string(d.LabelName(l)) == t.Local && len(d.LabelURI(l)) == 0
}

func (f *Frame) accepts(t *Test, l index.Label) bool {
	mark := f.Mark()
	f.TestedLabel = l
	accepted := t.Accepts(f, Focus{})
	f.Release(mark)
	f.Work(1)
	return accepted
}

// LabelSet returns the labels that pass a test, ready for jumps.
func (f *Frame) LabelSet(t *Test) *index.LabelSet {
	bound := &f.tests[t.ID]
	if bound.setEpoch != f.Epoch {
		f.gatherLabels(t.ID, bound)
	}
	return &bound.set
}

func (f *Frame) gatherLabels(test int, bound *boundTest) {
	if f.classes == nil {
		f.classes = make([]classTable, (len(f.tests)+63)/64)
	}
	table := &f.classes[test/64]
	if table.epoch != f.Epoch {
		table.epoch, table.byLabel = f.Epoch, append(table.byLabel[:0], make([]uint64, f.Doc.Labels())...)
	}
	bound.setEpoch, bound.set = f.Epoch, index.LabelSet{Classes: table.byLabel, Mask: 1 << (test % 64)}
	for _, l := range f.Labels(test) {
		table.byLabel[l] |= bound.set.Mask
		f.Doc.Include(&bound.set, l)
	}
}

// VerifySummary checks the shape of the document's summary, once in an epoch.
func (f *Frame) VerifySummary() {
	if f.summaryEpoch != f.Epoch {
		f.Doc.VerifySummary()
		f.summaryEpoch = f.Epoch
	}
}
