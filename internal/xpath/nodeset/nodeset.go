// Package nodeset has the operations on plain node sets: slices in document
// order without duplicates. Results are scratch memory, or one of the arguments.
package nodeset

import (
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Of returns the set of one node.
func Of(f *frame.Frame, n index.Node) []index.Node {
	out := f.NodeBuffer()
	*out = append(*out, n)
	return *out
}

// HasNamespaceNode reports whether any node of a set is a namespace node.
func HasNamespaceNode(f *frame.Frame, set []index.Node) bool {
	return f.HasNamespaceNodes && slices.ContainsFunc(set, index.Node.IsNamespace)
}

// CheckBudget refuses to hold over 128 MB of nodes, unless the document is large enough to explain it.
func CheckBudget(f *frame.Frame, nodes int, why string) {
	if most := max(1<<24, 8*f.Doc.Len()); nodes > most {
		fault.Fail(errors.Newf("%w: it would hold over %d nodes at once: %s", syntax.ErrLimit, most, why))
	}
}

// OneIf returns 1 or 0, and compiles to no branch. Loops over sets use it where
// a branch could not be predicted.
func OneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Rank returns the number of nodes of a set that are before n.
func Rank(set []index.Node, n index.Node) int {
	i, _ := slices.BinarySearch(set, n)
	return i
}

// Seek is Rank for a caller that knows the answer to be at least from. It takes
// time logarithmic in the difference.
func Seek(set []index.Node, n index.Node, from int) int {
	step := 1
	for from+step <= len(set) && set[from+step-1] < n {
		from += step
		step *= 2
	}
	for step /= 2; step > 0; step /= 2 {
		if from+step <= len(set) && set[from+step-1] < n {
			from += step
		}
	}
	return from
}

// Union returns the nodes that are in either set.
func Union(f *frame.Frame, a, b []index.Node) []index.Node {
	if len(a) == 0 {
		return b
	} else if len(b) == 0 {
		return a
	}
	out := f.Nodes(len(a) + len(b))
	i, j, k := 0, 0, 0
	for ; i < len(a) && j < len(b); k++ {
		x, y := a[i], b[j]
		out[k] = min(x, y)
		i += OneIf(x <= y)
		j += OneIf(y <= x)
	}
	k += copy(out[k:], a[i:])
	k += copy(out[k:], b[j:])
	f.Work(k / 8)
	return out[:k]
}

// Where returns the nodes of a set that keep accepts, which it is asked about in order.
func Where(f *frame.Frame, set []index.Node, keep func(index.Node) bool) []index.Node {
	out, k := f.Nodes(len(set)), 0
	for _, n := range set {
		f.Work(1)
		out[k] = n
		k += OneIf(keep(n))
	}
	return out[:k]
}

// Intersection returns the nodes of a that are in b. It is fastest if a is the smaller.
func Intersection(f *frame.Frame, a, b []index.Node) []index.Node {
	j := 0
	return Where(f, a, func(n index.Node) bool {
		j = Seek(b, n, j)
		return j < len(b) && b[j] == n
	})
}

// Difference returns the nodes of a that are not in b.
func Difference(f *frame.Frame, a, b []index.Node) []index.Node {
	out, k, j := f.Nodes(len(a)), 0, 0
	for len(a) > 0 && j < len(b) {
		before := Seek(a, b[j], 0)
		k += copy(out[k:], a[:before])
		a = a[before:]
		if len(a) > 0 {
			j = Seek(b, a[0], j)
		}
		for ; len(a) > 0 && j < len(b) && a[0] == b[j]; j++ {
			a = a[1:]
		}
		f.Work(1)
	}
	return out[:k+copy(out[k:], a)]
}

// A Bitmap has a bit for each node of the document.
type Bitmap []uint64

// Members returns the bitmap of a set, less its namespace nodes.
func Members(f *frame.Frame, set []index.Node) Bitmap {
	b := f.Mask(f.Doc.Len())
	for _, n := range set {
		b[n.Pre()>>6] |= uint64(OneIf(!n.IsNamespace())) << (n.Pre() & 63)
	}
	f.Work(len(set)/8 + len(b)/64)
	return b
}

// One returns 1 if node n is a member, and otherwise 0.
func (b Bitmap) One(n int) int { return int(b[n>>6] >> (n & 63) & 1) }
