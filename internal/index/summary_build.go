package index

import "math"

// A summary is left out where it would be useless or large.
const (
	// minIndexedNodes is the size from which extents, a summary and a look-up by
	// value are stored. Below it an automaton crosses the whole tree in microseconds.
	minIndexedNodes = 2048
	// nodesPerPath keeps the summary's records to about two bytes a node.
	nodesPerPath = 16
	// maxPaths is what the 16-bit path numbers allow.
	maxPaths = math.MaxUint16
	// maxSummaryDepth bounds how many paths above a node a join may pair it with.
	maxSummaryDepth = 64
)

// A pathTrie is the distinct paths of a document in order of first appearance.
type pathTrie []trieNode

type trieNode struct {
	label          Label
	parent, depth  int32
	count, parents int32
	lastParent     int32
}

// tracePaths walks the tree and calls visit with every element
// and attribute and its path. It gives up and returns nil at path number limit.
func (d *Doc) tracePaths(limit int, poll func(), visit func(n, path int)) pathTrie {
	type edge struct {
		parent int32
		label  Label
	}
	type step struct{ path, node int32 }
	trie := pathTrie{{count: 1}}
	edges := map[edge]int32{}
	// Most edges are found in this small cache, without hashing.
	var recent [1024]int32
	open := make([]step, d.depth+2)
	visit(0, 0)
	for n, at := 1, 1; n < d.nodes; n, at = n+1, at+1 {
		for !d.tree.Opens(at) {
			at++
		}
		if n%pollEvery == 0 {
			poll()
		}
		label := d.Label(n)
		if kind := d.LabelKind(label); kind != Element && kind != Attribute {
			continue
		}
		depth := 2*n - at
		parent := open[depth-1]
		slot := &recent[(uint32(parent.path)*31+uint32(label))%uint32(len(recent))]
		if t := &trie[*slot]; t.parent != parent.path || t.label != label {
			path, ok := edges[edge{parent.path, label}]
			if !ok {
				if len(trie) >= limit {
					return nil
				}
				path = int32(len(trie))
				edges[edge{parent.path, label}] = path
				trie = append(trie, trieNode{label: label, parent: parent.path, depth: int32(depth), lastParent: -1})
			}
			*slot = path
		}
		t := &trie[*slot]
		t.count++
		if t.lastParent != parent.node {
			t.lastParent = parent.node
			t.parents++
		}
		open[depth] = step{*slot, int32(n)}
		visit(n, int(*slot))
	}
	return trie
}

// preorder numbers the paths in preorder, siblings by first appearance. It
// returns each path's number, the size of its subtree, and the paths by number.
func (t pathTrie) preorder() (number, size, byNumber []int) {
	number, size, byNumber = make([]int, len(t)), make([]int, len(t)), make([]int, len(t))
	for p := len(t) - 1; p >= 0; p-- {
		if size[p]++; p > 0 {
			size[t[p].parent] += size[p]
		}
	}
	taken := make([]int, len(t))
	for p := 1; p < len(t); p++ {
		parent := t[p].parent
		number[p] = number[parent] + 1 + taken[parent]
		taken[parent] += size[p]
		byNumber[number[p]] = p
	}
	return number, size, byNumber
}

// buildSummary returns the summary and postings sections, or nothing if there
// are over limit paths.
func (d *Doc) buildSummary(limit int, poll func()) (summary, postings []byte) {
	var lists []listWriter
	trie := d.tracePaths(limit, poll, func(n, path int) {
		if path == len(lists) {
			lists = append(lists, listWriter{})
		}
		lists[path].add(n)
	})
	if trie == nil {
		return nil, nil
	}
	headsSize, bitsSize := 0, 0
	for i := range lists {
		lists[i].flush()
		headsSize += len(lists[i].heads)
		bitsSize += len(lists[i].bits)
	}
	postings = make([]byte, 4+headsSize+bitsSize+listPadding)
	le.PutUint32(postings, uint32(headsSize/headBytes))
	heads, packed := postings[4:4], postings[4+headsSize:4+headsSize]

	number, size, byNumber := trie.preorder()
	for _, p := range byNumber {
		t := trie[p]
		summary = append32(append32(append32(summary, int(t.label)), int(t.count)), int(t.parents))
		summary = append32(summary, len(heads)/headBytes)
		summary = append16(append16(append16(summary, number[t.parent]), number[p]+size[p]), int(t.depth))
		for head := lists[p].heads; len(head) > 0; head = head[headBytes:] {
			heads = append(append32(append32(heads, u32(head, 0)), len(packed)+u32(head, 4)), head[8])
		}
		packed = append(packed, lists[p].bits...)
	}
	return summary, postings
}
