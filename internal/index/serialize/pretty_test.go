package serialize_test

import (
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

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

func TestPrettyElementsTakeNoLongerForBeingDeep(t *testing.T) {
	const records = 20_000
	measure := func(depth int) time.Duration {
		d := stored(t, strings.Repeat("<a>", depth)+strings.Repeat("<b><c/></b>", records)+strings.Repeat("</a>", depth))
		var printer serialize.Printer
		start := time.Now()
		for i := range records {
			printer.Pretty(io.Discard, d, index.NodeAt(depth+2+2*i))
		}
		return time.Since(start)
	}
	if shallow, deep := measure(1), measure(9000); deep > 50*shallow+time.Second {
		t.Errorf("%v at depth 1, and %v at depth 9,000", shallow, deep)
	}
}
