package sqlfunc

import (
	"cmp"
	"context"
	"slices"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/room"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/narrow"
)

// itemRows are those of xpath_each for a query that gives no node-set. They are
// found all at once. In the cursor's list of nodes, the context stands in for an atomic value.
type itemRows struct {
	areItems   bool
	all        sequence.Sequence
	hasAtomics bool
	// shown has the items of the rows, in their order. It is all, or some of it in the memory of chosen.
	shown  sequence.Sequence
	chosen []sequence.Item
}

// bytesPerRow is about what the lists of rows take beside the items, and bytesPerKey what a search by value adds.
const (
	bytesPerRow = 16
	bytesPerKey = 64
)

func (e *nodeCursor) startItems(call capi.Call, run evaluation) error {
	d, err := e.pin.MoveTo(call, 0)
	if err != nil {
		return err
	}
	run.input.Node = d.Node
	if s := (selection{run.program, run.input, d.Digest()}); !e.selection.equals(&s) {
		e.selection, run.input.Doc = selection{}, d.Doc
		e.all.Reset()
		if err := run.program.AppendItems(&e.c.interrupt, &e.all, &run.input); err != nil {
			return err
		}
		if err := room.Check(bytesPerRow * e.all.Len()); err != nil {
			return err
		}
		e.selection, e.found, e.limit = s, e.all.AppendNodes(e.found[:0], d.Node), 0
		e.hasAtomics = !e.all.Kinds().Only(sequence.Node)
		e.filter.Forget()
	}
	var keys []uint32
	nodes, listedIn := e.found, d.Doc
	e.shown = e.all
	if e.chooseKeys(call, d) {
		if err := room.Check((8 + sequence.ItemSize) * len(e.keys)); err != nil {
			return err
		}
		e.listed, e.chosen = slices.Grow(e.listed[:0], len(e.keys)), slices.Grow(e.chosen[:0], len(e.keys))
		for _, key := range e.keys {
			e.listed, e.chosen = append(e.listed, e.found[key]), append(e.chosen, e.all.Items[key])
		}
		nodes, keys, e.shown.Items = e.listed, e.keys, e.chosen
	}
	if e.hasAtomics {
		listedIn = nil
	}
	e.scan.SetList(listedIn, nodes, keys)
	e.scan.SetRows(0, len(nodes), false)
	return nil
}

// chooseKeys sets the keys of the rows, or reports false if those are all the items in their own order.
func (e *nodeCursor) chooseKeys(call capi.Call, d document.Document) (chosen bool) {
	var text []byte
	e.keys, chosen = e.filter.SearchValues(e.keys, e.all.Len(), func(row int) narrow.Key {
		if row%fault.PollEvery == fault.PollEvery-1 {
			fault.Poll(&e.c.interrupt)
		}
		if row == 0 {
			if err := room.Check(bytesPerKey * e.all.Len()); err != nil {
				fault.Fail(err)
			}
		}
		switch it := e.all.Items[row]; {
		case it.Kind == sequence.Node:
			text = d.AppendValue(text[:0], it.Node(), narrow.Prefix)
		case it.Kind.Only(sequence.Textual):
			return narrow.TextKey(e.all.Atomic(row).Text)
		default:
			return narrow.NumberKey(e.all.Atomic(row).Number)
		}
		return narrow.TextKey(text)
	})
	if !call.ByID() {
		return chosen
	}
	for row := 0; row < e.all.Len() && !chosen; row++ {
		e.keys = append(e.keys, uint32(row))
	}
	rank := func(key uint32) index.Node { // NULL comes first
		if it := e.all.Items[key]; it.Kind == sequence.Node {
			return it.Node() + 1
		}
		return 0
	}
	compared := 0
	slices.SortFunc(e.keys, func(a, b uint32) int {
		compared++
		if compared%fault.PollEvery == 0 {
			fault.Poll(&e.c.interrupt)
		}
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
	})
	return true
}

// itemColumn gives a column where some rows are atomic values, which have only a key, a type and a value.
func (e *nodeCursor) itemColumn(call capi.Call, column int) error {
	c, rest := e.c, e.shown.Slice(e.scan.Row(), e.shown.Len())
	isNode, n := rest.Items[0].Kind == sequence.Node, e.scan.Node()
	d, err := e.pin.At(call, n)
	switch {
	case err != nil:
		return err
	case column == typeColumn || column == valueColumn:
	case !isNode:
		return nil
	case column == nodeColumn: // neither C nor a batch may give these, as they would take the stand-ins for nodes
		e.pin.CopyNode(call, n)
		return nil
	default:
		return e.describeAlone(call, d, column)
	}
	typeOf := func(i int) []byte {
		if it := rest.Items[i]; it.Kind != sequence.Node {
			return []byte(it.Kind.String())
		}
		return kindNames[d.KindOf(rest.Items[i].Node())]
	}
	served, err := e.column(call, d, column, func(ctx context.Context, nodes []index.Node) ([]capi.Cell, []byte, error) {
		if column == valueColumn {
			return c.builder().ItemValues(ctx, d.Doc, rest.First(len(nodes)), call.MaxLength())
		}
		i := -1
		return c.builder().Texts(nodes, call.MaxLength(), func(index.Node) []byte { i++; return typeOf(i) })
	})
	switch {
	case served || err != nil:
	case column == typeColumn:
		call.Copy(typeOf(0), capi.AsText)
	case isNode:
		return e.describeAlone(call, d, column)
	default:
		call.Cell(batch.ValueCell(nil, rest.Atomic(0)))
	}
	return err
}
