package index

import "bytes"

// A Label stands for everything about a node but its place and its text: its
// kind, its name and its namespace. Each common run of whitespace has a label
// of its own, whose name is the run, so such text nodes store nothing else.
// Label 0 is the root's.
type Label uint32

// Kind is the type of a node.
type Kind uint8

// The seven types of node. No label has the kind Namespace.
const (
	Root Kind = iota
	Element
	Attribute
	Text
	Comment
	ProcessingInstruction
	Namespace
)

// IDAttribute is the kind of an attribute that gives its element an ID. It is
// for Builder.Label; readers see Attribute, and ask IsID.
const IDAttribute = Attribute | idFlag

const idFlag Kind = 0x80

// String returns the name that XPath has for the kind.
func (k Kind) String() string {
	if k > Namespace {
		return "unknown"
	}
	return [...]string{"root", "element", "attribute", "text", "comment", "processing-instruction", "namespace"}[k]
}

// names is the table of labels, and a pool of strings. String i is the name of
// label i; namespace names and prefixes follow. String 0 is empty.
type names struct {
	kinds              []byte
	uris, counts, ends column
	pool               []byte
	paddedPool         []byte // with the eight bytes before it
}

func (t *names) readNames(data []byte) {
	whole, width := data, int(data[0])
	sizes := column{data[1:], width}
	labels, strings := sizes.at(0), sizes.at(1)
	if labels < 2 || strings < labels || width != 1 && width != 2 && width != 4 {
		Inconsistent("names")
	}
	data = data[1+2*width:]
	t.kinds, t.uris = cut(&data, labels), column{}
	if strings > labels { // or else there is no namespace
		t.uris = column{cut(&data, labels*width), width}
	}
	t.counts = column{cut(&data, labels*width), width}
	t.ends = column{cut(&data, strings*width), width}
	t.pool, t.paddedPool = data, whole[len(whole)-len(data)-8:]
}

// highWidth returns the bytes that a label takes beyond its low one.
func highWidth(labels int) int {
	if labels <= 256 {
		return 0
	}
	return widthOf((labels - 1) >> 8)
}

func (t *names) pooled(i int) []byte {
	if i == 0 {
		return nil
	}
	end := t.ends.at(i)
	return t.pool[t.ends.at(i-1):end:end]
}

// Labels returns the number of labels.
func (d *Doc) Labels() int { return len(d.kinds) }

// LabelKind returns the kind of the nodes with label l.
func (d *Doc) LabelKind(l Label) Kind { return Kind(d.kinds[l]) &^ idFlag }

// IsID reports whether attributes with label l give their element an ID.
func (d *Doc) IsID(l Label) bool { return Kind(d.kinds[l]) == IDAttribute }

// LabelName returns the name as written, or the target of a processing instruction.
func (d *Doc) LabelName(l Label) []byte { return d.pooled(int(l)) }

// LabelURI returns the namespace name, which is empty for none.
func (d *Doc) LabelURI(l Label) []byte {
	if d.uris.width == 0 {
		return nil
	}
	return d.pooled(d.uris.at(int(l)))
}

// LabelCount returns the number of nodes with label l.
func (d *Doc) LabelCount(l Label) int { return min(d.counts.at(int(l)), d.nodes) }

// LocalPart returns a qualified name without its prefix.
func LocalPart(qualified []byte) []byte { return qualified[bytes.IndexByte(qualified, ':')+1:] }

// Label returns the label of node n.
func (d *Doc) Label(n int) Label {
	if d.high.width == 0 {
		return Label(d.low[n])
	}
	return d.wideLabel(n)
}

func (d *Doc) wideLabel(n int) Label { return Label(d.high.at(n))<<8 | Label(d.low[n]) }

// Kind returns the kind of node n.
func (d *Doc) Kind(n int) Kind { return d.LabelKind(d.Label(n)) }

// KindOf returns the kind of any node.
func (d *Doc) KindOf(n Node) Kind {
	if n.IsNamespace() {
		return Namespace
	}
	d.Need(Structure)
	return d.Kind(n.Pre())
}

// NameOf returns what XPath's name() and namespace-uri() give for n.
func (d *Doc) NameOf(n Node) (qualified, uri []byte) {
	switch d.KindOf(n) {
	case Namespace:
		prefix, _ := d.Declaration(declarationOf(n))
		return prefix, nil
	case Text:
		return nil, nil
	}
	l := d.Label(n.Pre())
	return d.LabelName(l), d.LabelURI(l)
}

// AppendLabelsNamed appends the labels whose name has the given local part, which is not empty.
func (d *Doc) AppendLabelsNamed(dst []Label, local string) []Label {
	// A name is first told by its last eight bytes, as one word, so that the
	// loop has no branch to mispredict.
	var want, mask uint64
	for i := max(0, len(local)-8); i < len(local); i++ {
		want, mask = want>>8|uint64(local[i])<<56, mask>>8|0xff<<56
	}
	padded, ends := d.paddedPool, d.ends
	for l := 1; l < len(d.kinds); l++ {
		if end := ends.at(l); le.Uint64(padded[end:end+8])&mask == want {
			name := d.pool[ends.at(l-1):end]
			if at := len(name) - len(local); (at == 0 || at > 0 && name[at-1] == ':') && string(name[at:]) == local {
				dst = append(dst, Label(l))
			}
		}
	}
	return dst
}
