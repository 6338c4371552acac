// Package serialize writes the nodes of an index out: as XML or text ([Printer]),
// as the XPath of a node ([Locator]) or of every kind of node ([PathTable]), or
// as an index of their own ([Subtree]).
//
// Everything here fails through fault.Fail, as the reader does, so the caller
// defers verify.Recover.
package serialize

import (
	"io"

	"github.com/xpathlite/xpathlite/internal/index"
)

// WriteValue writes the string-value of n in chunks, which may end inside a
// character.
func WriteValue(w io.Writer, d *index.Doc, n index.Node) { new(Printer).Value(w, d, n) }
