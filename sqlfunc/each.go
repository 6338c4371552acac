package sqlfunc

import (
	"bytes"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// The columns of xpath_each.
const (
	keyColumn = iota
	typeColumn
	nameColumn
	uriColumn
	valueColumn
	xmlColumn
	pathColumn
	idColumn
	nodeColumn
)

// maxInline is the largest index that goes whole into each of its nodes, which
// then need nothing kept for them. Copying it costs less than a call into Go.
const maxInline = 8 << 10

// A nodeCursor is a use of xpath_each. SQLite's arguments do not outlive
// Filter, so it reaches its document as any function does, by a reference.
type nodeCursor struct {
	c      *connection
	holder capi.Holder

	reference reference
	small     index.Doc     // the body of an inline reference
	large     *keptDocument // the document of a kept one, if it is in memory

	nodes   []index.Node
	idStep  int64 // between the ids of two nodes of the tree, for the namespace nodes
	locator index.Locator
}

func (e *nodeCursor) Filter(call capi.Call) {
	var err error
	defer e.c.finish(call, tables[eachTable].Name, &err)
	defer index.Recover(&err)
	call.SetHolder(e.holder)
	err = e.filter(call)
}

func (e *nodeCursor) filter(call capi.Call) (err error) {
	if call.Args() < tables[eachTable].Required {
		return errors.New("it needs a document and a query: xpath_each(doc, query [, bindings])")
	}
	if call.Arg(0).Type == capi.Null || call.Arg(1).Type == capi.Null {
		return nil
	}
	var run evaluation
	if err := run.compile(e.c, call); err != nil {
		return err
	}
	if run.doc, err = e.moveTo(call); err != nil {
		return err
	}
	run.args[0] = astaeval.At(run.doc.node)
	if e.nodes, err = run.query.AppendNodes(&e.c.interrupt, e.nodes[:0], run.doc.public(), run.args[:]...); err != nil {
		return err
	}
	e.idStep = int64(run.doc.Declarations()) + 2
	call.Integer(int64(len(e.nodes)))
	return nil
}

// moveTo opens the first argument, and sets the cursor's reference.
func (e *nodeCursor) moveTo(call capi.Call) (d document, err error) {
	if e.large != nil {
		e.large.cursors--
		e.large = nil
	}
	v := call.Arg(0)
	if index.IsIndex(v.Bytes) {
		d.Doc, err = e.keep(v.Bytes, true)
		return d, err
	}
	switch d, err = e.c.open(call); {
	case err != nil:
	case d.handle != nil:
		e.small.Release()
		e.reference = append(e.reference[:0], d.handle...)
	case d.Blob() == nil: // it has moved to the temporary file
		e.small.Release()
		e.reference = newReference(e.reference, kept, e.c.epoch, d.Digest())
	default:
		d.Doc, err = e.keep(d.Blob(), d.Doc == &e.c.borrowed)
	}
	return d, err
}

func (e *nodeCursor) keep(blob []byte, borrowed bool) (_ *index.Doc, err error) {
	if bytes.Equal(blob, e.small.Blob()) {
		return &e.small, nil
	}
	digest, err := index.ReadDigest(blob)
	if err != nil {
		return nil, err
	}
	if len(blob) <= maxInline {
		e.reference = append(newReference(e.reference, inline, e.c.epoch, digest), blob...)
		return &e.small, e.small.Reset(e.reference.body())
	}
	e.small.Release()
	if e.large, err = e.c.kept.acquire(blob, borrowed); err != nil {
		return nil, err
	}
	e.reference = newReference(e.reference, kept, e.c.epoch, digest)
	return &e.large.doc, nil
}

func (e *nodeCursor) Column(call capi.Call, row, column int) {
	var err error
	defer e.c.finish(call, tables[eachTable].Name, &err)
	defer index.Recover(&err)
	switch n := e.nodes[row]; column {
	case keyColumn:
		call.Integer(int64(row))
	case idColumn:
		call.Integer(int64(n.Pre())*e.idStep + int64(uint32(n)))
	case nodeColumn:
		if e.large != nil {
			e.large.named = true
		}
		e.reference.setNode(n)
		call.Copy(e.reference, capi.AsBlob)
	default:
		call.SetHolder(e.holder)
		err = e.describe(call, row, column)
	}
}

func (e *nodeCursor) describe(call capi.Call, row, column int) error {
	c, n := e.c, e.nodes[row]
	e.reference.setNode(n)
	d, err := c.resolve(call, e.reference, false)
	if err != nil {
		return err
	}
	switch column {
	case typeColumn:
		call.String(d.KindOf(n).String())
	case nameColumn:
		name, _ := d.NameOf(n)
		call.Copy(name, capi.AsText)
	case uriColumn:
		_, uri := d.NameOf(n)
		call.Copy(uri, capi.AsText)
	case valueColumn:
		c.output.result(&c.interrupt, call, d.Doc, e.nodes[row:row+1], asValue)
	case xmlColumn:
		c.output.result(&c.interrupt, call, d.Doc, e.nodes[row:row+1], asXML)
	case pathColumn:
		if pathMayPass(d.Doc, n.Pre(), call.MaxLength()) {
			return tooLarge(call.MaxLength())
		}
		path, err := e.locator.AppendPath(c.text[:0], d.Doc, n)
		if err != nil {
			return err
		}
		return c.giveText(call, path)
	}
	return nil
}

// pathMayPass reports whether the namespace names on the path of n come to over
// limit bytes. A path may repeat one for each step, so it can dwarf its document.
func pathMayPass(d *index.Doc, n, limit int) bool {
	d.Need(index.Structure)
	if d.Declarations() == 0 || d.Depth(n)*d.Size() <= limit {
		return false
	}
	for ; n > 0 && limit >= 0; n = d.Parent(n) {
		if l := d.Label(n); len(index.LocalPart(d.LabelName(l))) == len(d.LabelName(l)) {
			limit -= len(d.LabelURI(l))
		}
	}
	return limit < 0
}

func (e *nodeCursor) Close() {
	c := e.c
	if e.large != nil {
		e.large.cursors--
		e.large = nil
	}
	if cap(e.nodes) > maxIdleNodes {
		e.nodes = nil
	}
	c.cursors = slices.DeleteFunc(c.cursors, func(open *nodeCursor) bool { return open == e })
	c.spare = e
	c.Release(e.holder)
}
