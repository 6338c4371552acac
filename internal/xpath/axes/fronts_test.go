package axes_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
)

// The documents are large enough for several fronts, and for moves that no window decides.
func TestStepsFromManyContextsAgreeWithTheReference(t *testing.T) {
	for i, shape := range []reference.Shape{reference.Bushy, reference.Deep, reference.Wide, reference.ManyNames} {
		plain := reference.RandomDoc(rand.New(rand.NewPCG(5, uint64(i))), 8000, shape)
		d := enginetest.Open(t, plain.XML())
		for _, xpath := range []string{
			"(//a)/b", "(//d)/node()", "(//a | //@*)/*", "(//b)/text()", "(//c)/..", "(//d | //@x)/parent::a", "(/ | //d)/..", "(//b)[parent::c]",
			"(//a)//d", "(//d | //text())//node()", "//a/b/d", "//*/*/d", "//node()/c/d", "(//c)/descendant::a/b/d", "(/*/*)//*/*/d",
			"//a[d]", "//*[not(text())][@x]", "//a[.//d]", "//*[.//d and not(.//c)]/b", "//b[c or .//comment()]", "(//a | //text())[not(.//@x)]",
			"//a/*[1]", "//a/b[position() < 3]", "//b/node()[last()]", "//a/*[2][self::b]", "//*/c[last()]", "//a[count(*) > 2]", "//b[count(c) = 1]",
			"(//d)/following-sibling::*", "(//b)/following-sibling::c",
		} {
			result, err := plain.Eval(xpath, reference.Env{})
			if err != nil {
				t.Fatal(xpath, err)
			}
			var got, want []int
			for _, n := range enginetest.Select(t, d, xpath) {
				got = append(got, n.Pre())
			}
			for _, id := range result.([]reference.ID) {
				want = append(want, id.Pre)
			}
			if !slices.Equal(got, want) {
				t.Errorf("%v, %s: got %d nodes, want %d", shape, xpath, len(got), len(want))
			}
		}
	}
}
