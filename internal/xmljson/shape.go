package xmljson

import (
	"context"
	"slices"
	"weak"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/pathtrie"
)

// A shape says which elements of one document are arrays, and which are objects.
//
// It is a trie of the paths of keys. A key is a name as written, so elements of
// two namespaces can share a path here, and have two in the index's summary.
type shape struct {
	paths []path // the root's first
	steps map[step]int32
}

type path struct {
	repeats  bool // some parent has two elements on it
	isObject bool // some element on it has an attribute, a declaration or a child element
}

// A step is a path in its high half, and the label or the key of a child in its low half.
type step uint64

func stepOf(parent int32, child uint32) step { return step(parent)<<32 | step(child) }

// child returns the path of the children with label l of the elements on a path.
func (s *shape) child(parent int32, l index.Label) int32 { return s.steps[stepOf(parent, uint32(l))] }

// A trail finds the paths of elements. It remembers the ancestors of the last one,
// so that elements in document order take constant time each however deep they are.
type trail struct {
	document  documentID
	ancestors []element // by depth, from the document's root
}

type element struct{ node, path int32 }

// pathOf returns the path of element n in s, which is the shape of the document with the given root.
func (r *trail) pathOf(s *shape, t index.Tree, root, n int) int32 {
	if id := (documentID{t.Digest(), root}); id != r.document || len(r.ancestors) == 0 {
		r.document, r.ancestors = id, append(r.ancestors[:0], element{int32(root), 0})
	}
	rootDepth, known := t.DocumentDepth(), len(r.ancestors)
	depth := t.Depth(n) - rootDepth
	r.ancestors = slices.Grow(r.ancestors, max(0, depth+1-known))[:depth+1]
	shared := depth
	for ; shared >= known || int(r.ancestors[shared].node) != n; shared-- {
		r.ancestors[shared].node = int32(n)
		n = t.Ancestor(n, rootDepth+shared, rootDepth+shared-1)
	}
	for i := shared + 1; i <= depth; i++ {
		r.ancestors[i].path = s.child(r.ancestors[i-1].path, t.Label(int(r.ancestors[i].node)))
	}
	return r.ancestors[depth].path
}

// A surveyor finds the shape of a document.
type surveyor struct {
	shape
	keys  *keyTable
	byKey map[step]int32
}

// survey returns the shape of the document with the given root.
func survey(ctx context.Context, t index.Tree, root int, keys *keyTable) *shape {
	if s := newSurveyor(keys); root == 0 && t.HasSummary() && s.readSummary(t) {
		return &shape{s.paths, s.steps}
	}
	s := newSurveyor(keys)
	s.walk(ctx, t, root)
	return &shape{s.paths, s.steps}
}

func newSurveyor(keys *keyTable) surveyor {
	return surveyor{shape{make([]path, 1, 16), map[step]int32{}}, keys, map[step]int32{}}
}

// add records a step that is new, and reports whether it leads to a new path.
func (s *surveyor) add(t index.Tree, parent int32, l index.Label) (child int32, isNew bool) {
	byKey := stepOf(parent, uint32(s.keys.of(t, l).key))
	child, known := s.byKey[byKey]
	if !known {
		child = int32(len(s.paths))
		s.paths = append(s.paths, path{})
		s.byKey[byKey] = child
	}
	s.steps[stepOf(parent, uint32(l))] = child
	s.paths[parent].isObject = true
	return child, !known
}

// fewDeclarations is how many are quicker to find from below than by a walk.
const fewDeclarations = 256

// readSummary reads no nodes but those with declarations. It reports false if the
// summary cannot tell, as where a path of keys is two of its own.
func (s *surveyor) readSummary(t index.Tree) bool {
	if t.Declarations() > fewDeclarations {
		return false
	}
	trie := pathtrie.FromSummary(t.Doc)
	ours := make([]int32, len(trie))
	for i := 1; i < len(trie); i++ {
		p := &trie[i]
		if t.LabelKind(p.Label) != index.Element {
			s.paths[ours[p.Parent]].isObject = true
			continue
		}
		child, isNew := s.add(t, ours[p.Parent], p.Label)
		if !isNew {
			return false
		}
		ours[i], s.paths[child].repeats = child, p.Count > p.Parents
	}
	var declaring trail
	for i := range t.Declarations() {
		s.paths[declaring.pathOf(&s.shape, t, 0, t.DeclaringElement(i))].isObject = true
	}
	return true
}

func (s *surveyor) walk(ctx context.Context, t index.Tree, root int) {
	open := append(make([]element, 0, 16), element{int32(root), 0})
	lastParent := make([]int32, 1, 16) // of the latest element on each path
	rootDepth := t.DocumentDepth()
	w := t.Walk(root+1, t.End(root))
	for w.Next() {
		if w.Node%fault.PollEvery == 0 {
			fault.Poll(ctx)
		}
		l := t.Label(w.Node)
		if t.LabelKind(l) != index.Element {
			continue
		}
		open = open[:w.Depth()-rootDepth]
		parent := open[len(open)-1]
		p := s.child(parent.path, l)
		if p == 0 {
			p, _ = s.add(t, parent.path, l)
		}
		if int(p) == len(lastParent) {
			lastParent = append(lastParent, -1)
		}
		if lastParent[p] == parent.node {
			s.paths[p].repeats = true
		}
		lastParent[p] = parent.node
		open = append(open, element{int32(w.Node), p})
		if from, to := w.Declarations(); from < to || w.NextAttribute() {
			s.paths[p].isObject = true
		}
	}
}

// shapes has those of the documents whose elements were converted last, so that
// converting every record of a document surveys it once.
var shapes, _ = lru.New[documentID, keptShape](maxKeptShapes) // only a size under 1 is an error

const (
	// maxKeptShapes of maxKeptSteps each take some 10 MB.
	maxKeptShapes = 256
	// A larger shape goes with the first garbage collection at which no writer holds it. That
	// comes after as much has been allocated as the heap holds, which pays for another survey.
	maxKeptSteps = 2048
)

type documentID struct {
	digest index.Digest
	root   int
}

type keptShape struct {
	weak.Pointer[shape]
	small *shape // keeps the pointer good
}

// cachedSurvey is survey, for a document of which more elements are likely to follow.
func cachedSurvey(ctx context.Context, t index.Tree, root int, keys *keyTable) *shape {
	id := documentID{t.Digest(), root}
	kept, _ := shapes.Get(id)
	if s := kept.Value(); s != nil {
		return s
	}
	s := survey(ctx, t, root, keys)
	kept = keptShape{Pointer: weak.Make(s)}
	if len(s.steps) <= maxKeptSteps {
		kept.small = s
	}
	shapes.Add(id, kept)
	return s
}
