package index

import (
	"bytes"
	"slices"
	"sort"

	"github.com/xpathlite/xpathlite/internal/index/format"
)

// Namespace declarations are stored where they are made, in document order.
// A scope is the last declaration of the nearest element that has any, or -1.
// Declaration -1 is also the implicit one of the prefix xml.

// XMLNamespace is the namespace of the prefix xml.
const XMLNamespace = "http://www.w3.org/XML/1998/namespace"

var xmlPrefix, xmlURI = []byte("xml"), []byte(XMLNamespace)

func (d *Doc) namespaces() format.Namespaces { return d.sections[format.NamespacesSection] }

// Declarations returns the number of namespace declarations.
func (d *Doc) Declarations() int { return d.namespaces().Len() }

// Declaration returns the prefix and the namespace name of declaration i.
func (d *Doc) Declaration(i int) (prefix, uri []byte) {
	if i == -1 {
		return xmlPrefix, xmlURI
	}
	return d.names.Pooled(d.namespaces().Prefix(i)), d.names.Pooled(d.namespaces().URI(i))
}

// DeclaringElement returns the element that makes namespace declaration i.
func (d *Doc) DeclaringElement(i int) int { return d.namespaces().Element(i) }

// declarationsUpTo returns the number of declarations on the elements up to n.
func (d *Doc) declarationsUpTo(n int) int {
	return sort.Search(d.Declarations(), func(i int) bool { return d.DeclaringElement(i) > n })
}

// outerScope returns the scope of the parent of the element with declaration i.
func (d *Doc) outerScope(i int) int {
	outer := d.namespaces().Outer(i)
	if outer >= i {
		Inconsistent("namespace declarations")
	}
	return outer
}

// Scope returns the scope of element n. It loads the tree, unless the document element makes all the declarations so far.
func (d *Doc) Scope(n int) int {
	i := d.declarationsUpTo(n) - 1
	if i < 0 || d.DeclaringElement(i) == 1 { // in a forest, node 1 is a root and makes none
		return i
	}
	t := d.Tree()
	for i >= 0 && t.End(t.DeclaringElement(i)) <= n {
		// Of the two ways up, from that element and from n, take the one that gets further.
		element, depth := t.DeclaringElement(i), t.Depth(n)
		common := t.Ancestor(n, depth, t.CommonDepth(element, t.Depth(element), n, depth))
		i = min(t.outerScope(i), t.declarationsUpTo(common)-1)
	}
	return i
}

// earlier returns the declaration to look at after i when searching a scope outward.
func (d *Doc) earlier(i int) int {
	if i > 0 && d.DeclaringElement(i-1) == d.DeclaringElement(i) {
		return i - 1
	}
	return d.outerScope(i)
}

// AppendInScope appends the declarations that are in force in a scope, in
// document order, without the implicit one.
func (d *Doc) AppendInScope(dst []int, scope int) []int {
	start := len(dst)
	seen := map[int]bool{}
	for i := scope; i >= 0; i = d.earlier(i) {
		// Equal prefixes are one string of the pool.
		if prefix := d.namespaces().Prefix(i); !seen[prefix] {
			seen[prefix] = true
			if _, uri := d.Declaration(i); len(uri) > 0 {
				dst = append(dst, i)
			}
		}
	}
	slices.Reverse(dst[start:])
	return dst
}

// FindInScope returns the declaration that binds a prefix other than xml in a
// scope. known remembers the answers for this prefix, so that asking for every
// element of a document takes linear time.
func (d *Doc) FindInScope(prefix string, scope int, known map[int]int) (declaration int, ok bool) {
	found, i := -1, scope
	for ; i >= 0; i = d.earlier(i) {
		if answer, ok := known[i]; ok {
			found = answer
			break
		}
		if declared, _ := d.Declaration(i); string(declared) == prefix {
			found = i
			break
		}
	}
	for passed := scope; passed > i; passed = d.earlier(passed) {
		known[passed] = found
	}
	return found, found >= 0
}

// ResolvePrefix returns the namespace that the document declares for a prefix,
// or nil, and a different one that it also declares for it, or nil.
func (d *Doc) ResolvePrefix(prefix string) (uri, other []byte) {
	return d.ResolvePrefixIn(prefix, 0, d.Declarations())
}

// ResolvePrefixIn is ResolvePrefix among the declarations from..to-1.
func (d *Doc) ResolvePrefixIn(prefix string, from, to int) (uri, other []byte) {
	for i := from; i < to; i++ {
		if declared, name := d.Declaration(i); string(declared) == prefix {
			if uri != nil && !bytes.Equal(uri, name) {
				return uri, name
			}
			uri = name
		}
	}
	return uri, nil
}
