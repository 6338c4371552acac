package index_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
)

// valuesDoc returns a document of elements v, and the value of each. Its long values make ends of every width.
func valuesDoc(t *testing.T, count, longest int) (d *index.Doc, nodes []index.Node, values []string) {
	r := rand.New(rand.NewPCG(uint64(count), 7))
	var xml strings.Builder
	xml.WriteString("<r>")
	for range count {
		value := []string{"", " ", "\n ", "1", "12", "123456", "1234567", "on", "kun", fmt.Sprint(r.IntN(3000))}[r.IntN(10)]
		if r.IntN(200) == 0 {
			value = strings.Repeat(fmt.Sprint(r.Int()), 1+r.IntN(longest/19))
		}
		content := value
		if r.IntN(8) == 0 {
			content, value = value+`<b c="no">x</b>`+"\n"+`<!--no--><b>y</b>z`, value+"x\nyz"
		}
		fmt.Fprintf(&xml, "<v%s>%s</v>", []string{"", ` a="1"`, ` a="" b="on"`}[r.IntN(3)], content)
		values = append(values, value)
	}
	d = enginetest.Open(t, xml.String()+"</r>")
	for n, tree := 2, d.Tree(); n < d.Len(); n = tree.End(n) {
		nodes = append(nodes, index.NodeAt(n))
	}
	return d, nodes, values
}

func TestAMemoRulesOutValuesByTheirStart(t *testing.T) {
	for _, count := range []int{500, 20_000} {
		d, nodes, values := valuesDoc(t, count, 1000)
		for _, expected := range []string{"", " ", "1", "1234567", "12345678901", "kun"} {
			var b index.Batch
			var memo index.Memo
			memo.Expect([]byte(expected), true)
			ruledOut := 0
			for at := 0; at+index.BatchSize <= len(nodes); at += index.BatchSize {
				known, yes := d.ReadUnknown(&b, &memo, nodes[at:at+index.BatchSize], 2, 20)
				for i, value := range values[at : at+index.BatchSize] {
					ruledOut += int(known >> i & 1)
					if known != yes || known>>i&1 == 1 && value == expected {
						t.Fatalf("%q is ruled out for %q", value, expected)
					}
				}
			}
			if ruledOut < count/8 {
				t.Errorf("only %d values are ruled out for %q", ruledOut, expected)
			}
		}
	}
}

func TestBatchesAndMemosGiveEachValue(t *testing.T) {
	// The text is plain, compressed, and in several sections with tables of their own.
	for _, size := range [][2]int{{500, 300}, {20_000, 1000}, {25_000, 200_000}} {
		d, nodes, values := valuesDoc(t, size[0], size[1])
		holds := func(value string) bool { return len(value)%2 == 1 != strings.HasSuffix(value, "2") }
		var b index.Batch
		var memo index.Memo
		recalled, at := 0, 0
		for some := range slices.Chunk(nodes, index.BatchSize) {
			const limit = 40
			known, yes := d.ReadUnknown(&b, &memo, some, []int{2, -1}[at/index.BatchSize%2], limit)
			for i, want := range values[at : at+len(some)] {
				switch {
				case known>>i&1 == 1:
					recalled++
					if yes>>i&1 == 1 != holds(want) {
						t.Fatalf("%v: the memo is wrong about %.40q", size, want)
					}
				case b.Partial>>i&1 == 0 && string(b.Value(i)) == want:
					memo.Note(&b, i, holds(want))
				case b.Partial>>i&1 == 0, !strings.HasPrefix(want, string(b.Value(i))), len(b.Value(i)) < limit && !strings.HasSuffix(want, "z"):
					t.Fatalf("%v: got %.40q, want %.40q", size, b.Value(i), want)
				}
				for _, limit := range []int{1, 3, index.NoLimit} {
					if got := string(d.AppendValue(nil, some[i], limit)); !strings.HasPrefix(want, got) || len(got) < min(limit, len(want)) {
						t.Fatalf("%v: got %.40q for %d bytes of %.40q", size, got, limit, want)
					}
				}
			}
			at += len(some)
		}
		if recalled < len(nodes)/4 {
			t.Errorf("%v: the memo knew only %d values", size, recalled)
		}
	}
}
