package index_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
)

// byMoves lists the events in the subtree of n by recursion, without a Walk.
func byMoves(t index.Tree, n int, skip func(int) bool) (events []string) {
	events = append(events, fmt.Sprint("enter ", n, " at ", t.Depth(n)))
	for child := n + 1; child < t.End(n) && !skip(n); child = t.End(child) {
		events = append(events, byMoves(t, child, skip)...)
	}
	return append(events, fmt.Sprint("leave to ", t.Depth(n)-1))
}

func TestAWalkAgreesWithTheMoves(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, xml := range []string{"<a/>", indextest.Sample(40, 3), strings.Repeat("<a x=''>", 300) + strings.Repeat("</a>", 300)} {
		d, _ := indextest.Attach(t, indextest.Build(t, xml))
		tree := d.Tree()
		for from := 1; from < tree.Len(); from += 1 + from/20 {
			every := 2 + r.IntN(40)
			skip := func(n int) bool { return n%every == 0 }
			to := tree.End(tree.Parent(from))
			var got, want []string
			for n := from; n < to; n = tree.End(n) {
				want = append(want, byMoves(tree, n, skip)...)
			}
			w := tree.Walk(from, to)
			for w.Next() {
				got = append(got, fmt.Sprint("enter ", w.Node, " at ", w.Depth()))
				if skip(w.Node) {
					w.Skip()
					got = append(got, fmt.Sprint("leave to ", w.Depth()))
				}
				for w.Leave() {
					got = append(got, fmt.Sprint("leave to ", w.Depth()))
				}
			}
			if !slices.Equal(got, want) {
				t.Fatalf("from node %d: got\n%q, want\n%q", from, got, want)
			}
		}
	}
}

func TestAWalkGivesEachElementItsOwnAttributesAndDeclarations(t *testing.T) {
	const xml = `<r xmlns="u"><a xmlns:p="v" xmlns:q="w" x="" y=""><b/>text</a><skipped xmlns:s="s"><c xmlns:t="t"/></skipped><d xmlns:z="z" z=""/></r>`
	tree := indextest.Open(t, indextest.Build(t, xml)).Tree()
	name := func(n int) string { return string(tree.LabelName(tree.Label(n))) }
	var got []string
	for w := tree.Walk(2, tree.Len()); w.Next(); {
		if name(w.Node) == "skipped" {
			w.Skip()
			continue
		}
		line := fmt.Sprint(w.Depth(), name(w.Node))
		for i, end := w.Declarations(); i < end; i++ {
			prefix, _ := tree.Declaration(i)
			line += " xmlns:" + string(prefix)
		}
		for w.NextAttribute() {
			line += " @" + name(w.Node)
		}
		got = append(got, line)
	}
	if want := []string{"2a xmlns:p xmlns:q @x @y", "3b", "3", "2d xmlns:z @z"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
