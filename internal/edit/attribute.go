package edit

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/wellformed"
)

// setAttribute writes the attributes of element n, which end before content. The new one
// takes the place of one with its namespace and local name, or comes last.
func (e *editor) setAttribute(n, content int) {
	if prefix, ok := wellformed.DeclaredPrefix(e.name); ok {
		e.addDeclaration(n, prefix)
		e.to.Copy(n+1, content)
		return
	}
	prefix, name, local, uri := wellformed.Prefix(e.name), e.name, e.name, ""
	if prefix != "" {
		local, uri = name[len(prefix)+1:], cmp.Or(e.prefix.bound, e.scope.URI(prefix), e.prefix.declared)
		if uri == "" {
			e.refuse(index.NodeAt(n), fmt.Sprintf("the prefix of %.100q is not bound, and the document has no one namespace for it", name))
		}
	}
	for a := n + 1; a < content; a++ {
		if l := e.from.Label(a); string(index.LocalPart(e.from.LabelName(l))) == local && string(e.from.LabelURI(l)) == uri {
			e.to.Copy(n+1, a)
			e.setLeaf(a)
			e.to.Copy(a+1, content)
			return
		}
	}
	if prefix != "" {
		name = e.prefixFor(prefix, uri) + ":" + local
	}
	e.to.Copy(n+1, content)
	e.newAttribute(e.from.LabelName(e.from.Label(n)), name, uri, e.text)
}

// prefixFor returns a prefix that stands for uri on the open element, and declares
// it if need be. If the one that is wanted has another namespace there, it gets a number.
func (e *editor) prefixFor(wanted, uri string) string {
	for prefix, i := wanted, 1; ; prefix, i = wanted+strconv.Itoa(i), i+1 {
		e.step()
		switch e.scope.URI(prefix) {
		case "":
			e.declare(prefix, uri)
			return prefix
		case uri:
			return prefix
		}
	}
}

// addDeclaration binds a prefix on element n, unless that would change what a name means.
func (e *editor) addDeclaration(n int, prefix string) {
	switch now, uri := e.scope.URI(prefix), string(e.text); {
	case now == uri:
	case now == "" && prefix != "":
		e.declare(prefix, uri)
	default:
		e.refuse(index.NodeAt(n), fmt.Sprintf("%.100s is %.100q here, and an edit does not move names to another namespace", e.name, now))
	}
}

// An idAttribute is a pair of names, as written, that a DTD would declare.
type idAttribute struct{ element, attribute string }

// newAttribute writes one that the document did not have. It is an ID if those of
// its name on other such elements are.
func (e *editor) newAttribute(element []byte, name, uri string, value []byte) {
	if e.ids == nil {
		e.findIDs()
	}
	kind := index.Attribute
	if name == wellformed.XMLID || len(e.ids) > 0 && e.ids[idAttribute{string(element), name}] {
		kind, value = index.IDAttribute, wellformed.NormalizeID(value)
	}
	e.to.Leaf(e.to.Label(kind, name, uri), value)
}

// findIDs recovers the DTD's declarations of IDs from the attributes that they made.
func (e *editor) findIDs() {
	t, seen := e.from, map[[2]index.Label]bool{}
	e.ids = map[idAttribute]bool{}
	ids, end := t.LabelsWhere(t.IsID), t.End(e.root)
	for a := t.Next(ids, e.root, end); a < end; a = t.Next(ids, a+1, end) {
		e.step()
		if pair := [2]index.Label{t.Label(t.Parent(a)), t.Label(a)}; !seen[pair] {
			seen[pair] = true
			e.ids[idAttribute{string(t.LabelName(pair[0])), string(t.LabelName(pair[1]))}] = true
		}
	}
}
