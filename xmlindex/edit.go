package xmlindex

import (
	"bytes"
	"slices"

	"github.com/xpathlite/xpathlite/internal/edit"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/verify"
)

// ErrEdit is an edit whose result would not be an XML document.
var ErrEdit = edit.ErrRefused

// Where is the place at which [Document.Insert] puts XML.
type Where string

// The places.
const (
	Last    = Where(edit.Last)    // after the node's children
	First   = Where(edit.First)   // before them
	Before  = Where(edit.Before)  // before the node
	After   = Where(edit.After)   // after it
	Replace = Where(edit.Replace) // in place of it
)

// Set returns the index of a copy of d in which each of the nodes has the given
// text, in place of its value or its children.
//
// Like the other edits, it leaves d as it is, and takes the nodes in any order. A node
// inside one that goes away goes with it. The copy has a substring index if d has.
func (d *Document) Set(nodes []Node, text string, opts ...Option) ([]byte, error) {
	return d.edit(nodes, opts, func(*settings) (*edit.Change, error) { return edit.Set([]byte(text)) })
}

// Remove returns the index of a copy of d without the nodes.
func (d *Document) Remove(nodes []Node, opts ...Option) ([]byte, error) {
	return d.edit(nodes, opts, func(*settings) (*edit.Change, error) { return edit.Remove(), nil })
}

// SetAttribute returns the index of a copy of d in which each of the elements has an
// attribute. Its prefix must be one that d declares; the name "xmlns:p" declares p.
func (d *Document) SetAttribute(elements []Node, name, text string, opts ...Option) ([]byte, error) {
	return d.edit(elements, opts, func(*settings) (*edit.Change, error) {
		return edit.SetAttribute(name, []byte(text), edit.Prefixes{Doc: d.index()})
	})
}

// Insert returns the index of a copy of d with xml at each of the nodes. xml is any
// content of an element, a document or an index. It may use the prefixes that d
// declares, but does not take on a default namespace. Of the options for reading it,
// only [Decoded] applies; give untidy XML to [Build] first.
func (d *Document) Insert(nodes []Node, xml []byte, where Where, opts ...Option) ([]byte, error) {
	return d.edit(nodes, opts, func(s *settings) (*edit.Change, error) {
		fragment, err := s.fragment(xml, d)
		if err != nil {
			return nil, err
		}
		return edit.Insert(fragment, edit.Where(where))
	})
}

func (s *settings) fragment(xml []byte, into *Document) (edit.Fragment, error) {
	if !IsIndex(xml) {
		plain := settings{ctx: s.ctx, maxSize: s.maxSize}
		plain.scan.Decoded = s.scan.Decoded
		return edit.ParseFragment(xml, edit.Prefixes{Doc: into.index()}, func(xml []byte) ([]byte, error) { return plain.index(bytes.NewReader(xml)) })
	}
	d := new(index.Doc)
	err := d.Reset(xml)
	if err == nil {
		err = verify.Check(s.ctx, d)
	}
	if err != nil {
		return edit.Fragment{}, err
	}
	return edit.FragmentOf(d, Root)
}

func (d *Document) edit(nodes []Node, opts []Option, change func(*settings) (*edit.Change, error)) (_ []byte, err error) {
	s := newSettings(opts)
	defer verify.Recover(s.ctx, d.index(), &err)
	fault.Poll(s.ctx)
	if !d.isOpen() {
		return nil, errNotOpen
	}
	for _, n := range nodes {
		if err := d.has(n); err != nil {
			return nil, err
		}
	}
	c, err := change(s)
	if err != nil {
		return nil, err
	}
	if len(nodes) == 0 {
		return s.finish(bytes.Clone(d.index().Whole().Blob())), nil
	}
	return s.finish(edit.Apply(s.ctx, d.index(), 0, slices.Compact(slices.Sorted(slices.Values(nodes))), c, s.maxSize)), nil
}
