package automata

import (
	"fmt"
	"slices"
	"strings"
)

// Names gives the text of the numbers in a pattern.
type Names interface {
	TestName(test int) string
	CheckName(check int) string
}

// A Diagram is an automaton in a form for people, as text or as a graph.
type Diagram struct {
	Title  string
	Lines  []string // the transitions, much as the paper writes them
	States []DiagramState
	Arrows []Arrow
}

// A DiagramState is a state of a Diagram.
type DiagramState struct {
	Name    string
	Selects bool
}

// An Arrow goes from a state to one that a transition mentions.
type Arrow struct {
	From, To int
	Label    string
}

func arrow(selects bool) string {
	if selects {
		return "=>"
	}
	return "->"
}

// Diagram describes the automaton. "=>" is a transition that selects.
func (a *ASTA) Diagram(names Names) Diagram {
	d := Diagram{Title: fmt.Sprintf("alternating automaton, %d states", len(a.states))}
	for q, s := range a.states {
		test := "context"
		if q > 0 {
			test = names.TestName(s.test)
		}
		d.States = append(d.States, DiagramState{fmt.Sprintf("q%d", q), a.selecting.has(q)})
		p := formulaPrinter{a, names, &d, q, test}
		var parts []string
		if s.formula != nil {
			parts = append(parts, p.formula(s.formula, s.next != moves{}))
		}
		if s.next != (moves{}) {
			parts = append(parts, p.moves(s.next, len(parts) > 0))
		}
		if len(parts) == 0 {
			parts = []string{"true"}
		}
		d.Lines = append(d.Lines, fmt.Sprintf("q%d, %s %s %s", q, test, arrow(a.selecting.has(q)), strings.Join(parts, " and ")))

		stay := func(on string, m moves) {
			p.test = on
			d.Lines = append(d.Lines, fmt.Sprintf("q%d, %s -> %s", q, on, p.moves(m, false)))
		}
		switch self := single(q); {
		case a.topmost.has(q):
			stay(test, moves{right: self})
			stay("other", moves{down: self, right: self})
		case s.move == Descendant:
			stay("any", moves{down: self, right: self})
		case s.move != Self:
			stay("any", moves{right: self})
		}
	}
	return d
}

// A formulaPrinter writes the formulas of one transition, and draws their arrows.
type formulaPrinter struct {
	*ASTA
	names   Names
	diagram *Diagram
	from    int
	test    string
}

func join(parts []string, word string, nested bool) string {
	if text := strings.Join(parts, word); !nested || len(parts) == 1 {
		return text
	}
	return "(" + strings.Join(parts, word) + ")"
}

func (p *formulaPrinter) formula(f *formula, nested bool) string {
	switch {
	case f == nil:
		return "true"
	case f.op == Check:
		return "[" + p.names.CheckName(p.checks[f.check]) + "]"
	case f.op == Exists:
		return p.moves(f.moves, nested)
	case f.op == Not:
		return "not " + p.formula(f.args[0], true)
	}
	var parts []string
	for _, arg := range f.args {
		parts = append(parts, p.formula(arg, true))
	}
	if f.op == Or {
		return join(parts, " or ", nested)
	}
	return join(parts, " and ", nested)
}

func (p *formulaPrinter) moves(m moves, nested bool) string {
	var parts []string
	for i, states := range []stateSet{m.here, m.down, m.right} {
		move := [...]string{"here", "↓1", "↓2"}[i]
		for q := range states.all() {
			parts = append(parts, fmt.Sprintf("%s q%d", move, q))
			p.diagram.Arrows = append(p.diagram.Arrows, Arrow{p.from, q, p.test + " " + move})
		}
	}
	return join(parts, " or ", nested)
}

// letterNames names a set of letters by the node tests that each passes.
func (al *alphabet) letterNames(a *ASTA, names Names, letters uint64) string {
	if letters == 1<<len(al.letters)-1 {
		return "any"
	}
	var all []string
	for l, class := range al.letters {
		if letters>>l&1 == 0 {
			continue
		}
		var tests []string
		for q := range (class &^ isAttribute).all() {
			tests = append(tests, names.TestName(a.states[q].test))
		}
		slices.Sort(tests)
		tests = slices.Compact(tests)
		switch {
		case len(tests) > 0:
			all = append(all, strings.Join(tests, "&"))
		case class != 0:
			all = append(all, "other attribute")
		default:
			all = append(all, "other")
		}
	}
	return strings.Join(all, ", ")
}

