package frame_test

import (
	"slices"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

type counter struct{ uses, resets int }

func (c *counter) Reset() { c.uses, c.resets = 0, c.resets+1 }

func TestSlotsOutlastAnEvaluationAndLocalsDoNot(t *testing.T) {
	layout := frame.NewLayout(&ir.Query{Expr: &ir.Root{}}, technique.Strategies[0])
	slot, plain, resetting := frame.NewSlot[int](layout), frame.NewLocal[int](layout), frame.NewLocal[counter](layout)
	f, in := frame.New(layout), &frame.Input{Doc: enginetest.Open(t, "<r/>")}
	for i := range 3 {
		f.Begin(t.Context(), in)
		if *slot.Get(f) != i || *plain.Get(f) != 0 || *resetting.Get(f) != (counter{0, i}) {
			t.Errorf("evaluation %d finds %v, %v and %v", i, *slot.Get(f), *plain.Get(f), *resetting.Get(f))
		}
		*slot.Get(f)++
		*plain.Get(f)++
		resetting.Get(f).uses++
		f.End()
	}
}

func TestATestFindsItsLabelsInEachDocument(t *testing.T) {
	q, _ := enginetest.Translate(t, "p:a")
	f := frame.New(q.Layout)
	var counts []int
	for _, xml := range []string{`<r xmlns:p="u"><p:a/><a/><a xmlns="u"/></r>`, `<a xmlns:p="v"><b p:a=""/></a>`, `<p:a xmlns:p="w"/>`} {
		f.Begin(t.Context(), &frame.Input{Doc: enginetest.Open(t, xml)})
		counts = append(counts, f.LabelSet(q.Paths[0][0].Test).Count())
		f.End()
	}
	if !slices.Equal(counts, []int{2, 0, 1}) {
		t.Errorf("p:a passes %v nodes", counts)
	}
}

func TestALabelOfTheLastDocumentIsNotTakenOnTrust(t *testing.T) {
	for xpath, documents := range map[string][]string{
		"a":  {`<r><a/></r>`, `<r><b/><a/></r>`, `<r><b a=""/><a/></r>`, `<r><b/><c/><a xmlns="u"/><a xmlns=""/></r>`, `<a/>`, `<p:a xmlns:p="u"><a/></p:a>`},
		"@a": {`<r><b a=""/></r>`, `<!DOCTYPE r [<!ATTLIST c a ID #IMPLIED>]><r><b a=""/><c a="x"/></r>`},
	} {
		q, _ := enginetest.Translate(t, xpath)
		f := frame.New(q.Layout)
		for _, xml := range documents {
			d := enginetest.Open(t, xml)
			f.Begin(t.Context(), &frame.Input{Doc: d})
			fresh, _ := enginetest.Begin(t, d, xpath)
			test := q.Paths[0][0].Test.ID
			if got, want := f.Labels(test), fresh.Labels(test); !slices.Equal(got, want) || len(want) == 0 {
				t.Errorf("%s in %s has the labels %v, want %v", xpath, xml, got, want)
			}
			f.End()
		}
	}
}
