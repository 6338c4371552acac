package report

import (
	"encoding/xml"
	"math"
	"strings"
	"testing"
)

func TestJudge(t *testing.T) {
	figures := []Figure{{"a", 8}, {"b", 2}, {"c", 100}}
	for _, c := range []struct {
		relation          Relation
		bound             float64
		figures           []Figure
		verdict, measured string
	}{
		{AtLeast, 2, figures, met, "2.00× (b)"},
		{AtLeast, 9, figures, missed, "2.00× (b), 8.00× (a)"},
		{AtMost, 100, figures, met, "100× (c)"},
		{AtMost, 99.9, figures, missed, "100× (c)"},
		{AtMost, 100, []Figure{{Value: 100.04}}, missed, "100.04×"},
		{Under, 100, figures, missed, "100× (c)"},
		{Under, 101, figures, met, "100× (c)"},
		{AtLeast, 1, GeometricMean(figures[:2]), met, "4.00×"},
		{AtLeast, 1, GeometricMean(nil), unmeasured, ""},
		{AtMost, 1, []Figure{{Value: math.NaN()}}, missed, "NaN×"},
	} {
		verdict, measured := Target{Relation: c.relation, Bound: c.bound, Unit: Times, Figures: c.figures}.judge()
		if verdict != c.verdict || measured != c.measured {
			t.Errorf("%v %s %v: got %s, %q; want %s, %q", c.figures, c.relation, c.bound, verdict, measured, c.verdict, c.measured)
		}
	}
}

func TestTable(t *testing.T) {
	var out strings.Builder
	table := NewTable("Query", ">Nodes")
	table.Row(Code("a | b"), 1_020_003)
	(&Report{Out: &out}).Table(table)
	if want := "| Query | Nodes |\n| --- | --: |\n| `a \\| b` | 1,020,003 |\n\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestMeanTable(t *testing.T) {
	var out strings.Builder
	(&Report{Out: &out}).MeanTable(Mean{"empty", nil}, Mean{"all", []Figure{{"a", 0.5}, {"b", 64}, {"c", 2}}})
	if want := "--- |\n| all | 3 | 4.00× | 0.500× (a) | 64.0× (b) | a |\n\n"; !strings.HasSuffix(out.String(), want) {
		t.Errorf("got %q, want it to end with %q", out.String(), want)
	}
}

func TestChart(t *testing.T) {
	chart := Chart("a < b", []string{"x", "y"}, []ChartRow{{"P", []float64{25, 0.5}}, {"Q", []float64{0, 2}}})
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(chart), &svg); err != nil {
		t.Fatal(err)
	}
	const want = "a < b|x|x|y|y|log scale; shaded: xpathlite is slower|0.1×|0.1×|1×|1×|10×|10×|100×|100×|P|25.0×|0.500×|Q|2.00×"
	if got := strings.Join(svg.Texts, "|"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
