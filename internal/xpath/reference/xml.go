package reference

import (
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/cockroachdb/errors"
)

var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#9;", "\n", "&#10;", "\r", "&#13;")
	lineEnds         = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	blanks           = strings.NewReplacer("\n", " ", "\t", " ")
	idDeclaration    = regexp.MustCompile(`<!ATTLIST\s+(\S+)\s+(\S+)\s+ID\s`)
)

// XML returns the document as text, with a DTD if it declares ID attributes.
func (d *Doc) XML() string {
	var b strings.Builder
	for _, n := range d.root.children {
		if n.kind == elementNode && len(d.idAttributes) > 0 {
			fmt.Fprintf(&b, "<!DOCTYPE %s [", n.name())
			for _, id := range d.idAttributes {
				fmt.Fprintf(&b, "<!ATTLIST %s %s ID #IMPLIED>", id.element, id.attribute)
			}
			b.WriteString("]>")
		}
		n.write(&b)
	}
	return b.String()
}

func (n *node) write(b *strings.Builder) {
	switch n.kind {
	case textNode:
		b.WriteString(textEscaper.Replace(n.value))
	case commentNode:
		b.WriteString("<!--" + n.value + "-->")
	case piNode:
		b.WriteString("<?" + n.name() + " " + n.value + "?>")
	default:
		n.writeElement(b)
	}
}

func (n *node) writeElement(b *strings.Builder) {
	b.WriteString("<" + n.name())
	for _, d := range n.declarations {
		fmt.Fprintf(b, ` %s="%s"`, strings.TrimSuffix("xmlns:"+d.prefix, ":"), attributeEscaper.Replace(d.uri))
	}
	for _, a := range n.attributes {
		fmt.Fprintf(b, ` %s="%s"`, a.name(), attributeEscaper.Replace(a.value))
	}
	if len(n.children) == 0 {
		b.WriteString("/>")
		return
	}
	b.WriteByte('>')
	for _, child := range n.children {
		child.write(b)
	}
	b.WriteString("</" + n.name() + ">")
}

// Parse reads a document in UTF-8. It is for documents known to be good: it
// misses some faults, and takes from a DTD only those ID attributes that come
// first in their declaration.
func Parse(text string) (*Doc, error) {
	text = lineEnds.Replace(strings.TrimPrefix(text, "\ufeff"))
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	d := newDoc()
	open, hasElement := d.root, false
	for {
		start := decoder.InputOffset()
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) && open == d.root && hasElement {
			return d.finish(), nil
		}
		if err != nil {
			return nil, errors.Wrapf(err, "at byte %d", start)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if open, err = open.addTag(text[start:decoder.InputOffset()]); err != nil {
				return nil, errors.Wrapf(err, "at byte %d", start)
			}
			hasElement = true
		case xml.EndElement:
			if qualified(token.Name) != open.name() {
				return nil, errors.Newf("at byte %d: unexpected </%s>", start, qualified(token.Name))
			}
			open = open.parent
		case xml.CharData:
			if open != d.root {
				open.addText(string(token))
			}
		case xml.Comment:
			open.add(commentNode, "", string(token))
		case xml.ProcInst:
			if token.Target != "xml" {
				open.add(piNode, token.Target, string(token.Inst))
			}
		case xml.Directive:
			for _, match := range idDeclaration.FindAllStringSubmatch(string(token), -1) {
				d.idAttributes = append(d.idAttributes, idAttribute{match[1], match[2]})
			}
		}
	}
}

// addTag adds the element of a start tag. It takes the tag as written because
// encoding/xml does not normalise whitespace in attribute values.
func (n *node) addTag(tag string) (*node, error) {
	token, err := xml.NewDecoder(strings.NewReader(blanks.Replace(tag))).RawToken()
	if err != nil {
		return nil, err
	}
	start := token.(xml.StartElement)
	element := n.add(elementNode, qualified(start.Name), "")
	for _, a := range start.Attr {
		switch {
		case a.Name.Space == "xmlns":
			element.declarations = append(element.declarations, declaration{a.Name.Local, a.Value})
		case qualified(a.Name) == "xmlns":
			element.declarations = append(element.declarations, declaration{"", a.Value})
		default:
			element.add(attributeNode, qualified(a.Name), a.Value)
		}
	}
	for _, named := range append([]*node{element}, element.attributes...) {
		if named.prefix != "" && named.resolve(named.prefix) == "" {
			return nil, errors.Newf("the prefix of %s is not declared", named.name())
		}
	}
	return element, nil
}

func qualified(name xml.Name) string { return strings.TrimPrefix(name.Space+":"+name.Local, ":") }
