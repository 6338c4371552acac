package edit

import (
	"bytes"
	"strings"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/wellformed"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// A Change is what happens to each selected node.
type Change struct {
	action action
	text   []byte // of setText and setAttribute

	name   string // of the attribute
	prefix prefixed

	where    Where // empty unless the action is insert
	fragment Fragment
}

type action uint8

const (
	setText action = iota
	remove
	insert
	setAttribute
)

// Where is the place of inserted XML.
type Where string

// The places.
const (
	Last    Where = "last"
	First   Where = "first"
	Before  Where = "before"
	After   Where = "after"
	Replace Where = "replace"
)

// IsValid reports whether w is one of the places.
func (w Where) IsValid() bool {
	return w == Last || w == First || w == Before || w == After || w == Replace
}

// Set gives each node a text, in place of its value or its children.
func Set(text []byte) (*Change, error) {
	if err := wellformed.CheckText(text); err != nil {
		return nil, refusal("%v", err)
	}
	return &Change{action: setText, text: text}, nil
}

// Remove takes each node away.
func Remove() *Change { return &Change{action: remove} }

// Insert puts a copy of f at each node.
func Insert(f Fragment, where Where) (*Change, error) {
	if !where.IsValid() {
		return nil, refusal("there is no place %.40q", string(where))
	}
	return &Change{action: insert, where: where, fragment: f}, nil
}

// A prefixed is what is known of an attribute's prefix before its element is.
type prefixed struct {
	bound    string // its namespace by the bindings, which comes before the element's own
	declared string // by the rest of the document, which comes last
}

// SetAttribute gives each element an attribute, or a namespace declaration.
func SetAttribute(name string, text []byte, p Prefixes) (*Change, error) {
	c, err := Set(text)
	if err != nil {
		return nil, err
	}
	c.action, c.name = setAttribute, name
	err = wellformed.CheckName(name)
	prefix := wellformed.Prefix(name)
	switch declared, isDeclaration := wellformed.DeclaredPrefix(name); {
	case err != nil:
	case isDeclaration:
		err = wellformed.CheckDeclaration(declared, string(text))
	case prefix != "":
		c.prefix = prefixed{p.Bound[prefix], p.declared()[prefix]}
		if c.prefix.bound != "" {
			err = wellformed.CheckDeclaration(prefix, c.prefix.bound)
		}
	}
	if err != nil {
		return nil, refusal("%v", err)
	}
	return c, nil
}

// refuses returns why the change does not apply to a kind of node, or "".
func (c *Change) refuses(kind index.Kind) (why string) {
	inside := c.where == First || c.where == Last
	switch {
	case kind == index.Element:
	case kind == index.Namespace:
		return "a namespace node cannot be edited, since names depend on it"
	case c.action == setAttribute:
		return "only an element has attributes, and this node is of type " + kind.String()
	case kind == index.Root && !inside && c.where != Replace && c.action == insert:
		return "the root node has no siblings"
	case kind == index.Root && c.action != insert:
		return "it would leave no root element, and so no document"
	case kind == index.Attribute && c.action == insert:
		return "XML cannot go in, beside or in place of an attribute"
	case kind != index.Root && inside:
		return "a node of type " + kind.String() + " has no children"
	}
	return ""
}

// cannotHold returns why text cannot be the value of a kind of node, or "". Comments
// and processing instructions have no escapes.
func cannotHold(kind index.Kind, text []byte) (why string) {
	switch {
	case kind == index.Attribute:
	case bytes.IndexByte(text, '\r') >= 0:
		return "a " + strings.ReplaceAll(kind.String(), "-", " ") + " cannot have a carriage return"
	case kind == index.Comment && (bytes.Contains(text, []byte("--")) || bytes.HasSuffix(text, []byte("-"))):
		return `a comment cannot have "--", or end with "-"`
	case kind == index.ProcessingInstruction && (bytes.Contains(text, []byte("?>")) || len(text) > 0 && xmlchar.IsSpace(text[0])):
		return `a processing instruction cannot have "?>", or start with whitespace`
	}
	return ""
}
