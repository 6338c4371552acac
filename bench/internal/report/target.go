package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
)

// A Unit follows a figure.
type Unit string

// The units of targets.
const (
	Times        Unit = "×"
	Percent      Unit = "%"
	Microseconds Unit = " µs"
	Nodes        Unit = " nodes"
	Bits         Unit = " bits"
)

// Of prints x in the unit.
func (u Unit) Of(x float64) string {
	if u == Nodes || x >= 1000 {
		return Count(int(math.Round(x))) + string(u)
	}
	return measure.Digits(x) + string(u)
}

// A Relation is how a figure must compare with its bound.
type Relation string

// The relations.
const (
	AtLeast Relation = "at least"
	AtMost  Relation = "at most"
	Under   Relation = "under"
)

// A Figure is a measurement and, if it is one of several, its name.
type Figure struct {
	Name  string
	Value float64
}

// GeometricMean returns the mean of the figures, or nothing if there are none.
func GeometricMean(figures []Figure) []Figure {
	if len(figures) == 0 {
		return nil
	}
	var sum float64
	for _, f := range figures {
		sum += math.Log(f.Value)
	}
	return []Figure{{Value: math.Exp(sum / float64(len(figures)))}}
}

// A Target is a bound that each of some figures must keep.
type Target struct {
	Work     string
	Relation Relation
	Bound    float64
	Unit     Unit
	Figures  []Figure
}

// Hold adds a target. Without figures it counts as not measured.
func (r *Report) Hold(work string, relation Relation, bound float64, unit Unit, figures ...Figure) {
	r.Targets = append(r.Targets, Target{work, relation, bound, unit, figures})
}

// Fail notes work that broke off, so that the closing table shows that targets are absent.
func (r *Report) Fail(work string) { r.failed = append(r.failed, work) }

func (t Target) keeps(f Figure) bool {
	switch t.Relation {
	case AtLeast:
		return f.Value >= t.Bound
	case AtMost:
		return f.Value <= t.Bound
	default:
		return f.Value < t.Bound
	}
}

// show prints a figure, with more digits if it would look like the bound.
func (t Target) show(x float64) string {
	if text := t.Unit.Of(x); x == t.Bound || text != t.Unit.Of(t.Bound) {
		return text
	}
	return strconv.FormatFloat(x, 'g', 6, 64) + string(t.Unit)
}

// The verdicts on a target.
const (
	met        = "met"
	missed     = "**missed**"
	unmeasured = "not measured"
)

// judge returns the verdict, and every figure that misses or else the worst one.
func (t Target) judge() (verdict, measured string) {
	if len(t.Figures) == 0 {
		return unmeasured, ""
	}
	figures := slices.SortedStableFunc(slices.Values(t.Figures), func(a, b Figure) int { return cmp.Compare(a.Value, b.Value) })
	if t.Relation != AtLeast {
		slices.Reverse(figures)
	}
	verdict, shown := met, figures[:1]
	if misses := slices.DeleteFunc(slices.Clone(figures), t.keeps); len(misses) > 0 {
		verdict, shown = missed, misses
	}
	for i, f := range shown {
		if i > 0 {
			measured += ", "
		}
		measured += t.show(f.Value)
		if f.Name != "" {
			measured += " (" + f.Name + ")"
		}
	}
	return verdict, measured
}

// Verdicts writes the closing table.
func (r *Report) Verdicts() {
	table := NewTable("Work", "Target", "Measured", "Verdict")
	tally := map[string]int{}
	for _, t := range r.Targets {
		verdict, measured := t.judge()
		tally[verdict]++
		table.Row(t.Work, fmt.Sprint(t.Relation, " ", strconv.FormatFloat(t.Bound, 'f', -1, 64), t.Unit), measured, verdict)
	}
	r.Heading("Targets")
	r.Text("%d met, %d missed, %d not measured. A target on several figures shows the worst, or all that miss.",
		tally[met], tally[missed], tally[unmeasured])
	if len(r.failed) > 0 {
		r.Text("**Failed, with targets absent from this table:** %s.", strings.Join(r.failed, "; "))
	}
	r.Table(table)
	if len(r.Means) > 0 {
		r.Text("The targets on Q02-Q09 and Q11-Q15 leave out two of the paper's queries, and those on the wide queries take in the look-ups. " +
			"These means, which have no target, do neither.")
		r.Table(meanTable(r.Means))
	}
}
