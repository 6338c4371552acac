package serialize

import (
	"context"
	"math"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/pathtrie"
)

const (
	// censusShare says that one pass over a forest pays if one in so many of its documents is wanted.
	censusShare = 16
	// maxSpellings bounds the memory of a census, which has a count of each path for each spelling.
	maxSpellings = 32
)

// A spelling is the documents that make the same declarations, and so write a path alike.
type spelling struct {
	names   stepNames
	tallies []pathTally // by path
}

type pathTally struct{ count, rank int }

// CountPaths calls visit with each path that a [PathTable] of any of some documents has, with its nodes in
// all of them, and with the least rank of those that have it. The roots ascend, and each has a rank. Paths come
// in no order, and one may come several times, with a part of its nodes each time.
func CountPaths(ctx context.Context, d *index.Doc, roots []index.Node, ranks []int, visit func(path string, count, rank int)) {
	if d.IsForest() && len(roots)*censusShare >= d.Documents() {
		if all, ofRoot := spellings(d, roots); all != nil {
			trie := tallyPaths(ctx, d, roots, ranks, ofRoot)
			for _, s := range all {
				s.visit(ctx, d, trie, visit)
			}
			return
		}
	}
	for i, root := range roots {
		alone, _ := Alone(ctx, d, root)
		table := NewPathTable(ctx, alone)
		for p := range table.Len() {
			fault.Poll(ctx)
			visit(string(table.AppendPath(nil, p)), table.Count(p), ranks[i])
		}
	}
}

// spellings returns those of some documents, and that of each; or nothing if there are too many.
func spellings(d *index.Doc, roots []index.Node) (all, ofRoot []*spelling) {
	byDeclarations := map[string]*spelling{}
	var key []byte
	for _, root := range roots {
		from, to := 0, 0
		if d.Declarations() > 0 {
			from, to = d.DeclarationsIn(d.DocumentOf(root.Pre()))
		}
		key = key[:0]
		for i := from; i < to; i++ {
			prefix, uri := d.Declaration(i)
			key = append(append(append(append(key, prefix...), 0), uri...), 0)
		}
		s := byDeclarations[string(key)]
		if s == nil {
			if len(all) == maxSpellings {
				return nil, nil
			}
			s = new(spelling)
			s.names.resetTo(d, from, to)
			byDeclarations[string(key)], all = s, append(all, s)
		}
		ofRoot = append(ofRoot, s)
	}
	return all, ofRoot
}

// tallyPaths counts the nodes of each document under its spelling, and returns the forest's paths.
func tallyPaths(ctx context.Context, d *index.Doc, roots []index.Node, ranks []int, ofRoot []*spelling) pathtrie.Trie {
	const ofRoots = 1 // the path
	var s *spelling   // nil in a document that is not wanted
	rank, next := 0, 0
	return pathtrie.Trace(d.Tree(), math.MaxInt, func() { fault.Poll(ctx) }, func(n, path int) {
		switch {
		case path == ofRoots && next < len(roots) && roots[next].Pre() == n:
			s, rank, next = ofRoot[next], ranks[next], next+1
		case path == ofRoots:
			s = nil
		case s != nil:
			for path >= len(s.tallies) {
				s.tallies = append(s.tallies, pathTally{rank: math.MaxInt})
			}
			tally := &s.tallies[path]
			tally.count, tally.rank = tally.count+1, min(tally.rank, rank)
		}
	})
}

func (s *spelling) visit(ctx context.Context, d *index.Doc, trie pathtrie.Trie, visit func(path string, count, rank int)) {
	texts := make([]string, len(s.tallies))
	for p, tally := range s.tallies {
		if tally.count > 0 {
			fault.Poll(ctx)
			texts[p] = texts[trie[p].Parent] + "/" + s.names.test(d, trie[p].Label)
			visit(texts[p], tally.count, tally.rank)
		}
	}
}