// groupLetters returns the distinct rules in a row, and the letters that have each.
func groupLetters[R comparable](row []R) (rules []R, letters []uint64) {
	var seen numbering[R]
	for l, rule := range row {
		i := seen.number(rule)
		if int(i) == len(letters) {
			letters = append(letters, 0)
		}
		letters[i] |= 1 << l
	}
	return seen.keys, letters
}

func (k stateKind) note() string {
	return [...]string{changing: "", universal: " (universal)", sink: " (sink)"}[k]
}

// Diagram describes the prepared automaton.
func (r *TopDown) Diagram(names Names) Diagram {
	d := Diagram{Title: fmt.Sprintf("minimal top-down automaton, %d states", r.sta.size())}
	for q := range int32(r.sta.size()) {
		state := DiagramState{Name: fmt.Sprintf("s%d%s", q, r.sta.kind(q).note())}
		rules, letters := groupLetters(r.sta.row(q))
		for i, rule := range rules {
			on := r.letterNames(r.asta, names, letters[i])
			state.Selects = state.Selects || rule.selects
			d.Lines = append(d.Lines, fmt.Sprintf("%s, {%s} %s (s%d, s%d)", state.Name, on, arrow(rule.selects), rule.left, rule.right))
			d.Arrows = append(d.Arrows, Arrow{int(q), int(rule.left), on + " ↓1"}, Arrow{int(q), int(rule.right), on + " ↓2"})
		}
		d.States = append(d.States, state)
	}
	return d
}

// Diagram describes the prepared automaton.
func (r *BottomUp) Diagram(names Names) Diagram {
	d := Diagram{Title: fmt.Sprintf("minimal bottom-up automaton, %d states", r.sta.size())}
	for left := range int32(r.sta.size()) {
		d.States = append(d.States, DiagramState{fmt.Sprintf("s%d%s", left, r.sta.kind(left).note()), r.sta.selects[left] != 0})
		for right := range int32(r.sta.size()) {
			rules, letters := groupLetters(r.sta.row(left, right))
			for i, q := range rules {
				on := r.letterNames(r.asta, names, letters[i])
				d.Lines = append(d.Lines, fmt.Sprintf("(s%d, s%d), {%s} %s s%d", left, right, on, arrow(r.sta.selects[q]&letters[i] != 0), q))
				d.Arrows = append(d.Arrows, Arrow{int(left), int(q), fmt.Sprintf("%s, s%d beside", on, right)})
			}
		}
	}
	return d
}

// Text writes diagrams one after another.
func Text(diagrams []Diagram) string {
	var b strings.Builder
	for _, d := range diagrams {
		fmt.Fprintf(&b, "%s:\n  %s\n", d.Title, strings.Join(d.Lines, "\n  "))
	}
	return b.String()
}

// Graphviz writes diagrams as one graph in the DOT language. A state that can select has a double ring.
func Graphviz(diagrams []Diagram) string {
	quote := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace
	var b strings.Builder
	b.WriteString("digraph automata {\n  rankdir=LR;\n")
	for i, d := range diagrams {
		fmt.Fprintf(&b, "  subgraph cluster_%d {\n    label=\"%s\";\n", i, quote(d.Title))
		for q, s := range d.States {
			shape := "circle"
			if s.Selects {
				shape = "doublecircle"
			}
			fmt.Fprintf(&b, "    a%d_%d [label=\"%s\", shape=%s];\n", i, q, quote(strings.Replace(s.Name, " ", "\n", 1)), shape)
		}
		var ends numbering[[2]int]
		var labels [][]string
		for _, a := range d.Arrows {
			k := int(ends.number([2]int{a.From, a.To}))
			if k == len(labels) {
				labels = append(labels, nil)
			}
			labels[k] = append(labels[k], a.Label)
		}
		for k, e := range ends.keys {
			fmt.Fprintf(&b, "    a%d_%d -> a%d_%d [label=\"%s\"];\n", i, e[0], i, e[1], quote(strings.Join(labels[k], "\n")))
		}
		b.WriteString("  }\n")
	}
	return b.String() + "}\n"
}
