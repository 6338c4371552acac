package engine

import (
	"github.com/xpathlite/xpathlite/astaeval/internal/scalar"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// An idFinder finds the ID attributes of one call of id().
//
// It looks an ID up by value. The bucket of an ID also has all the references
// to it, so following many of those would be quadratic; once the look-ups have
// cost as much as reading every ID, it reads them all into a table.
type idFinder struct {
	epoch  int
	labels *index.LabelSet

	round, spent int
	table        map[fingerprint]int
}

func (ids *idFinder) drop() { ids.table = nil }

func (c *compiler) id(arg syntax.Expr) nodesFn {
	v, slot := c.compile(arg), c.newSlot()
	text := v.asText()
	return func(m *machine, f focus, _ int) []node {
		m.Doc.Tree()
		ids := slotOf[idFinder](m, slot)
		if ids.epoch != m.Epoch {
			ids.epoch, ids.labels = m.Epoch, m.Doc.LabelsWhere(m.Doc.IsID)
		}
		if ids.round != m.round {
			ids.round, ids.spent, m.held = m.round, 0, append(m.held, ids)
		}
		out := m.sets.take()
		if v.nodes == nil {
			*out = ids.appendElements(m, *out, text(m, f))
			return m.ordered(*out)
		}
		for _, n := range v.nodes(m, f, unlimited) {
			start := m.mark()
			*out = ids.appendElements(m, *out, m.wholeValue(n))
			if m.release(start); len(*out) > 2*m.Doc.Len() {
				*out = m.ordered(*out)
			}
		}
		return m.ordered(*out)
	}
}

// appendElements appends the first element with each of the IDs in a list.
func (ids *idFinder) appendElements(m *machine, dst []node, list []byte) []node {
	for id := range scalar.Fields(list) {
		start := m.mark()
		if attribute := ids.find(m, id); attribute > 0 {
			dst = append(dst, index.NodeAt(m.Doc.Tree().Parent(attribute)))
		}
		m.Work(1)
		m.release(start)
	}
	return dst
}

// find returns the first ID attribute with a value, or 0.
func (ids *idFinder) find(m *machine, id []byte) int {
	const entriesPerID = 8 // of a bucket, passed in the time that an ID takes to go into the table
	d := m.Doc
	if ids.table == nil && d.CanLookUp(ids.labels, id) {
		if ids.spent += d.LookUpCost(id); ids.spent < entriesPerID*(ids.labels.Count()+fewNodes) {
			if found := m.lookUp(ids.labels, id); len(found) > 0 {
				return found[0].Pre()
			}
			return 0
		}
	}
	if ids.table == nil {
		ids.table = make(map[fingerprint]int, ids.labels.Count())
		for a := d.Tree().Previous(ids.labels, 0, d.Len()); a >= 0; a = d.Tree().Previous(ids.labels, 0, a) {
			start := m.mark()
			ids.table[textFingerprint(m.wholeValue(index.NodeAt(a)))] = a
			m.release(start)
		}
	}
	return ids.table[textFingerprint(id)]
}
