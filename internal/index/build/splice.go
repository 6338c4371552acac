package build

import (
	"context"
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// A Splice is a builder that also takes runs of nodes from another index, as an edit
// of that does. It gives the same bytes as adding the nodes one by one.
//
// A long run is copied in bulk, with no walk. Its parentheses are copied by the word
// and its labels through a table, and the old look-up tells which of its nodes have an
// entry. Its text is decoded to be compressed again, which is most of the work. But
// where an old text section starts just as a new one does, and the run covers it, the
// builder would end it at the same node and encode it alike, so it is taken as it is.
// That holds before the first change, and after it unless the nodes have moved.
type Splice struct {
	*Builder
	old copier

	// These are made for the first long run.
	labels   []index.Label       // the new one for each old one, or 0
	entries  []uint64            // the old nodes that are in the look-up
	sections []index.TextSection // from that of the latest run on
	blanks   int                 // old labels of whitespace
}

// minBulkNodes is the run from which a copy in bulk repays its setting up.
const minBulkNodes = 128

// NewSplice starts an index of at most maxSize bytes.
func NewSplice(ctx context.Context, from *index.Doc, maxSize int) *Splice {
	s := &Splice{Builder: New(ctx, maxSize)}
	s.old = copier{to: s.Builder, whole: true}
	s.old.start(from)
	return s
}

// LabelOf returns the label for a node like n, which is no text node and must be the next.
func (s *Splice) LabelOf(n int) index.Label { return s.old.label(s.old.from.Label(n)) }

// Copy adds the sibling subtrees or attributes that make up from..to-1, at their old depth.
// Runs come in document order.
func (s *Splice) Copy(from, to int) {
	t := s.old.from
	if to-from >= minBulkNodes && t.Kind(from) != index.Attribute && s.prepareBulk() {
		// Text at either end of the run may be joined by more.
		if t.Kind(from) == index.Text {
			s.old.copy(from, from+1)
			from++
		}
		end := to
		if t.Kind(to-1) == index.Text && t.Depth(to-1) == s.depth+1 {
			end--
		}
		s.endText()
		s.copyInBulk(from, end)
		from = end
	}
	if from < to {
		s.old.copy(from, to)
	}
}

// prepareBulk reports whether runs can be copied in bulk. For that, just the
// same runs of whitespace must get labels as in the old index.
func (s *Splice) prepareBulk() bool {
	t := s.old.from
	if t.IsForest() || !t.Has(format.ValuesSection) {
		return false
	}
	if s.labels == nil {
		s.labels, s.entries = make([]index.Label, t.Labels()), format.Lookup(t.Section(format.ValuesSection)).Entries(t.Len())
		s.sections = t.TextSections()
		s.low = withRoom(s.low, t.Len()+t.Len()/64)
		for l := range index.Label(t.Labels()) {
			if t.LabelKind(l) == index.Text && len(t.LabelName(l)) > 0 {
				s.blanks++
			}
		}
	}
	return s.blanks+s.names.blanks < maxBlankLabels
}

func (s *Splice) copyInBulk(from, to int) {
	t, depth := s.old.from, s.depth+1
	s.tree.Copy(t.Section(format.TreeSection), 2*from-depth, 2*to-depth)
	s.copyDeclarations(from, to)
	s.findDeepest(from, to)
	for n := from; n < to; {
		for s.sections[0].End <= n {
			s.sections = s.sections[1:]
		}
		old := s.sections[0]
		// The last section is left out, since the builder did not choose to end it.
		if n == old.First && s.text.first == s.nodes && old.End <= to && old.End < t.Len() && old.Compressed {
			s.copyNodes(n, old.End, false)
			s.text.adopt(old.Data, s.nodes)
		} else {
			s.copyNodes(n, min(old.End, to), true)
		}
		n = old.End
	}
	s.old.value = t.AppendText(s.old.value[:0], from, to, format.ShortValue+1)
	s.values.skip(s.old.value)
}

func (s *Splice) copyDeclarations(from, to int) {
	t := s.old.from
	old := format.Namespaces(t.Section(format.NamespacesSection))
	first, end := t.DeclarationsIn(from, to)
	shift := len(s.declarations) - first
	for i := first; i < end; i++ {
		if i%fault.PollEvery == 0 {
			s.jobs.poll()
		}
		outer := s.scopes[len(s.scopes)-1]
		if old.Outer(i) >= first {
			outer = old.Outer(i) + shift
		}
		prefix, uri := t.Declaration(i)
		s.declarations = append(s.declarations, declaration{
			int32(old.Element(i) - from + s.nodes), int32(outer), s.names.intern(string(prefix)), s.names.intern(string(uri)),
		})
	}
}

// findDeepest walks a run only until it meets an element as deep as any of the old index.
func (s *Splice) findDeepest(from, to int) {
	t := s.old.from
	for w := t.Walk(from, to); s.deepest < t.Height() && w.Next(); {
		if w.Node%fault.PollEvery == 0 {
			s.jobs.poll()
		}
		if w.Depth() > s.deepest && t.Kind(w.Node) == index.Element {
			s.deepest = w.Depth()
		}
	}
}

// copyNodes adds the labels, the entries and perhaps the values of the nodes from..to-1,
// in pieces that lie in one block of the old index and in one of the new.
func (s *Splice) copyNodes(from, to int, withValues bool) {
	const block = format.BlockNodes
	for from < to {
		count := min(to-from, block-from%block, block-s.nodes%block)
		piece := uint64(1)<<count - 1
		entries := s.entries[from/block] >> (from % block) & piece
		if withValues {
			stored := s.old.from.StoringNodes(from) >> (from % block) & piece
			s.copyValues(from, stored, entries)
			entries &^= stored
		}
		for ; entries != 0; entries &= entries - 1 {
			i := bits.TrailingZeros64(entries)
			s.old.value = s.old.from.AppendValue(s.old.value[:0], index.NodeAt(from+i), index.NoLimit)
			s.values.add(s.nodes+i, s.old.value)
		}
		s.copyLabels(from, from+count)
		from += count
		if s.nodes%block == 0 {
			s.endBlock()
		}
	}
}

// copyValues stores those of a piece, and enters them in the look-up. Bit i of a mask is node from+i.
func (s *Splice) copyValues(from int, stored, entries uint64) {
	for ; stored != 0; stored &= stored - 1 {
		i, start := bits.TrailingZeros64(stored), len(s.text.text)
		value := s.old.from.StoredValue(from + i)
		if size := value.Size(); cap(s.text.text)-start > 8*size+8 { // it can be decoded in place
			s.text.text = value.Append(s.text.text, size)
		} else {
			s.old.value = value.Append(s.old.value[:0], size)
			s.appendText(s.old.value)
		}
		s.text.claim(s.nodes + i)
		if entries>>i&1 != 0 {
			s.values.add(s.nodes+i, s.text.text[start:])
		}
	}
}

// copyLabels is Builder.open for each of the nodes from..to-1, without the parentheses and the end of a block.
func (s *Splice) copyLabels(from, to int) {
	t, b := s.old.from, s.Builder
	for n := from; n < to; n++ {
		old := t.Label(n)
		l := s.labels[old]
		if l == 0 {
			l = s.newLabel(old)
			s.labels[old] = l
		}
		b.names.labels[l].count++
		if l > 255 || len(b.high) > 0 {
			b.high = append(append(b.high, make([]uint32, len(b.low)-len(b.high))...), uint32(l>>8))
		}
		b.low = append(b.low, byte(l))
	}
	b.nodes += to - from
}

func (s *Splice) newLabel(old index.Label) (l index.Label) {
	switch name, kind := s.old.from.LabelName(old), s.old.from.LabelKind(old); {
	case kind == index.Text && len(name) > 0:
		l = s.names.blankLabel(name)
	case kind == index.Text:
		l = s.names.label(labelKey{kind: index.Text})
	case kind != index.Root:
		l = s.old.label(old)
	}
	if l == 0 {
		index.Inconsistent("labels")
	}
	return l
}

// adopt takes an encoded section for the current segment, which is empty, and starts another at node end.
func (w *textWriter) adopt(data []byte, end int) {
	done := make(chan struct{})
	close(done)
	w.sections = append(w.sections, &textSection{first: w.first, data: data, done: done})
	w.rawSegment.reset(end)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.encoded += len(data)
}

// skip tells the open elements of children that have had their entries, not all of
// which are text nodes. text is theirs, or a start of it that is too long for an entry.
func (w *valueWriter) skip(text []byte) {
	w.child(false)
	w.written += len(text)
	w.tail = append(w.tail[:copy(w.tail, w.tail[max(0, len(w.tail)-format.ShortValue):])], text...)
	if !format.IsBlank(text) {
		w.inked = w.written
	}
}
