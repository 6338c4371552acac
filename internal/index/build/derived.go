package build

import (
	"iter"
	"slices"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/pathtrie"
)

// minIndexedNodes is the size from which the optional sections are written.
// Below it an automaton crosses the whole tree in microseconds.
const minIndexedNodes = 2048

// writers has the writer of every optional section. The builder runs each on a
// goroutine of its own, and the full check runs it again to compare the bytes.
var writers = []writer{
	{[]format.Section{format.ExtentsSection}, writeExtents},
	{[]format.Section{format.SummarySection, format.PostingsSection}, writeSummary},
	{[]format.Section{format.ValuesSection}, writeLookup},
	{[]format.Section{format.SearchSection}, rewriteSearch},
	{[]format.Section{format.ChecksumsSection}, rewriteChecksums},
}

// A writer derives sections that an index has all or none of.
type writer struct {
	sections []format.Section
	// write returns the bytes of each, or nil to leave them out.
	write func(*source) [][]byte
}

// A source is what a writer reads: the tree, the names and the text.
//
// In a build it has no optional section. In a check it has the one under test,
// and a writer that is free to choose, say, a number of buckets must then
// choose as that did, since another release may have written it.
type source struct {
	index.Tree
	poll   func()       // to be called every fault.PollEvery nodes
	values *valueWriter // what the builder saw of the values, or nil in a check
}

// Rederive yields each optional section of t, and any that should be there with
// it, as its writer derives it from the required sections, which must be sound.
// It yields nil for a section that cannot be derived.
func Rederive(t index.Tree, poll func()) iter.Seq2[format.Section, []byte] {
	return func(yield func(format.Section, []byte) bool) {
		for _, w := range writers {
			if !slices.ContainsFunc(w.sections, t.Has) {
				continue
			}
			derived := make([][]byte, len(w.sections))
			copy(derived, w.write(&source{Tree: t, poll: poll}))
			for i, s := range w.sections {
				if !yield(s, derived[i]) {
					return
				}
			}
		}
	}
}

// writeExtents finds the first and the last node of each label.
func writeExtents(src *source) [][]byte {
	t := src.Tree
	found := make([]struct{ first, last int32 }, t.Labels())
	for from := 1; from < t.Len(); from += fault.PollEvery {
		src.poll()
		for n, to := from, min(t.Len(), from+fault.PollEvery); n < to; n++ {
			extent := &found[t.Label(n)]
			if extent.first == 0 {
				extent.first = int32(n)
			}
			extent.last = int32(n)
		}
	}
	extents := format.NewExtents(len(found))
	for _, extent := range found {
		extents = extents.Append(int(extent.first), int(extent.last))
	}
	return [][]byte{extents}
}

// nodesPerPath keeps the summary's records to about two bytes a node.
const nodesPerPath = 16

// forestPaths is how many paths any forest may have. Without a summary it is
// queried a document at a time.
const forestPaths = 4096

// writeSummary writes the summary and the postings, unless they would be large
// or their joins slow.
func writeSummary(src *source) [][]byte {
	limit := format.MaxPaths
	if !src.Has(format.SummarySection) {
		if src.Height() > format.MaxSummaryDepth {
			return nil
		}
		limit = min(limit, src.Len()/nodesPerPath)
		if src.IsForest() {
			limit = max(limit, forestPaths)
		}
	}
	var lists []format.ListWriter
	trie := pathtrie.Trace(src.Tree, limit, src.poll, func(n, path int) {
		if path == len(lists) {
			lists = append(lists, format.ListWriter{})
		}
		lists[path].Add(n)
	})
	if trie == nil {
		return nil
	}
	number, size, byNumber := trie.Preorder()
	postings, firstBlocks := format.WritePostings(lists, byNumber)
	var summary format.Summary
	for _, p := range byNumber {
		path := &trie[p]
		summary = summary.Append(format.Path{
			Label: int(path.Label), Count: int(path.Count), Parents: int(path.Parents), FirstBlock: firstBlocks[p],
			Parent: number[path.Parent], End: number[p] + size[p], Depth: int(path.Depth),
		})
	}
	return [][]byte{summary, postings}
}

// writeLookup writes the look-up by value. A build has gathered the entries
// while the text went by, which spares decoding it again.
func writeLookup(src *source) [][]byte {
	if src.values != nil {
		load := bucketLoad
		if src.IsForest() {
			load = forestBucketLoad
		}
		return [][]byte{src.values.finish(src.values.count/load + 1)}
	}
	old := format.Lookup(src.Section(format.ValuesSection))
	if len(old) < 4 || old.Buckets() == 0 || old.Buckets() >= len(old)/4 {
		return nil
	}
	return [][]byte{gatherValues(src).finish(old.Buckets())}
}

// ValueHashes returns the distinct format.ValueHash of the values that the look-up
// of d has, or would have, in ascending order.
func ValueHashes(d *index.Doc, poll func()) []uint32 {
	return gatherValues(&source{Tree: d.Tree(), poll: poll}).hashes()
}

// gatherValues tells a valueWriter of every node, as the builder does.
func gatherValues(src *source) *valueWriter {
	values := new(valueWriter)
	values.reset()
	var value []byte
	rootDepth := src.DocumentDepth()
	w := src.Walk(1, src.Len())
	for w.Next() {
		if w.Node%fault.PollEvery == 0 {
			src.poll()
		}
		kind := src.Kind(w.Node)
		switch kind {
		case index.Element:
			values.openElement(w.Node)
		case index.Root:
			continue
		case index.Attribute:
			value = src.AppendLeaf(value[:0], w.Node, index.NoLimit)
			values.attribute(w.Node, value)
		case index.Text:
			// Of a long text it matters only that it is long.
			value = src.AppendLeaf(value[:0], w.Node, format.ShortValue+1)
			values.text(w.Node, value, format.IsBlank(value))
		default:
			values.child(false)
		}
		if kind != index.Element {
			w.Leave()
		}
		for w.Depth() > rootDepth && w.Leave() {
			values.closeElement()
		}
	}
	return values
}
