package result

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
)

// leastSize returns a lower bound on what writing nodes takes, or a number over
// limit. Nested nodes make a result that is quadratic in the document, yet this
// reads each node once, and counts it for all the selected nodes around it.
func leastSize(ctx context.Context, d index.Tree, nodes []index.Node, s Style, limit int) int {
	var ends []int // of the selected nodes around at
	var leaf []byte
	size, at := 0, 0
	if s == AsXML {
		size = declarationsSize(ctx, d, nodes, limit)
	}
	advance := func(to int) {
		for ; at < to && size <= limit; at++ {
			for len(ends) > 0 && ends[len(ends)-1] <= at {
				ends = ends[:len(ends)-1]
			}
			if len(ends) < 2 { // what is written once is at most the document
				break
			}
			if at%4096 == 0 {
				fault.Poll(ctx)
			}
			switch kind := d.Kind(at); {
			case kind == index.Element && s == AsXML:
				name := len(d.LabelName(d.Label(at)))
				size += len(ends) * (name + len("</>"))
				if d.AttributesEnd(at) < d.End(at) {
					size += len(ends) * (name + len("<>"))
				}
			case kind == index.Text || kind != index.Root && s == AsXML:
				leaf = d.AppendLeaf(leaf[:0], at, minEstimated)
				size += len(ends) * len(leaf)
			}
		}
		at = to
	}
	for i, n := range nodes {
		if i%4096 == 0 {
			fault.Poll(ctx)
		}
		if kind := d.KindOf(n); kind == index.Root || kind == index.Element {
			advance(n.Pre())
			for len(ends) > 0 && ends[len(ends)-1] <= at {
				ends = ends[:len(ends)-1]
			}
			ends = append(ends, d.End(at))
		}
	}
	advance(d.Len())
	return size
}

// declarationsSize returns a lower bound on the namespace declarations that the
// elements among nodes carry, or a number over limit. Each repeats all that it inherits.
func declarationsSize(ctx context.Context, d index.Tree, nodes []index.Node, limit int) int {
	if d.Declarations() == 0 {
		return 0
	}
	var inScope []int
	size, latest, ofLatest := 0, -1, 0
	for i := 0; i < len(nodes) && size <= limit; i++ {
		if i%pollNodes == 0 {
			fault.Poll(ctx)
		}
		if d.KindOf(nodes[i]) != index.Element {
			continue
		}
		if scope := d.Scope(nodes[i].Pre()); scope != latest {
			latest, ofLatest, inScope = scope, 0, d.AppendInScope(inScope[:0], scope)
			for _, declaration := range inScope {
				prefix, uri := d.Declaration(declaration)
				ofLatest += len(` xmlns=""`) + len(prefix) + len(uri)
			}
		}
		size += ofLatest
	}
	return size
}

// pathMayPass reports whether the namespace names on the path of n come to over
// limit bytes. A path may repeat one for each step, so it can dwarf its document.
func pathMayPass(d index.Tree, n, limit int) bool {
	if d.Declarations() == 0 || d.Depth(n)*d.Size() <= limit {
		return false
	}
	for ; n > 0 && limit >= 0; n = d.Parent(n) {
		if l := d.Label(n); len(index.LocalPart(d.LabelName(l))) == len(d.LabelName(l)) {
			limit -= len(d.LabelURI(l))
		}
	}
	return limit < 0
}
