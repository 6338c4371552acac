package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/xpathlite/xpathlite/astaeval/internal/automata"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
)

// An Explanation tells how a query ran.
type Explanation struct {
	Strategy, Reason               string
	Selected, Visited, MemoEntries int
	Plan, Hints                    []string
	Automaton, Graphviz            string
}

// Explain runs the query on a new machine, whose memo tables are empty.
func (p *Program) Explain(ctx context.Context, in Input) (*Explanation, error) {
	pl, err := p.planFor(ctx, in.Bindings)
	if err != nil {
		return nil, err
	}
	m := newMachine(pl)
	r := &report{Explanation: Explanation{Plan: []string{}}, seen: map[runKey]bool{}}
	m.report = r
	err = m.run(ctx, in, func(m *machine, f focus) {
		if pl.nodes != nil {
			r.Selected = len(pl.nodes(m, f, unlimited))
		} else {
			pl.text(m, f)
		}
		r.Visited, r.MemoEntries, r.Hints = m.Visited, m.MemoEntries, m.hints(r.Selected == 0)
	})
	if err != nil {
		return nil, err
	}
	if r.Strategy == "" {
		r.Strategy, r.Reason = "none", "the query has no forward step"
	}
	r.Automaton, r.Graphviz = automata.Text(r.diagrams), automata.Graphviz(r.diagrams)
	return &r.Explanation, nil
}

// A report gathers an explanation during an evaluation. Its methods do nothing
// on a nil report, which is what a machine has otherwise.
type report struct {
	Explanation
	depth    int // of predicates
	topLevel bool
	seen     map[runKey]bool
	diagrams []automata.Diagram
}

type runKey struct {
	first    *step
	strategy strategy
}

// An explanation is for reading, so it stops somewhere.
const (
	maxPlanLines = 50
	maxTextBytes = 400
)

func (r *report) enter() {
	if r != nil {
		r.depth++
	}
}

func (r *report) leave() {
	if r != nil {
		r.depth--
	}
}

func (r *report) selected() int {
	if r == nil {
		return 0
	}
	return r.Selected
}

func (r *report) setSelected(count int) {
	if r != nil && r.depth == 0 {
		r.Selected = count
	}
}

// isNew reports whether a run is one to write down.
func (r *report) isNew(first *step, s strategy) bool {
	key := runKey{first, s}
	if r.seen[key] || len(r.Plan) >= maxPlanLines {
		return false
	}
	r.seen[key] = true
	return true
}

func (r *report) addLine(how, what string) {
	r.Plan = append(r.Plan, strings.Repeat("  ", min(r.depth, 1))+how+": "+shortened(what))
}

func (r *report) addRun(paths [][]*step, s strategy, why string, diagram automata.Diagram) {
	if r.Strategy == "" || r.depth == 0 && !r.topLevel {
		r.Strategy, r.Reason, r.topLevel = strategyNames[s], why, r.depth == 0
	}
	r.addLine(strategyNames[s], strings.Join(mapped(paths, pathText), " | "))
	if diagram.Title != "" {
		r.diagrams = append(r.diagrams, diagram)
	}
}

func (r *report) ranPiece(m *machine, p *piece, s strategy, why string) {
	if r != nil {
		r.addPiece(m, p, s, why)
	}
}

func (r *report) addPiece(m *machine, p *piece, s strategy, why string) {
	var first *step
	if i := slices.IndexFunc(p.paths, func(path []*step) bool { return len(path) > 0 }); i >= 0 {
		first = p.paths[i][0]
	}
	switch {
	case !r.isNew(first, s):
	case s == deterministic:
		r.addRun(p.paths, s, why, p.topDown.Diagram(m.plan))
	case s == bottomUp:
		r.addRun(p.paths, s, why, p.bottomUp.Diagram(m.plan))
	default:
		r.addRun(p.paths, s, why, p.asta.Diagram(m.plan))
	}
}

// ranSteps writes down a run that is not an automaton's own, with the automaton that it stands in for.
func (r *report) ranSteps(m *machine, steps []*step, s strategy, why string) {
	if r != nil && r.isNew(steps[0], s) {
		var diagram automata.Diagram
		if steps[0].forward {
			diagram = m.pieceAt(steps).asta.Diagram(m.plan)
		}
		r.addRun([][]*step{steps}, s, why, diagram)
	}
}

func (r *report) ranStep(s *step) {
	if r != nil && r.isNew(s, auto) {
		r.addLine("on whole sets", pathText([]*step{s}))
	}
}

func shortened(text string) string {
	if len(text) <= maxTextBytes {
		return text
	}
	return strings.ToValidUTF8(text[:maxTextBytes], "") + "..."
}

// TestName returns the text of a node test.
func (pl *plan) TestName(test int) string { return pl.tests[test].String() }

// CheckName returns the text of a check.
func (pl *plan) CheckName(check int) string { return pl.checks[check].String() }

func (t *nodeTest) String() string {
	if t.kinds == attributes {
		return "@" + t.NodeTest.String()
	}
	return t.NodeTest.String()
}

func (ck *check) String() string {
	return strings.ReplaceAll(shortened(syntax.Format(ck.expr)), "self::node()", ".")
}

func pathText(steps []*step) string {
	var b strings.Builder
	for i, s := range steps {
		if b.Len() > maxTextBytes {
			break
		}
		if s.axis != syntax.Self || s.test.kinds != anyKind || i == 0 {
			if i > 0 {
				b.WriteByte('/')
			}
			if s.axis != syntax.Child {
				fmt.Fprintf(&b, "%s::", s.axis)
			}
			b.WriteString(s.test.String())
		}
		if s.filter != nil {
			fmt.Fprintf(&b, "[%s]", s.filter)
		}
		for _, p := range s.picks {
			fmt.Fprintf(&b, "[%s]", syntax.Format(p.expr))
		}
	}
	return b.String()
}

func (k *cond) String() string {
	switch k.op {
	case automata.Check:
		return k.check.String()
	case automata.Exists:
		return shortened(pathText(k.path))
	case automata.Not:
		return "not(" + k.args[0].String() + ")"
	case automata.And:
		return shortened(strings.Join(mapped(k.args, (*cond).String), " and "))
	}
	return "(" + shortened(strings.Join(mapped(k.args, (*cond).String), " or ")) + ")"
}
