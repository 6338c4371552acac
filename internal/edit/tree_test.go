package edit_test

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/xpathlite/xpathlite/xmlindex"
)

// This file is the yardstick: a tree of pointers that encoding/xml reads, edited in the plainest way.

type node struct {
	kind         xmlindex.Kind
	name, value  string
	parent       *node
	declarations [][2]string
	attributes   []*node
	children     []*node
}

type tree struct {
	root  *node
	nodes []*node            // in document order, as parsed
	ids   map[[2]string]bool // names of elements and of their ID attributes
}

func qualified(name xml.Name) string { return strings.TrimPrefix(name.Space+":"+name.Local, ":") }

func prefixOf(name string) string { return name[:max(0, strings.Index(name, ":"))] }

// parse reads a document or the content of an element.
func parse(text string) *tree {
	t := &tree{root: &node{}, ids: map[[2]string]bool{}}
	t.nodes = []*node{t.root}
	open, declared := t.root, map[[2]string]bool{}
	add := func(list *[]*node, kind xmlindex.Kind, name, value string) *node {
		n := &node{kind: kind, name: name, value: value, parent: open}
		*list, t.nodes = append(*list, n), append(t.nodes, n)
		return n
	}
	for decoder := xml.NewDecoder(strings.NewReader(text)); ; {
		token, _ := decoder.RawToken()
		switch token := token.(type) {
		case nil:
			return t
		case xml.Directive:
			for _, m := range regexp.MustCompile(`<!ATTLIST (\S+) (\S+) ID`).FindAllStringSubmatch(string(token), -1) {
				declared[[2]string{m[1], m[2]}] = true
			}
		case xml.StartElement:
			open = add(&open.children, xmlindex.ElementNode, qualified(token.Name), "")
			for _, a := range token.Attr {
				name := qualified(a.Name)
				if name == "xmlns" || a.Name.Space == "xmlns" {
					open.declarations = append(open.declarations, [2]string{strings.TrimPrefix(name[len("xmlns"):], ":"), a.Value})
					continue
				}
				add(&open.attributes, xmlindex.AttributeNode, name, a.Value)
				if pair := [2]string{open.name, name}; declared[pair] { // an index knows only the declarations that are used
					t.ids[pair] = true
				}
			}
		case xml.EndElement:
			open = open.parent
		case xml.CharData:
			add(&open.children, xmlindex.TextNode, "", string(token))
		case xml.Comment:
			add(&open.children, xmlindex.CommentNode, "", string(token))
		case xml.ProcInst:
			add(&open.children, xmlindex.ProcessingInstructionNode, token.Target, string(token.Inst))
		}
	}
}

var escaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\t", "&#9;", "\n", "&#10;", "\r", "&#13;")

// xml returns text that is malformed if the tree is no document.
func (t *tree) xml() string {
	var b strings.Builder
	b.WriteString("<!DOCTYPE any [")
	for pair := range maps.Keys(t.ids) {
		fmt.Fprintf(&b, "<!ATTLIST %s %s ID #IMPLIED>", pair[0], pair[1])
	}
	b.WriteString("]>")
	for _, n := range t.root.children {
		if n.kind != xmlindex.TextNode || strings.TrimSpace(n.value) != "" {
			n.write(&b, true)
		}
	}
	return b.String()
}

func (n *node) write(b *strings.Builder, isTop bool) {
	switch n.kind {
	case xmlindex.TextNode:
		b.WriteString(escaper.Replace(n.value))
	case xmlindex.CommentNode:
		b.WriteString("<!--" + n.value + "-->")
	case xmlindex.ProcessingInstructionNode:
		b.WriteString("<?" + n.name + " " + n.value + "?>")
	default:
		b.WriteString("<" + n.name)
		for _, d := range n.declarations {
			if !isTop || d[1] != "" {
				b.WriteString(" " + strings.TrimSuffix("xmlns:"+d[0], ":") + `="` + escaper.Replace(d[1]) + `"`)
			}
		}
		for _, a := range n.attributes {
			b.WriteString(" " + a.name + `="` + escaper.Replace(a.value) + `"`)
		}
		b.WriteString(">")
		for _, child := range n.children {
			child.write(b, false)
		}
		b.WriteString("</" + n.name + ">")
	}
}

// resolve returns the namespace of a prefix at n.
func (n *node) resolve(prefix string) string {
	for ; n != nil; n = n.parent {
		for _, d := range n.declarations {
			if d[0] == prefix {
				return d[1]
			}
		}
	}
	return ""
}

func (n *node) set(text string) {
	if n.kind == xmlindex.ElementNode {
		n.children = []*node{{kind: xmlindex.TextNode, value: text, parent: n}}
	} else {
		n.value = text
	}
}

func (n *node) remove() {
	isN := func(other *node) bool { return other == n }
	n.parent.attributes, n.parent.children = slices.DeleteFunc(n.parent.attributes, isN), slices.DeleteFunc(n.parent.children, isN)
}

// setAttribute takes a prefix that is not bound at n to stand for uri.
func (n *node) setAttribute(name, uri, text string) {
	if prefix := prefixOf(name); prefix != "" && prefix != "xml" {
		uri = cmp.Or(n.resolve(prefix), uri)
		for _, a := range n.attributes {
			if p := prefixOf(a.name); p != "" && n.resolve(p) == uri && a.name[len(p):] == name[len(prefix):] {
				a.value = text
				return
			}
		}
		n.bind(prefix, uri)
	}
	if i := slices.IndexFunc(n.attributes, func(a *node) bool { return a.name == name }); i >= 0 {
		n.attributes[i].value = text
	} else {
		n.attributes = append(n.attributes, &node{kind: xmlindex.AttributeNode, name: name, value: text, parent: n})
	}
}

func (n *node) bind(prefix, uri string) {
	if n.resolve(prefix) != uri {
		n.declarations = append(n.declarations, [2]string{prefix, uri})
	}
}

func (n *node) insert(fragment *node, where xmlindex.Where) {
	parent, at, replaced := n, 0, 0
	switch where {
	case xmlindex.Last:
		at = len(n.children)
	case xmlindex.Before:
		parent, at = n.parent, slices.Index(n.parent.children, n)
	case xmlindex.After:
		parent, at = n.parent, slices.Index(n.parent.children, n)+1
	case xmlindex.Replace:
		parent, at, replaced = n.parent, slices.Index(n.parent.children, n), 1
	}
	parent.children = slices.Replace(parent.children, at, at+replaced, copies(fragment.children, parent)...)
}

// copies returns nodes for a new parent, under which their names have the same namespaces.
func copies(nodes []*node, parent *node) (made []*node) {
	for _, n := range nodes {
		c := &node{kind: n.kind, name: n.name, value: n.value, parent: parent}
		for _, d := range n.declarations {
			c.bind(d[0], d[1])
		}
		if n.kind == xmlindex.ElementNode {
			c.bind(prefixOf(n.name), n.resolve(prefixOf(n.name)))
		}
		c.attributes, c.children = copies(n.attributes, c), copies(n.children, c)
		made = append(made, c)
	}
	return made
}
