package result

import (
	"math"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func TestLeastSizeCountsInheritedDeclarations(t *testing.T) {
	blob, err := xmlindex.Build(strings.NewReader(`<r xmlns="urn:long"><a/><a xmlns="u"/>text<a xmlns=""/><a/></r>`))
	if err != nil {
		t.Fatal(err)
	}
	var d index.Doc
	if err := d.Reset(blob); err != nil {
		t.Fatal(err)
	}
	var children []index.Node
	for n := 2; n < d.Len(); n++ {
		children = append(children, index.NodeAt(n))
	}
	for s, want := range map[Style]int{AsXML: 2*len(` xmlns="urn:long"`) + len(` xmlns="u"`), AsArray: 0} {
		if got := leastSize(t.Context(), d.Tree(), children, s, math.MaxInt); got != want {
			t.Errorf("style %d: got %d, want %d", s, got, want)
		}
	}
}
