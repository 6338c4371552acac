package astaeval

import "github.com/xpathlite/xpathlite/internal/xpath/bindings"

// Bindings are the variables and namespaces of an evaluation. They are
// immutable, and good for any query.
type Bindings bindings.Bindings

// NewBindings checks and copies variables and namespaces; either may be nil.
//
// A variable, named without its $, is a string, a number of any Go type, a
// bool, nil for the empty node-set, or a slice of those for a sequence. namespaces maps prefixes to namespace
// names. Its key "" gives the namespace of unprefixed element names, where "*"
// matches any. A prefix that is not bound takes the document's own declaration.
func NewBindings(variables map[string]any, namespaces map[string]string) (*Bindings, error) {
	b, err := bindings.New(variables, namespaces)
	return (*Bindings)(b), err
}

// ParseBindings reads bindings in the form that the SQL functions take: a JSON
// object with the keys "$name", "xmlns:prefix", "xmlns" and "exponents". It
// keeps nothing of data.
func ParseBindings(data []byte) (*Bindings, error) {
	b, err := bindings.Parse(data)
	return (*Bindings)(b), err
}

// WithExponents returns a copy of b, which may be nil, under which a string such
// as 1e3 is a number. XPath 1.0 takes it for NaN.
func (b *Bindings) WithExponents() *Bindings {
	return (*Bindings)((*bindings.Bindings)(b).WithExponents())
}
