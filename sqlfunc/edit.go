// This file has the functions that edit a document.

package sqlfunc

import (
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/edit"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

func xmlSet(c *connection, call capi.Call) error {
	return c.edit(call, call.Arg(3), func(edit.Prefixes) (*edit.Change, error) {
		text, err := newText(call.Arg(2))
		if err != nil {
			return nil, err
		}
		return edit.Set(text)
	})
}

func xmlRemove(c *connection, call capi.Call) error {
	return c.edit(call, call.Arg(2), func(edit.Prefixes) (*edit.Change, error) { return edit.Remove(), nil })
}

func xmlInsert(c *connection, call capi.Call) error {
	where := edit.Last
	if call.Arg(3).Type != capi.Null {
		where = edit.Where(call.Arg(3).Text())
	}
	name, isAttribute := strings.CutPrefix(string(where), "@")
	if !isAttribute && !where.IsValid() {
		return errors.Newf("where must be 'last', 'first', 'before', 'after', 'replace' or '@name', not %.40q", string(where))
	}
	return c.edit(call, call.Arg(4), func(prefixes edit.Prefixes) (*edit.Change, error) {
		if isAttribute {
			text, err := newText(call.Arg(2))
			if err != nil {
				return nil, err
			}
			return edit.SetAttribute(strings.Clone(name), text, prefixes)
		}
		fragment, err := c.fragment(call, 2, prefixes)
		if err != nil {
			return nil, errors.Wrap(err, "the XML to insert")
		}
		return edit.Insert(fragment, where)
	})
}

func newText(v capi.Value) ([]byte, error) {
	if v.Type == capi.Blob && !document.IsXML(v) {
		return nil, errors.New("the text is an index, a handle or a node; take its text with xpath_text, or insert it with xml_insert")
	}
	return textArgument(v), nil
}

// fragment reads argument i, which is any form of doc or the content of an element.
func (c *connection) fragment(call capi.Call, i int, prefixes edit.Prefixes) (edit.Fragment, error) {
	v := call.Arg(i)
	if !document.IsXML(v) {
		d, err := c.documents.Open(call, i)
		if err != nil {
			return edit.Fragment{}, err
		}
		return edit.FragmentOf(d.Doc, d.Node)
	}
	class := capi.Text
	if v.Type == capi.Blob {
		class = capi.Blob
	}
	return edit.ParseFragment(textArgument(v), prefixes, func(xml []byte) ([]byte, error) {
		return c.documents.Build(call, capi.Value{Type: class, Bytes: xml})
	})
}

// edit sets the result of a function of (doc, query, ...). The change is checked even if nothing matches.
func (c *connection) edit(call capi.Call, bindings capi.Value, change func(edit.Prefixes) (*edit.Change, error)) error {
	var e evaluation
	if err := e.read(c, call, bindings); err != nil {
		return err
	}
	d := e.doc
	root, _ := d.DocumentOf(d.Node.Pre())
	bound, _ := e.input.Bindings.Namespaces()
	chosen, err := change(edit.Prefixes{Bound: bound, Doc: d.Doc, Root: root})
	if err != nil {
		return err
	}
	nodes, err := e.program.AppendNodes(&c.interrupt, nil, &e.input)
	if err != nil {
		return err
	}
	slices.Sort(nodes) // those of a sequence come in any order, and perhaps twice
	nodes = slices.Compact(nodes)
	if len(nodes) == 0 {
		d.Node = index.NodeAt(root)
		return c.giveIndex(call, d, false)
	}
	return result.Give(call, edit.Apply(&c.interrupt, d.Doc, root, nodes, chosen, call.MaxLength()), capi.AsBlob)
}
