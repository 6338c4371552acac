// Package pathtrie finds the distinct paths of labels that lead to the elements
// and attributes of a document. In <r><a x=""/><a><b/></a></r> they are /r, /r/a,
// /r/a/@x and /r/a/b. The summary is written from them, and xml_paths lists them.
package pathtrie

import (
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
)

// A Trie has every path after its parent. Path 0 is the root's.
type Trie []Path

// A Path is a node of the trie.
type Path struct {
	Label  index.Label // the last one
	Parent int32       // the path without it
	Depth  int32
	Count  int32 // of the nodes on the path
	// Parents is how many distinct parents those nodes have.
	Parents    int32
	lastParent int32
}

// Trace returns the paths in order of first appearance, or nil if there are over
// limit. It calls visit with every root, every element and every attribute, and
// the number of its path.
func Trace(t index.Tree, limit int, poll func(), visit func(n, path int)) Trie {
	type edge struct {
		parent int32
		label  index.Label
	}
	type step struct{ path, node int32 }
	trie := Trie{{Count: 1}}
	edges := map[edge]int32{}
	// Most edges are found in this small cache, without hashing.
	var recent [1024]int32
	open := make([]step, t.Height()+2)
	visit(0, 0)
	w := t.Walk(1, t.Len())
	for w.Next() {
		n := w.Node
		if n%fault.PollEvery == 0 {
			poll()
		}
		label := t.Label(n)
		if kind := t.LabelKind(label); kind != index.Element && kind != index.Attribute && kind != index.Root {
			continue
		}
		depth := w.Depth()
		parent := open[depth-1]
		slot := &recent[(uint32(parent.path)*31+uint32(label))%uint32(len(recent))]
		if cached := &trie[*slot]; cached.Parent != parent.path || cached.Label != label {
			path, ok := edges[edge{parent.path, label}]
			if !ok {
				if len(trie) >= limit {
					return nil
				}
				path = int32(len(trie))
				edges[edge{parent.path, label}] = path
				trie = append(trie, Path{Label: label, Parent: parent.path, Depth: int32(depth), lastParent: -1})
			}
			*slot = path
		}
		path := &trie[*slot]
		path.Count++
		if path.lastParent != parent.node {
			path.lastParent = parent.node
			path.Parents++
		}
		open[depth] = step{*slot, int32(n)}
		visit(n, int(*slot))
	}
	return trie
}

// FromSummary returns the paths of a document that has a summary, without reading its nodes.
func FromSummary(d *index.Doc) Trie {
	d.VerifySummary()
	trie := append(make(Trie, 0, d.Paths()), Path{Count: 1})
	for p := index.Path(1); int(p) < d.Paths(); p++ {
		trie = append(trie, Path{
			Label: d.PathLabel(p), Parent: int32(d.PathParent(p)), Depth: int32(d.PathDepth(p)),
			Count: int32(d.PathCount(p)), Parents: int32(d.PathParents(p)),
		})
	}
	return trie
}

// Preorder numbers the paths in preorder, siblings by first appearance. It
// returns each path's number, the size of its subtree, and the paths by number.
func (t Trie) Preorder() (number, size, byNumber []int) {
	number, size, byNumber = make([]int, len(t)), make([]int, len(t)), make([]int, len(t))
	for p := len(t) - 1; p >= 0; p-- {
		size[p]++
		if p > 0 {
			size[t[p].Parent] += size[p]
		}
	}
	taken := make([]int, len(t))
	for p := 1; p < len(t); p++ {
		parent := t[p].Parent
		number[p] = number[parent] + 1 + taken[parent]
		taken[parent] += size[p]
		byNumber[number[p]] = p
	}
	return number, size, byNumber
}
