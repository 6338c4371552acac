// Package explain gathers an account of one evaluation: which strategies ran, on
// which steps, and with which automata.
package explain

import (
	"strings"

	"github.com/xpathlite/xpathlite/internal/xpath/automata"
)

// A Report is written during an evaluation. Only one that is being explained has
// a report; the methods that run in every evaluation do nothing on nil.
type Report struct {
	// Strategy ran the first path outside a predicate or, failing that, inside one.
	Strategy, Reason string
	Plan             []string
	// Diagrams has the automata that ran.
	Diagrams []automata.Diagram

	selected  int
	depth     int  // of predicates
	outermost bool // Strategy is that of a path outside all predicates
	seen      map[run]bool
}

type run struct {
	place any
	how   string
}

// An explanation is for reading, so it stops somewhere.
const (
	maxPlanLines = 50
	// MaxText is the length at which the text of a path is cut off.
	MaxText = 400
)

// Enter notes the start of a predicate, or of anything else whose nodes are not the result.
func (r *Report) Enter() {
	if r != nil {
		r.depth++
	}
}

// Leave notes its end.
func (r *Report) Leave() {
	if r != nil {
		r.depth--
	}
}

// Selected returns how many nodes the outermost paths have selected so far.
func (r *Report) Selected() int {
	if r == nil {
		return 0
	}
	return r.selected
}

// SetSelected sets that number, unless a predicate is running.
func (r *Report) SetSelected(count int) {
	if r != nil && r.depth == 0 {
		r.selected = count
	}
}

// IsNew reports whether to write down that some place in the query ran in some
// way. It says so once for each, however often they run.
func (r *Report) IsNew(place any, how string) bool {
	if r.seen[run{place, how}] || len(r.Plan) >= maxPlanLines {
		return false
	}
	if r.seen == nil {
		r.seen = map[run]bool{}
	}
	r.seen[run{place, how}] = true
	return true
}

// AddLine writes down how some steps ran.
func (r *Report) AddLine(how, steps string) {
	r.Plan = append(r.Plan, strings.Repeat("  ", min(r.depth, 1))+how+": "+Shortened(steps))
}

// AddRun is AddLine for a strategy, with the reason for which it was chosen.
func (r *Report) AddRun(strategy, reason, steps string) {
	if r.Strategy == "" || r.depth == 0 && !r.outermost {
		r.Strategy, r.Reason, r.outermost = strategy, reason, r.depth == 0
	}
	r.AddLine(strategy, steps)
}

// Shortened cuts text off after MaxText bytes.
func Shortened(text string) string {
	if len(text) <= MaxText {
		return text
	}
	return strings.ToValidUTF8(text[:MaxText], "") + "..."
}
