package frame

import (
	"github.com/xpathlite/xpathlite/internal/index"
)

// The index may be a forest of many documents. Most of XPath cannot leave the
// document of its context node, and so runs on contexts from many documents at
// once. What can is the root, following, preceding and id(); those stay within
// the frame's Document. A prefix that is not bound belongs to each document too.

// A Document is the nodes Root..End-1.
type Document struct{ Root, End int }

// Enter makes the document of the first of some ascending contexts the current
// one. It returns how many of them, from the first, can be evaluated together.
func (f *Frame) Enter(contexts []index.Node) int {
	if !f.Doc.IsForest() {
		return len(contexts)
	}
	if first := contexts[0].Pre(); first < f.Document.Root || first >= f.Document.End {
		f.resetLocals() // the constants are those of another document
		f.Document.Root, f.Document.End = f.Doc.DocumentOf(first)
		f.bindNames()
	}
	if !f.Layout.readsDocument && f.Layout.BindsAllPrefixes(f.bindings) {
		return len(contexts)
	}
	n, end := 0, f.Document.End
	for {
		for n < len(contexts) && contexts[n].Pre() < end {
			n++
		}
		if n == len(contexts) || f.Layout.readsDocument {
			return n
		}
		var root int
		root, end = f.Doc.DocumentOf(contexts[n].Pre())
		if !f.declaresAlike(root, end) {
			return n
		}
	}
}

// declaresAlike reports whether the unbound prefixes mean in another document what they mean in the current one.
func (f *Frame) declaresAlike(root, end int) bool {
	from, to := f.Doc.DeclarationsIn(root, end)
	f.Work(1 + (to-from)/8)
	for i, use := range f.Layout.query.Prefixes {
		if !f.bindings.Binds(use.Prefix) {
			if uri, other := f.Doc.ResolvePrefixIn(use.Prefix, from, to); uri == nil || other != nil || string(uri) != f.uris[i] {
				return false
			}
		}
	}
	return true
}
