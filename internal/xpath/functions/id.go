package functions

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

func id(c call) frame.Expr {
	arg, local := c.args[0], frame.NewLocal[idFinder](c.layout)
	return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, _ int) []index.Node {
		ids, out := local.Get(f), f.NodeBuffer()
		if ids.epoch != f.Epoch {
			ids.epoch, ids.labels = f.Epoch, f.Doc.LabelsWhere(f.Doc.IsID)
		}
		if arg.Nodes == nil {
			*out = ids.appendElements(f, *out, arg.Text(f, at))
			return nodeset.Sort(f, *out)
		}
		for _, n := range arg.Nodes(f, at, frame.Unlimited) {
			mark := f.Mark()
			*out = ids.appendElements(f, *out, values.Whole(f, n))
			f.Release(mark)
			if len(*out) > 2*f.Doc.Len() { // drop the duplicates before they pile up
				*out = nodeset.Sort(f, *out)
			}
		}
		return nodeset.Sort(f, *out)
	}}
}

// An idFinder finds the ID attributes of one call of id().
//
// It looks an ID up by value. The bucket of an ID also has all the references
// to it, so id(//@ref) would be quadratic; once the look-ups have cost as much as
// reading every ID, it reads them all into a table.
type idFinder struct {
	epoch  int
	labels *index.LabelSet

	spent int // entries of buckets
	table map[values.Fingerprint]int
}

// Reset keeps the labels, which last as long as their epoch.
func (ids *idFinder) Reset() { ids.spent, ids.table = 0, nil }

// appendElements appends the first element with each of the IDs in a list.
func (ids *idFinder) appendElements(f *frame.Frame, dst []index.Node, list []byte) []index.Node {
	mark := f.Mark()
	for id := range scalar.Fields(list) {
		if attribute := ids.find(f, id); attribute > 0 {
			dst = append(dst, index.NodeAt(f.Doc.Tree().Parent(attribute)))
		}
		f.Work(1)
		f.Release(mark)
	}
	return dst
}

// find returns the first ID attribute with a value, or 0.
func (ids *idFinder) find(f *frame.Frame, id []byte) int {
	const (
		entriesPerID = 8  // of a bucket, passed in the time that an ID takes to go into the table
		emptyTable   = 64 // IDs that go into a table in the time that it takes to make one
	)
	if ids.table == nil && f.Doc.CanLookUp(ids.labels, id) {
		ids.spent += f.Doc.LookUpCost(id)
		if ids.spent < entriesPerID*(ids.most(f)+emptyTable) && f.Use(technique.LookUp) {
			found := values.LookUp(f, ids.labels, id)
			if i := nodeset.Rank(found, index.NodeAt(f.Document.Root)); i < len(found) && found[i].Pre() < f.Document.End {
				return found[i].Pre()
			}
			return 0
		}
	}
	if ids.table == nil {
		ids.readAll(f)
	}
	return ids.table[values.FingerprintOf(id)]
}

// most bounds the number of IDs in the document.
func (ids *idFinder) most(f *frame.Frame) int {
	return min(ids.labels.Count(), (f.Document.End-f.Document.Root)/2)
}

// readAll goes backward, so that the first of several equal IDs is stored last.
func (ids *idFinder) readAll(f *frame.Frame) {
	tree, mark := f.Doc.Tree(), f.Mark()
	ids.table = make(map[values.Fingerprint]int, ids.most(f))
	root := f.Document.Root
	for a := tree.Previous(ids.labels, root, f.Document.End); a >= root; a = tree.Previous(ids.labels, root, a) {
		ids.table[values.FingerprintOf(values.Whole(f, index.NodeAt(a)))] = a
		f.Release(mark)
	}
}
