package wellformed

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
)

const xmlnsNamespace = "http://www.w3.org/2000/xmlns/"

// CheckDeclaration reports why a prefix, or the default namespace if that is empty, cannot be bound to uri.
func CheckDeclaration(prefix, uri string) error {
	switch {
	case prefix == "xmlns":
		return errors.New(`prefix "xmlns" must not be declared`)
	case prefix == "xml" && uri != index.XMLNamespace:
		return errors.Newf(`prefix "xml" must not be bound to any namespace but %s`, index.XMLNamespace)
	case prefix != "xml" && uri == index.XMLNamespace, uri == xmlnsNamespace:
		return errors.Newf("namespace %s is reserved and must not be declared", uri)
	case prefix != "" && uri == "":
		return errors.Newf("prefix %.100q must not be bound to an empty namespace name", prefix)
	}
	return CheckText([]byte(uri))
}

// A Scope has the namespaces in force at the place that is being written. Each
// operation takes constant time. The zero value has only the prefix xml.
type Scope struct {
	uris   map[string]string
	hidden []binding // what each declaration replaced
}

type binding struct{ prefix, uri string }

// URI returns the namespace of a prefix, or "" if it has none.
func (s *Scope) URI(prefix string) string {
	if prefix == "xml" {
		return index.XMLNamespace
	}
	return s.uris[prefix]
}

// Bind applies a declaration.
func (s *Scope) Bind(prefix, uri string) {
	if s.uris == nil {
		s.uris = map[string]string{}
	}
	s.hidden = append(s.hidden, binding{prefix, s.uris[prefix]})
	s.uris[prefix] = uri
}

// Mark returns the present state, for Restore.
func (s *Scope) Mark() int { return len(s.hidden) }

// Restore undoes the declarations since a Mark.
func (s *Scope) Restore(mark int) {
	for i := len(s.hidden) - 1; i >= mark; i-- {
		s.uris[s.hidden[i].prefix] = s.hidden[i].uri
	}
	s.hidden = s.hidden[:mark]
}
