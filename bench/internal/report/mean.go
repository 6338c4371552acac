package report

import (
	"cmp"
	"slices"
	"strings"
)

// A Mean sums up the speed-ups of a set of queries, with none left out. It has no target.
type Mean struct {
	Work     string
	SpeedUps []Figure
}

// MeanTable writes those of the means that have figures, and keeps them for the closing section.
func (r *Report) MeanTable(means ...Mean) {
	means = slices.DeleteFunc(slices.Clone(means), func(m Mean) bool { return len(m.SpeedUps) == 0 })
	r.Means = append(r.Means, means...)
	r.Table(meanTable(means))
}

func meanTable(means []Mean) *Table {
	table := NewTable("Speed-up over pugixml", ">Queries", ">Geometric mean", ">Least", ">Most", "Slower than pugixml")
	named := func(f Figure) string { return Times.Of(f.Value) + " (" + f.Name + ")" }
	byValue := func(a, b Figure) int { return cmp.Compare(a.Value, b.Value) }
	for _, m := range means {
		var losses []string
		for _, f := range m.SpeedUps {
			if f.Value < 1 {
				losses = append(losses, f.Name)
			}
		}
		table.Row(m.Work, len(m.SpeedUps), Times.Of(GeometricMean(m.SpeedUps)[0].Value),
			named(slices.MinFunc(m.SpeedUps, byValue)), named(slices.MaxFunc(m.SpeedUps, byValue)), cmp.Or(strings.Join(losses, ", "), "none"))
	}
	return table
}
