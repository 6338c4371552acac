package index

import (
	"context"

	"github.com/cockroachdb/errors"
)

// Subtree returns an index of the root or of an element, which keeps the
// namespaces that it inherits. For the root it is d's own bytes.
func (d *Doc) Subtree(ctx context.Context, top Node, maxSize int) (blob []byte, err error) {
	defer Recover(&err)
	switch {
	case top == 0 && d.stored != nil:
		return d.readWhole().blob, nil
	case top == 0:
		return d.blob, nil
	case d.KindOf(top) != Element:
		return nil, errors.Newf("only an element or a document has an index, and this node is of type %s", d.KindOf(top))
	}
	b := NewBuilder(ctx, maxSize)
	labels := map[Label]Label{}
	var value []byte
	from, to := top.Pre(), d.End(top.Pre())
	base, declared := d.Depth(from), d.declarationsUpTo(from)
	declare := func(i int) {
		prefix, uri := d.Declaration(i)
		b.Declare(string(prefix), string(uri))
	}
	for n, at := from, 2*from-base; n < to; n++ {
		old := d.Label(n)
		kind := d.LabelKind(old)
		l, ok := labels[old]
		if !ok && kind != Text {
			l = b.Label(Kind(d.kinds[old]), string(d.LabelName(old)), string(d.LabelURI(old)))
			labels[old] = l
		}
		if kind == Element {
			b.StartElement(l)
			at++
		} else {
			if value = d.AppendLeaf(value[:0], n, NoLimit); kind == Text {
				b.Text(value)
			} else {
				b.Leaf(l, value)
			}
			at += 2
		}
		if n == from {
			for _, i := range d.AppendInScope(nil, d.Scope(n)) {
				declare(i)
			}
		}
		for ; declared < d.Declarations() && d.declaredOn(declared) <= n; declared++ {
			declare(declared)
		}
		for ; b.depth > 0 && !d.tree.Opens(at); at++ {
			b.EndElement()
		}
	}
	return b.Finish(), nil
}

// readWhole reads and verifies a stored index, and leaves it out of the cache.
func (d *Doc) readWhole() *Doc {
	whole := new(Doc)
	if err := whole.Reset(readAt(d.source, 0, d.size)); err != nil {
		Fail(err)
	}
	return whole
}
