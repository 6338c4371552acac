package verify

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"unicode/utf8"
	"unsafe"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// isXMLText reports whether text is UTF-8 with only characters that XML 1.1 allows.
func isXMLText(text []byte) bool {
	const eachByte = 0x0101010101010101
	for len(text) > 0 {
		if len(text) >= 8 {
			// A byte below a space borrows, which sets its top bit, as one beyond ASCII has.
			if word := binary.LittleEndian.Uint64(text); (word|(word-' '*eachByte))&(0x80*eachByte) == 0 {
				text = text[8:]
				continue
			}
		}
		r, size := utf8.DecodeRune(text)
		if !xmlchar.IsChar(r) && !xmlchar.IsControl(r) || r == utf8.RuneError && size == 1 {
			return false
		}
		text = text[size:]
	}
	return true
}

// borrow returns bytes of the index, which never change, as a string.
func borrow(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

func isNCName(name []byte) bool {
	return len(name) > 0 && len(xmlchar.LeadingNCName(borrow(name))) == len(name)
}

func isQualifiedName(name []byte) bool {
	prefix, local, prefixed := bytes.Cut(name, []byte(":"))
	return isNCName(prefix) && (!prefixed || isNCName(local))
}

// checkNames verifies the pool of strings, and that each label has a name that its kind allows.
func (c *checker) checkNames() {
	strings := c.names.Strings()
	expect(c.names.Ends.At(0) == 0 && c.names.Ends.At(strings-1) == len(c.names.Pool), "names")
	if strings > c.Labels() || c.Declarations() > 0 { // small documents are checked by the million
		c.prefixAt, c.bound = map[string]int{"": 0}, map[int][]string{}
	}
	for i := range strings {
		c.pollAt(i)
		expect(isXMLText(c.names.Pooled(i)), "names")
		if i >= c.Labels() {
			_, repeated := c.prefixAt[string(c.names.Pooled(i))]
			expect(!repeated, "names")
			c.prefixAt[string(c.names.Pooled(i))] = i
		}
	}
	attributeNames := map[[2]string]int{}
	columns := make([]int, 3*c.Labels())
	c.expanded, c.lastOwner, c.counts = columns[:c.Labels()], columns[c.Labels():2*c.Labels()], columns[2*c.Labels():]
	for l := range index.Label(c.Labels()) {
		c.pollAt(int(l))
		name, uri := c.LabelName(l), c.LabelURI(l)
		switch index.Kind(c.names.Kinds[l]) {
		case index.Root:
			expect(l <= c.DocumentLabel() && len(name) == 0 && len(uri) == 0, "names")
		case index.Element:
			expect(isQualifiedName(name), "names")
		case index.Attribute, index.IDAttribute:
			expect(isQualifiedName(name) && string(name) != "xmlns" && (c.IsID(l) || string(name) != "xml:id"), "names")
			if c.IsID(l) && c.isID == nil {
				c.isID = map[[2]string]bool{}
			}
			key := [2]string{borrow(index.LocalPart(name)), borrow(uri)}
			c.expanded[l] = cmp.Or(attributeNames[key], int(l))
			attributeNames[key] = c.expanded[l]
		case index.ProcessingInstruction:
			expect(isNCName(name) && len(uri) == 0 && !bytes.EqualFold(name, []byte("xml")), "names")
		case index.Text:
			expect(format.IsBlank(name) && len(uri) == 0, "names")
		case index.Comment:
			expect(len(name) == 0 && len(uri) == 0, "names")
		default:
			index.Inconsistent("names")
		}
	}
}

// checkDeclarations verifies those that the element which w has just entered
// makes, and binds their prefixes. outer is the scope of its parent.
func (c *checker) checkDeclarations(w *index.Walk, outer int) (from, to int) {
	from, to = w.Declarations()
	expect(from == c.declared, "namespace declarations")
	if from == to {
		return from, to
	}
	own := map[int]bool{}
	for i := from; i < to; i++ {
		c.pollAt(i)
		prefix, uri := c.Declaration(i)
		at := c.namespaces.Prefix(i)
		expect(c.namespaces.Outer(i) == outer && c.prefixAt[string(prefix)] == at, "namespace declarations")
		expect(len(prefix) == 0 || isNCName(prefix) && len(uri) > 0, "namespace declarations")
		expect(!isReserved(prefix, uri) && !own[at], "namespace declarations")
		own[at] = true
		c.bound[at] = append(c.bound[at], string(uri))
	}
	c.declared = to
	return from, to
}

func isReserved(prefix, uri []byte) bool {
	return string(prefix) == "xml" || string(prefix) == "xmlns" || string(uri) == index.XMLNamespace || string(uri) == "http://www.w3.org/2000/xmlns/"
}

// checkPrefix verifies that the name with label l is in the namespace that its prefix has here.
func (c *checker) checkPrefix(l index.Label) {
	if c.prefixAt == nil && c.counts[l] > 1 { // without namespaces, the place makes no difference
		return
	}
	prefix, _, prefixed := bytes.Cut(c.LabelName(l), []byte(":"))
	want := ""
	if !prefixed {
		prefix = nil
	}
	if string(prefix) == "xml" {
		want = index.XMLNamespace
	} else if prefixed || c.LabelKind(l) == index.Element && c.Declarations() > 0 {
		if at, ok := c.prefixAt[string(prefix)]; ok && len(c.bound[at]) > 0 {
			want = c.bound[at][len(c.bound[at])-1]
		}
	}
	expect(string(c.LabelURI(l)) == want && (want != "" || !prefixed), "namespace of a name")
}
