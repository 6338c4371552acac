package xmljson

import (
	"context"
	"strings"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/wellformed"
)

// Build returns the index, of at most maxSize bytes, of the document that JSON describes.
func Build(ctx context.Context, text []byte, maxSize int) []byte {
	r := reader{tape: parse(ctx, text), to: build.New(ctx, maxSize), names: map[string]*name{}}
	r.document()
	return r.to.Finish()
}

// A reader hands the values of a tape to a builder.
type reader struct {
	*tape
	to      *build.Builder
	scope   wellformed.Scope
	names   map[string]*name
	owners  map[expandedName]int // the latest object with each prefixed attribute
	members []member             // of the open objects
	buffer  []byte
	depth   int
}

type role uint8

const (
	asElement role = iota
	asAttribute
	asDeclaration
	asText
)

// A name is a key that has been checked.
type name struct {
	key       string
	role      role
	qualified string
	prefix    string // of a declaration, the one that it declares
	owner     int    // the latest object with this attribute or declaration

	// The label that it had last, and the namespace of that.
	label index.Label
	uri   string
}

type expandedName struct{ uri, local string }

// A member is a key and its token, which the value follows.
type member struct {
	*name
	token int
}

func (r *reader) failAt(token int, format string, args ...any) {
	r.fail(int(r.tokens[token].at), format, args...)
}

func (r *reader) document() {
	const oneRoot = "a document is an object with one key, the name of its root element"
	if r.first(0) != '{' || r.after(0) == 1 {
		r.failAt(0, oneRoot)
	}
	if second := r.after(2); second < r.after(0) {
		r.failAt(second, "%s; %.100q is a second", oneRoot, r.scalar(second, &r.buffer))
	}
	root := member{r.nameOf(1), 1}
	switch {
	case root.role != asElement:
		r.failAt(1, "%s, not %.100q", oneRoot, root.key)
	case r.first(2) == '[' && (r.after(2) == 3 || r.after(3) < r.after(2)):
		r.failAt(2, "a document has one root element, so the array %.100q must have one item", root.key)
	}
	r.elements(root)
}

func (r *reader) nameOf(token int) *name {
	text := r.scalar(token, &r.buffer)
	if known := r.names[string(text)]; known != nil {
		return known
	}
	n := &name{key: string(text), role: asText}
	r.names[n.key] = n
	if n.key == "#text" {
		return n
	}
	qualified, isAttribute := strings.CutPrefix(n.key, "@")
	if err := wellformed.CheckName(qualified); err != nil {
		r.failAt(token, "%v", err)
	}
	n.role, n.qualified, n.prefix = asElement, qualified, wellformed.Prefix(qualified)
	if declared, ok := wellformed.DeclaredPrefix(qualified); ok && isAttribute {
		n.role, n.prefix = asDeclaration, declared
	} else if isAttribute {
		n.role = asAttribute
	}
	return n
}

// elements adds an element for the value of m, or for each of its items.
func (r *reader) elements(m member) {
	value := m.token + 1
	if r.first(value) != '[' {
		r.element(m, value)
		return
	}
	for item := value + 1; item < r.after(value); item = r.after(item) {
		if r.first(item) == '[' {
			r.failAt(item, "an array in the array %.100q has no name for its elements", m.key)
		}
		r.element(m, item)
	}
}

func (r *reader) element(m member, value int) {
	if r.depth++; r.depth > format.MaxDepth {
		r.failTooDeep(int(r.tokens[m.token].at))
	}
	if r.first(value) == '{' {
		r.object(m, value)
	} else {
		r.to.StartElement(r.label(m))
		r.to.Text(r.textOf(m, value))
	}
	r.to.EndElement()
	r.depth--
}

// object starts an element, and adds what is in it. Its declarations and attributes may be any of its members.
func (r *reader) object(element member, object int) {
	first, mark := len(r.members), r.scope.Mark()
	for token := object + 1; token < r.after(object); token = r.after(token + 1) {
		if m := (member{r.nameOf(token), token}); m.role == asElement || r.first(token+1) != 'n' {
			r.members = append(r.members, m)
		}
	}
	members := r.members[first:]
	for _, m := range members {
		if m.role == asDeclaration {
			r.bind(m, object)
		}
	}
	r.to.StartElement(r.label(element))
	for _, m := range members {
		if m.role == asDeclaration {
			r.to.Declare(m.prefix, r.scope.URI(m.prefix))
		}
	}
	for _, m := range members {
		if m.role == asAttribute {
			r.attribute(m, object)
		}
	}
	for _, m := range members {
		switch m.role {
		case asElement:
			r.elements(m)
		case asText:
			r.to.Text(r.textOf(m, m.token+1))
		}
	}
	r.members = r.members[:first]
	r.scope.Restore(mark)
}

// claim refuses a second attribute or declaration of one name in an object.
func (r *reader) claim(m member, object int) {
	if m.owner == object {
		r.failAt(m.token, "attribute %.100q is repeated", m.qualified)
	}
	m.owner = object
}

func (r *reader) bind(m member, object int) {
	r.claim(m, object)
	uri := string(r.textOf(m, m.token+1))
	if err := wellformed.CheckDeclaration(m.prefix, uri); err != nil {
		r.failAt(m.token, "%v", err)
	}
	r.scope.Bind(m.prefix, uri)
}

func (r *reader) attribute(m member, object int) {
	r.claim(m, object)
	label, value := r.label(m), r.textOf(m, m.token+1)
	if m.prefix != "" {
		expanded := expandedName{m.uri, m.qualified[len(m.prefix)+1:]}
		if r.owners[expanded] == object {
			r.failAt(m.token, "attribute %.100q is repeated under another prefix of namespace %.100q", m.qualified, m.uri)
		}
		if r.owners == nil {
			r.owners = map[expandedName]int{}
		}
		r.owners[expanded] = object
	}
	if m.qualified == wellformed.XMLID {
		value = wellformed.NormalizeID(value)
	}
	r.to.Leaf(label, value)
}

// label returns that of the element or attribute which is the next node.
func (r *reader) label(m member) index.Label {
	uri, kind := "", index.Element
	if m.prefix != "" || m.role == asElement {
		uri = r.scope.URI(m.prefix)
	}
	if m.label != 0 && m.uri == uri {
		return m.label
	}
	switch {
	case m.prefix == "xmlns":
		r.failAt(m.token, `element %.100q must not have the prefix "xmlns"`, m.qualified)
	case m.prefix != "" && uri == "":
		r.failAt(m.token, `the prefix of %.100q is not declared; add the key "@xmlns:%.100s"`, m.qualified, m.prefix)
	case m.role == asAttribute && m.qualified == wellformed.XMLID:
		kind = index.IDAttribute
	case m.role == asAttribute:
		kind = index.Attribute
	}
	m.label, m.uri = r.to.Label(kind, m.qualified, uri), uri
	return m.label
}

// textOf returns a value of m as text, which is good until the next call.
func (r *reader) textOf(m member, value int) []byte {
	if r.isContainer(value) {
		r.failAt(value, "%.100q is text, so it cannot be an object or an array", m.key)
	}
	if r.first(value) == 'n' {
		return nil
	}
	text := r.scalar(value, &r.buffer)
	if err := wellformed.CheckText(text); err != nil {
		r.failAt(value, "in %.100q, %v", m.key, err)
	}
	return text
}
