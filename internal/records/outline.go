package records

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

// An Outline learns the shape of whole documents, in order to find their records.
// After an error it is of no use.
type Outline struct {
	tracer
	top shape // of the root node
}

// NewOutline returns an outline of no documents.
func NewOutline() *Outline {
	// In <data><data>…</data><data>…</data></data> the outer element only wraps the
	// records. So it takes a third of a name to show recursion.
	return &Outline{tracer: tracer{unfolded: 1}}
}

// Add takes in the documents of an index that have some roots or, if none is given, all.
func (o *Outline) Add(ctx context.Context, d *index.Doc, roots ...index.Node) (err error) {
	defer verify.Recover(ctx, d, &err)
	src := newSource(ctx, d)
	if len(roots) == 0 {
		roots = d.AppendDocuments(nil)
	}
	for _, root := range roots {
		o.enter(&name{}, &o.top)
		o.trace(src, root.Pre())
	}
	return nil
}

// Scan takes in the document that scan reports to a handler.
func (o *Outline) Scan(scan func(xmlscan.Handler) error) (err error) {
	defer fault.Recover(&err)
	o.enter(&name{}, &o.top)
	if err := scan(outlineHandler{&o.tracer}); err != nil {
		return err
	}
	o.end()
	return nil
}

type outlineHandler struct{ *tracer }

func (h outlineHandler) StartElement(element *xmlscan.Name, attrs []xmlscan.Attr, _ []xmlscan.Namespace) error {
	n := newName(element.Qualified, element.URI, false)
	h.start(&n)
	for _, a := range attrs {
		n = newName(a.Name.Qualified, a.Name.URI, true)
		h.attribute(&n, a.Value)
	}
	return nil
}

func (h outlineHandler) EndElement() error {
	h.end()
	return nil
}

func (h outlineHandler) Text(piece []byte) error {
	h.text(piece)
	return nil
}

func (outlineHandler) Comment([]byte) error                       { return nil }
func (outlineHandler) ProcessingInstruction(string, []byte) error { return nil }
