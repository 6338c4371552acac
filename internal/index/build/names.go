package build

import (
	"bytes"
	"slices"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/hashtable"
	"github.com/xpathlite/xpathlite/internal/headroom"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

const (
	// maxBlankLabels leaves most one-byte labels to names, and covers the
	// indentation of any ordinary document.
	maxBlankLabels = 64
	// maxBlank is the longest run of whitespace that gets a label.
	maxBlank = 128
	// manyNames is where the tables of names are worth freeing before the index is put together.
	manyNames = 1 << 16
)

type labelKey struct {
	kind      index.Kind
	name, uri string
}

type labelRecord struct {
	kind  index.Kind
	uri   stringID
	count int32
}

// A stringList holds strings without a pointer to each, since a document can have millions.
type stringList struct {
	text []byte
	ends []int // of each string, after a 0
}

// reset leaves only the empty string, as number 0.
func (s *stringList) reset() { s.text, s.ends = s.text[:0], append(s.ends[:0], 0, 0) }

func (s *stringList) at(i int) []byte { return s.text[s.ends[i]:s.ends[i+1]] }

func (s *stringList) add(text string) {
	s.text = append(withRoom(s.text, len(text)), text...)
	s.ends = append(withRoom(s.ends, 1), len(s.text))
}

// withRoom returns list with room for n more elements. It doubles, because
// append grows a long slice by a quarter and so allocates five times its size.
func withRoom[T any](list []T, n int) []T {
	if n <= cap(list)-len(list) {
		return list
	}
	return append(slices.Grow([]T(nil), max(2*len(list), len(list)+n)), list...)
}

// A stringID numbers a namespace name or a prefix as it is first seen. The empty one is 0.
type stringID int32

// An extraString is 1 + the position of a namespace name or a prefix among those
// strings in the pool, or 0 for the empty one. Those of declarations come first.
type extraString int32

// A nameWriter numbers the labels in order of first appearance.
type nameWriter struct {
	labels []labelRecord
	names  stringList // by label
	byKey  hashtable.Table[index.Label]

	blanks      int
	latestBlank [maxBlank + 1]index.Label // by length

	strings   stringList    // by stringID
	positions []extraString // by stringID; 0 until it has one
	byText    hashtable.Table[stringID]
	extra     []stringID // the pool after the labels' names
}

func (w *nameWriter) reset() {
	w.labels, w.positions, w.extra = append(w.labels[:0], labelRecord{}), append(w.positions[:0], 0), w.extra[:0]
	w.names.reset()
	w.strings.reset()
	w.byKey.Clear()
	w.byText.Clear()
	w.blanks = 0
	clear(w.latestBlank[:])
}

func (w *nameWriter) label(key labelKey) index.Label {
	uri, hash := w.idOf(key.uri), hashtable.String(key.name)
	if uri != 0 {
		hash = hash.With(uint32(uri))
	}
	l := w.byKey.Find(hash, func(l index.Label) bool {
		return w.labels[l].kind == key.kind && w.labels[l].uri == uri && string(w.names.at(int(l))) == key.name
	})
	if l == 0 {
		l = index.Label(len(w.labels))
		w.byKey.Add(hash, l)
		w.labels = append(withRoom(w.labels, 1), labelRecord{kind: key.kind, uri: uri})
		w.names.add(key.name)
	}
	return l
}

// is reports whether label l has a kind, a name and a namespace.
func (w *nameWriter) is(l index.Label, kind index.Kind, name, uri []byte) bool {
	return w.labels[l].kind == kind && bytes.Equal(w.names.at(int(l)), name) && bytes.Equal(w.strings.at(int(w.labels[l].uri)), uri)
}

// blankLabel returns the label that stands for a run of whitespace, or 0.
func (w *nameWriter) blankLabel(run []byte) index.Label {
	if len(run) > maxBlank {
		return 0
	}
	// No other kind of label has a blank name.
	isRun := func(l index.Label) bool { return string(w.names.at(int(l))) == string(run) }
	l := w.latestBlank[len(run)]
	if isRun(l) {
		return l
	}
	l = w.byKey.Find(hashtable.Bytes(run), isRun)
	if l == 0 && w.blanks < maxBlankLabels {
		w.blanks++
		l = w.label(labelKey{kind: index.Text, name: string(run)})
	}
	w.latestBlank[len(run)] = l
	return l
}

func (w *nameWriter) idOf(s string) stringID {
	if s == "" {
		return 0
	}
	hash := hashtable.String(s)
	id := w.byText.Find(hash, func(id stringID) bool { return string(w.strings.at(int(id))) == s })
	if id == 0 {
		id = stringID(len(w.positions))
		w.byText.Add(hash, id)
		w.positions = append(withRoom(w.positions, 1), 0)
		w.strings.add(s)
	}
	return id
}

// addToPool gives a string its position in the pool, unless it has one.
func (w *nameWriter) addToPool(id stringID) extraString {
	if w.positions[id] == 0 && id != 0 {
		w.extra = append(withRoom(w.extra, 1), id)
		w.positions[id] = extraString(len(w.extra))
	}
	return w.positions[id]
}

func (w *nameWriter) intern(s string) extraString { return w.addToPool(w.idOf(s)) }

// pooled returns the number of a string in the pool. All labels must have been made.
func (w *nameWriter) pooled(s extraString) int {
	if s == 0 {
		return 0
	}
	return len(w.labels) + int(s) - 1
}

// appendNames appends the names section. No label or string can be added afterwards.
func (w *nameWriter) appendNames(dst []byte, poll func()) []byte {
	large := len(w.labels)+len(w.positions) > manyNames
	if large {
		w.byKey, w.byText = hashtable.Table[index.Label]{}, hashtable.Table[stringID]{}
		headroom.Reclaim()
	}
	largest := 0
	for i, l := range w.labels {
		largest = max(largest, int(l.count))
		w.addToPool(l.uri)
		if i%fault.PollEvery == fault.PollEvery-1 {
			poll()
		}
	}
	dst, out := format.AppendNames(dst, len(w.labels), len(w.labels)+len(w.extra), len(w.names.text)+len(w.strings.text), largest)
	for i, l := range w.labels {
		out.Kinds[i] = byte(l.kind)
		out.Counts.Put(i, int(l.count))
		out.Ends.Put(i, w.names.ends[i+1])
		if l.uri != 0 {
			out.URIs.Put(i, w.pooled(w.positions[l.uri]))
		}
	}
	end := copy(out.Pool, w.names.text)
	for i, id := range w.extra {
		end += copy(out.Pool[end:], w.strings.at(int(id)))
		out.Ends.Put(len(w.labels)+i, end)
	}
	if large {
		*w = nameWriter{labels: w.labels}
		headroom.Reclaim()
	}
	return dst
}
