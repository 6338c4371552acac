package index

import (
	"bytes"
	"encoding/binary"
)

// A Label stands for everything about a node but its position and its text: its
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
// for build.Builder.Label; readers see Attribute, and ask IsID.
const IDAttribute = Attribute | idFlag

const idFlag Kind = 0x80

// String returns the name that XPath has for the kind.
func (k Kind) String() string {
	if k > Namespace {
		return "unknown"
	}
	return [...]string{"root", "element", "attribute", "text", "comment", "processing-instruction", "namespace"}[k]
}

// Labels returns the number of labels.
func (d *Doc) Labels() int { return len(d.names.Kinds) }

// LabelKind returns the kind of the nodes with label l.
func (d *Doc) LabelKind(l Label) Kind { return Kind(d.names.Kinds[l]) &^ idFlag }

// IsID reports whether attributes with label l give their element an ID.
func (d *Doc) IsID(l Label) bool { return Kind(d.names.Kinds[l]) == IDAttribute }

// LabelName returns the name as written, or the target of a processing instruction.
func (d *Doc) LabelName(l Label) []byte { return d.names.Pooled(int(l)) }

// LabelURI returns the namespace name, which is empty for none.
func (d *Doc) LabelURI(l Label) []byte {
	if d.names.URIs.Width == 0 {
		return nil
	}
	return d.names.Pooled(d.names.URIs.At(int(l)))
}

// LabelCount returns the number of nodes with label l.
func (d *Doc) LabelCount(l Label) int { return min(d.names.Counts.At(int(l)), d.head.Nodes) }

// LocalPart returns a qualified name without its prefix.
func LocalPart(qualified []byte) []byte { return qualified[bytes.IndexByte(qualified, ':')+1:] }

// Label returns the label of node n.
func (t Tree) Label(n int) Label {
	if t.high.Width == 0 {
		return Label(t.low[n])
	}
	return t.wideLabel(n)
}

func (d *Doc) wideLabel(n int) Label { return Label(d.high.At(n))<<8 | Label(d.low[n]) }

// Kind returns the kind of node n.
func (t Tree) Kind(n int) Kind { return t.LabelKind(t.Label(n)) }

// KindOf returns the kind of any node.
func (d *Doc) KindOf(n Node) Kind {
	if n.IsNamespace() {
		return Namespace
	}
	return d.Labelled(n.Pre()).Kind(n.Pre())
}

// NameOf returns what XPath's name() and namespace-uri() give for n.
func (d *Doc) NameOf(n Node) (qualified, uri []byte) {
	switch d.KindOf(n) {
	case Namespace:
		prefix, _ := d.Declaration(DeclarationOf(n))
		return prefix, nil
	case Text:
		return nil, nil
	}
	l := d.Labelled(n.Pre()).Label(n.Pre())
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
	padded, ends := d.names.PaddedPool, d.names.Ends
	for l := 1; l < len(d.names.Kinds); l++ {
		if end := ends.At(l); binary.LittleEndian.Uint64(padded[end:end+8])&mask == want {
			name := d.names.Pool[ends.At(l-1):end]
			if at := len(name) - len(local); (at == 0 || at > 0 && name[at-1] == ':') && string(name[at:]) == local {
				dst = append(dst, Label(l))
			}
		}
	}
	return dst
}
