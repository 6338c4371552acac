package xmlindex

import (
	"context"
	"io"

	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
)

// WritePretty is [Document.WriteXML] with indentation. An element that has text,
// or xml:space="preserve", is written as it is, with all that is in it.
func (d *Document) WritePretty(w io.Writer, n Node) (err error) {
	defer verify.Recover(context.Background(), d.index(), &err)
	if err := d.has(n); err != nil {
		return err
	}
	new(serialize.Printer).Pretty(&callerWriter{w}, d.index(), n)
	return nil
}
