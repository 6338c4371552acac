package serialize

import (
	"context"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// Subtree returns an index, of at most maxSize bytes, of an element, which keeps
// the namespaces that it inherits, or of a document in a forest. For node 0 it
// returns d's own bytes.
func Subtree(ctx context.Context, d *index.Doc, top index.Node, maxSize int) []byte {
	if top == 0 {
		return d.Whole().Blob()
	}
	if kind := d.KindOf(top); kind != index.Element && kind != index.Root {
		fault.Fail(errors.Newf("only an element or a document has an index, and this node is of type %s", kind))
	}
	return build.Extract(ctx, d, top.Pre(), maxSize)
}

// Alone returns the document of node n as an ordinary index, and n's place in
// that. Only a document in a forest is copied. It serves what describes an index
// as a whole: Info, the path table, the explanation of a query.
func Alone(ctx context.Context, d *index.Doc, n index.Node) (*index.Doc, index.Node) {
	root, end := d.DocumentOf(n.Pre())
	if root == 0 {
		return d, n
	}
	alone := new(index.Doc)
	if err := alone.Reset(build.Extract(ctx, d, root, format.MaxSize)); err != nil {
		fault.Fail(err)
	}
	if n.IsNamespace() && index.DeclarationOf(n) >= 0 {
		from, _ := d.DeclarationsIn(root, end)
		return alone, index.NamespaceNode(n.Pre()-root, index.DeclarationOf(n)-from)
	}
	return alone, n - index.NodeAt(root)
}
