// Package join answers //person[@id = $x] for one $x after another from a hash
// table of all the persons by their id. That makes a loop over $x linear.
package join

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/paths"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// A Key is the side of the comparison that each member has as its context.
type Key struct {
	Expr    frame.Expr
	Columns []*plan.Column
	// Numeric says that the two sides are compared as numbers.
	Numeric bool
}

// A Table has members by their keys. The zero value has not been built.
type Table struct {
	key     *Key
	keys    items.Set
	members []index.Node // those of each key in turn, in document order
	ends    []int32      // for each key: where its members end
	isEmpty bool
	held    items.Holding
	buffer  [17]byte // for toKey
}

// IsBuilt reports whether Build has been called since Reset.
func (t *Table) IsBuilt() bool { return t.key != nil }

// Reset forgets the members, and keeps a little memory.
func (t *Table) Reset() {
	t.keys.Reset()
	t.held.Release()
	t.key, t.members, t.ends = nil, t.members[:0], t.ends[:0]
	if cap(t.members) > frame.KeptByLocal {
		t.members, t.ends = nil, nil
	}
}

// toKey makes a value what stands for it in the table, and reports false for one that equals nothing.
// A long text becomes a byte that no text has and its fingerprint, in buffer.
func (k *Key) toKey(f *frame.Frame, a *sequence.Atomic, buffer *[17]byte) bool {
	const long = 64
	switch {
	case k.Numeric:
		*a = sequence.NumberValue(items.NumberOf(f, *a))
		return !math.IsNaN(a.Number)
	case len(a.Text) > long:
		fingerprint := values.FingerprintOf(a.Text)
		buffer[0] = 0xff
		binary.LittleEndian.PutUint64(buffer[1:], fingerprint[0])
		binary.LittleEndian.PutUint64(buffer[9:], fingerprint[1])
		a.Text = buffer[:]
	}
	return true
}

// Build fills the table with a set of members.
func (t *Table) Build(f *frame.Frame, key *Key, members []index.Node) {
	const (
		batch     = 4096
		entrySize = 32 // bytes for one key of one member, while the table is built
	)
	t.key, t.isEmpty = key, len(members) == 0
	t.keys.Reserve(f, min(len(members), 1<<20))
	outer := f.Mark()
	owners, numbers := f.NodeBuffer(), f.IntBuffer() // of each key of each member
	latest := f.NodeBuffer()                         // the last owner of each key
	add := func(member index.Node, a sequence.Atomic) {
		if !key.toKey(f, &a, &t.buffer) {
			return
		}
		number := t.keys.Add(f, &a)
		switch {
		case number == len(*latest):
			*latest = append(*latest, member)
		case (*latest)[number] == member:
			return
		}
		(*latest)[number], *owners, *numbers = member, append(*owners, member), append(*numbers, int32(number))
		if len(*owners)%batch == 0 {
			t.held.Grow(f, batch*entrySize)
		}
	}
	mark := f.Mark()
	for some := range slices.Chunk(members, batch) {
		paths.FillColumns(f, key.Columns, some)
		key.each(f, some, add)
		plan.DropCells(f, key.Columns)
		f.Release(mark)
	}
	t.group(*owners, *numbers)
	f.Release(outer)
}

// each calls visit with each value of the key of each member. It reads the values of nodes in batches.
func (k *Key) each(f *frame.Frame, members []index.Node, visit func(index.Node, sequence.Atomic)) {
	nodes, owners := f.NodeBuffer(), f.NodeBuffer()
	mark := f.Mark()
	for i, member := range members {
		at := frame.Focus{Node: member}
		f.Work(1)
		if k.Expr.Nodes == nil {
			items.EachValue(f, &k.Expr, at, func(a sequence.Atomic) bool {
				visit(member, a)
				return true
			})
			continue
		}
		for _, n := range k.Expr.Nodes(f, at, frame.Unlimited) {
			*nodes, *owners = append(*nodes, n), append(*owners, member)
		}
		f.Release(mark)
		if len(*nodes) >= index.BatchSize || i == len(members)-1 {
			values.EachText(f, *nodes, func(i int, text []byte) bool {
				visit((*owners)[i], sequence.StringValue(text))
				return true
			})
			*nodes, *owners = (*nodes)[:0], (*owners)[:0]
		}
	}
}

// group sorts owners by the numbers of their keys, by counting.
func (t *Table) group(owners []index.Node, numbers []int32) {
	t.ends = append(t.ends, make([]int32, t.keys.Values.Len())...)
	for _, number := range numbers {
		t.ends[number]++
	}
	start := int32(0)
	for number, count := range t.ends {
		t.ends[number], start = start, start+count
	}
	t.members = slices.Grow(t.members, len(owners))[:len(owners)]
	for i, number := range numbers {
		t.members[t.ends[number]] = owners[i]
		t.ends[number]++
	}
}

// FindAll returns the members that each table has for its probe, as in //a[@x = $x and @y = $y].
// It takes time for the fewest, so a key that many members share does no harm.
func FindAll(f *frame.Frame, tables []Table, probes []frame.Expr, at frame.Focus) []index.Node {
	found := tables[0].find(f, &probes[0], at)
	for i := 1; i < len(tables) && len(found) > 0; i++ {
		other := tables[i].find(f, &probes[i], at)
		if len(other) < len(found) {
			found, other = other, found
		}
		found = nodeset.Intersection(f, found, other)
	}
	return found
}

// FindAny is FindAll for "or".
func FindAny(f *frame.Frame, tables []Table, probes []frame.Expr, at frame.Focus) (found []index.Node) {
	for i := range tables {
		found = nodeset.Union(f, found, tables[i].find(f, &probes[i], at))
	}
	return found
}

// find returns the members that have any value of probe as a key, perhaps in the
// table's own memory. It does not evaluate the probe if there are no members.
func (t *Table) find(f *frame.Frame, probe *frame.Expr, at frame.Focus) (found []index.Node) {
	if t.isEmpty {
		return nil
	}
	several := f.NodeBuffer() // the members of several keys
	items.EachValue(f, probe, at, func(a sequence.Atomic) bool {
		if !t.key.toKey(f, &a, &t.buffer) {
			return true
		}
		switch members := t.membersOf(t.keys.Find(&a)); {
		case len(members) == 0:
		case found == nil:
			found = members
		default:
			*several = append(*several, members...)
			f.Work(len(members) / 16)
		}
		if len(*several) > 2*len(t.members) { // drop the duplicates before they pile up
			*several = nodeset.Sort(f, *several)
		}
		return true
	})
	if len(*several) == 0 {
		return slices.Clip(found)
	}
	*several = append(*several, found...)
	return nodeset.Sort(f, *several)
}

func (t *Table) membersOf(number int) []index.Node {
	switch number {
	case -1:
		return nil
	case 0:
		return t.members[:t.ends[0]]
	}
	return t.members[t.ends[number-1]:t.ends[number]]
}
