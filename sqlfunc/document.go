package sqlfunc

import (
	"bytes"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A document is a doc argument, open until the end of the call.
type document struct {
	*index.Doc
	node index.Node // the context node
	// handle is a reference of this epoch to the row that Doc reads, if it reads one.
	handle reference
}

func (d document) public() *xmlindex.Document { return (*xmlindex.Document)(d.Doc) }

func isXML(v capi.Value) bool { return !index.IsIndex(v.Bytes) && !isReference(v.Bytes) }

// open reads the first argument of a call, in whichever form it comes.
func (c *connection) open(call capi.Call) (document, error) {
	switch v := call.Arg(0); {
	case index.IsIndex(v.Bytes):
		d, err := c.openIndex(call, v.Bytes)
		return document{Doc: d}, err
	case isReference(v.Bytes):
		return c.resolve(call, v.Bytes, v.FromBind)
	default:
		d, err := c.openXML(call, v)
		return document{Doc: d}, err
	}
}

// openInFull is open with no regard to what earlier calls have seen, so that
// the checksums of an index that is passed by value are all verified.
func (c *connection) openInFull(call capi.Call) (document, error) {
	if v := call.Arg(0); index.IsIndex(v.Bytes) {
		return document{Doc: &c.borrowed}, c.borrowed.Reset(v.Bytes)
	}
	return c.open(call)
}

// resolve opens the document of a handle or a node.
func (c *connection) resolve(call capi.Call, r reference, fromBind bool) (d document, err error) {
	switch {
	case len(r) < bodyAt:
		return d, errForged
	case r.kind() == inPlace || r.kind() == byValue:
		d, err = c.resolveRow(call, r, fromBind)
	case r.epoch() != c.epoch:
		return d, errExpired
	case r.kind() == inline:
		d.Doc, err = c.resolveInline(r)
	case r.kind() == kept:
		d.Doc, err = c.resolveKept(r.digest())
	default:
		return d, errForged
	}
	if d.node = r.node(); err == nil && d.node != 0 && !d.Contains(d.node) {
		return d, errForged
	}
	return d, err
}

func (c *connection) resolveInline(r reference) (*index.Doc, error) {
	for _, cursor := range c.cursors {
		if cursor.small.Blob() != nil && cursor.small.Digest() == r.digest() {
			return &cursor.small, nil
		}
	}
	if err := c.borrowed.Reset(r.body()); err != nil {
		return nil, err
	}
	if c.borrowed.Digest() != r.digest() {
		return nil, errForged
	}
	return &c.borrowed, nil
}

// build indexes XML.
func (c *connection) build(call capi.Call, v capi.Value) ([]byte, error) {
	if v.Type == capi.Integer || v.Type == capi.Real {
		return nil, errors.Newf("the document is the number %s, which is neither XML nor an xpathlite index", v.Text())
	}
	blob, err := xmlindex.Build(bytes.NewReader(v.Bytes), c.xmlOptions(call, v)...)
	if err != nil {
		return nil, describeXML(v, err)
	}
	return blob, nil
}

func (c *connection) xmlOptions(call capi.Call, v capi.Value) []xmlindex.Option {
	opts := append(make([]xmlindex.Option, 0, 3), xmlindex.WithContext(&c.interrupt), xmlindex.WithMaxSize(call.MaxLength()))
	if v.Type != capi.Blob {
		opts = append(opts, xmlindex.Decoded())
	}
	return opts
}
