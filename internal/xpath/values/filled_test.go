package values_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

func TestFilledAgreesWithTheWholeValue(t *testing.T) {
	r := rand.New(rand.NewPCG(14, 8))
	piece := func() string {
		space := strings.Repeat([]string{" ", "\n\t", "&#13;"}[r.IntN(3)], []int{0, 0, 1, 1, 8, r.IntN(300)}[r.IntN(6)])
		return space + []string{"", "", "!", "\u00a0", "水", "some words"}[r.IntN(6)]
	}
	for _, records := range []int{20, 3000} { // the text is plain, and compressed
		xml := new(strings.Builder)
		for range records {
			forms := []string{`<a n="%s">%s</a>`, `<a><!--%s--></a>%s`, `<a xmlns:p="u">%s<b>%s</b></a>`, `<a><?p %s?><b/>%s</a>`}
			fmt.Fprintf(xml, forms[r.IntN(len(forms))], piece(), piece())
		}
		if records > 20 {
			fmt.Fprintf(xml, "<a>%s</a><a>%[1]s<b/>x</a>", strings.Repeat(" ", 1<<20))
		}
		d := enginetest.Open(t, "<r>"+xml.String()+"</r>")
		f, _ := enginetest.Begin(t, d, "1")
		f.MaxString = 4 << 20
		all := enginetest.Select(t, d, "/ | //node() | //@* | //b/namespace::*")
		for test, cutset := range map[values.Filled]string{{}: "", {IgnoresSpace: true}: " \t\r\n"} {
			decided := 0
			for some := range slices.Chunk(all, index.BatchSize) {
				mark, v := f.Mark(), test.Batch(f, some, values.UnknownDepth)
				for i, n := range some {
					value := string(values.Whole(f, n))
					want, isDecided := strings.Trim(value, cutset) != "", v.Undecided>>i&1 == 0
					if test.Holds(f, n) != want || isDecided && v.Passed>>i&1 == 1 != want {
						t.Fatalf("%+v of %.400q: want %v", test, value, want)
					}
					decided += int(^v.Undecided >> i & 1)
				}
				f.Release(mark)
			}
			if decided < len(all)/3 {
				t.Errorf("%+v: batches decided %d of %d nodes", test, decided, len(all))
			}
		}
	}
}

func TestAskingWhetherAValueIsEmptyReadsOnlyItsStart(t *testing.T) {
	in := engine.Input{Doc: enginetest.Open(t, "<r>"+strings.Repeat("<a> <b>0123456789</b></a>", 200)+"<a> </a><a/></r>"), MaxString: 100}
	for xpath, want := range map[string]float64{
		"count(//*[normalize-space()])": 401, "count(//*[normalize-space() = ''])": 2,
		"count(//*[string()])": 402, "count(//*[string-length() = 0])": 1, "count(/self::node()[string(r) != ''])": 1,
	} {
		p, err := engine.Compile(xpath)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := p.Number(t.Context(), &in); got != want || err != nil {
			t.Errorf("%s: got %v (%v), want %v", xpath, got, err, want)
		}
	}
}
