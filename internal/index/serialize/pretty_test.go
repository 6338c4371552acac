package serialize_test

import (
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
)

func TestElementsInheritXMLSpaceInAnyOrder(t *testing.T) {
	// The name of an element says whether it is kept as it is or indented.
	const inner = `<kept xml:space="preserve"><kept><kept/></kept><free xml:space="default"><free><free/></free></free><kept><kept/></kept></kept>`
	const outer = `<free><free><free/></free>` + inner + `<free><free/></free></free>`
	docs := []*index.Doc{stored(t, inner), stored(t, outer), indextest.Forest(t, inner, outer, inner)}
	r := rand.New(rand.NewPCG(1, 2))
	var printer serialize.Printer
	for range 300 {
		d := docs[r.IntN(len(docs))]
		for range 10 {
			n := r.IntN(d.Len())
			if d.KindOf(index.NodeAt(n)) != index.Element {
				continue
			}
			var out strings.Builder
			printer.Pretty(&out, d, index.NodeAt(n))
			got := out.String()
			if strings.Contains(got, "\n") != strings.HasSuffix(got, "</free>") {
				t.Fatalf("node %d is %q", n, got)
			}
		}
	}
}

func TestPrettyElementsReadEachAncestorOnce(t *testing.T) {
	const depth, records = 500, 100
	d := stored(t, strings.Repeat("<a>", depth)+strings.Repeat("<b><c/></b>", records)+strings.Repeat("</a>", depth))
	var printer serialize.Printer
	climbed := 0
	for i := range records {
		printer.Pretty(io.Discard, d, index.NodeAt(depth+1+2*i))
		climbed += printer.Climbed()
	}
	if climbed != depth+records {
		t.Errorf("%d elements were read, want %d", climbed, depth+records)
	}
}
