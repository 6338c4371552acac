package automata

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// In these tests node test i is the name names[i], and the last is *.
var names = []string{"a", "b", "c", "d", "*"}

type host struct{ doc *index.Doc }

func (h host) Labels(test int) (labels []index.Label) {
	for l := range index.Label(h.doc.Labels()) {
		if h.doc.LabelKind(l) == index.Element && (names[test] == "*" || string(h.doc.LabelName(l)) == names[test]) {
			labels = append(labels, l)
		}
	}
	return labels
}
func (host) Check(_, n int) bool        { return n%2 == 0 }
func (host) Poll()                      {}
func (host) TestName(test int) string   { return names[test] }
func (host) CheckName(check int) string { return fmt.Sprint("check ", check) }

// A tree is a document with its first-child/next-sibling form. A missing node is -1.
type tree struct {
	env         *Env
	left, right []int
}

func parse(t *testing.T, xml string) tree {
	t.Helper()
	blob, err := xmlindex.Build(strings.NewReader(xml))
	if err != nil {
		t.Fatal(err)
	}
	d := new(index.Doc)
	if err := d.Reset(blob); err != nil {
		t.Fatal(err)
	}
	tr := tree{env: &Env{Host: host{d}, Doc: d, Epoch: 1}}
	for n := range d.Len() {
		left, right := -1, -1
		if d.Tree().End(n) > n+1 {
			left = n + 1
		}
		if next := d.Tree().End(n); next < d.Len() && d.Tree().Parent(next) == d.Tree().Parent(n) {
			right = next
		}
		tr.left, tr.right = append(tr.left, left), append(tr.right, right)
	}
	return tr
}

func randomTree(t *testing.T, r *rand.Rand) tree {
	var b strings.Builder
	var element func(budget int)
	others := r.IntN(12)
	element = func(budget int) {
		name := "x"
		if i := r.IntN(4 + others); i < 4 {
			name = names[i]
		}
		b.WriteString("<" + name + []string{"", "", ` k="v"`}[r.IntN(3)] + ">")
		for budget--; budget > 0; {
			share := 1 + r.IntN(1+r.IntN(budget))
			element(share)
			budget -= share
			b.WriteString([]string{"", "", "text"}[r.IntN(3)])
		}
		b.WriteString("</" + name + ">")
	}
	element(1 + r.IntN(300))
	return parse(t, b.String())
}

func randomPath(r *rand.Rand, filters int) []Step {
	path := make([]Step, 1+r.IntN(3-min(filters, 1)))
	for i := range path {
		test := r.IntN(len(names))
		path[i] = Step{Move: []Move{Child, Child, Descendant, Descendant, FollowingSibling, Self, DescendantOrSelf}[r.IntN(7)], Test: test, SelfTest: test}
		if filters > 0 && r.IntN(4) == 0 {
			path[i].Filter = randomCond(r, filters-1)
		}
	}
	return path
}

func randomCond(r *rand.Rand, depth int) *Cond {
	switch op := CondOp(r.IntN(6)); {
	case depth == 0 || op > Not:
		return &Cond{Op: Exists, Path: randomPath(r, depth)}
	case op == Not:
		return &Cond{Op: Not, Args: []*Cond{randomCond(r, depth-1)}}
	default:
		return &Cond{Op: op, Args: []*Cond{randomCond(r, depth-1), randomCond(r, depth-1)}}
	}
}

func numbers(nodes []index.Node) (pre []int) {
	for _, n := range nodes {
		pre = append(pre, n.Pre())
	}
	return pre
}

// byAlternation is what the automaton selects when it is run with nothing switched on.
func byAlternation(a *ASTA, tr tree) []int {
	nodes, _ := NewRunner(a, Options{}, tr.env).Run(nil, []index.Node{0}, 1<<30, 1<<30)
	return numbers(nodes)
}

// run is the full run of a top-down automaton, over every node.
func (t *topDownSTA) run(tr tree, letter func(n int) int) (states []int32, selected []int, accepts bool) {
	states, accepts = make([]int32, len(tr.left)), true
	for n := range states {
		rule := t.row(states[n])[letter(n)]
		if rule.selects {
			selected = append(selected, n)
		}
		for child, q := range map[*int]int32{&tr.left[n]: rule.left, &tr.right[n]: rule.right} {
			if *child >= 0 {
				states[*child] = q
			} else {
				accepts = accepts && t.bottom[q]
			}
		}
	}
	if !accepts {
		selected = nil
	}
	return states, selected, accepts
}

// run is the full run of a bottom-up automaton. The state of a missing node is at place 0, that of node n at n+1.
func (t *bottomUpSTA) run(tr tree, letter func(n int) int) (states []int32, selected []int, accepts bool) {
	states = make([]int32, len(tr.left)+1)
	for n := len(tr.left) - 1; n >= 0; n-- {
		states[n+1] = t.row(states[tr.left[n]+1], states[tr.right[n]+1])[letter(n)]
		if t.selects[states[n+1]]>>letter(n)&1 == 1 {
			selected = append(selected, n)
		}
	}
	slices.Reverse(selected)
	return states, selected, t.top[states[1]]
}

// Theorem 3.1.
func TestTopDownJumpVisitsExactlyTheRelevantNodes(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	for range 1500 {
		tr := randomTree(t, r)
		paths := [][]Step{append([]Step{{Move: Descendant, Test: r.IntN(5)}}[:r.IntN(2)], randomPath(r, 0)...), randomPath(r, 0)}
		a := Compile(paths[:1+r.IntN(2)]...)
		run := NewTopDown(a, tr.env)
		if !run.Prepare() {
			t.Fatalf("%sis over the budget", Text([]Diagram{a.Diagram(host{})}))
		}
		var visited, relevant []int
		run.onVisit = func(n int) { visited = append(visited, n) }
		got := numbers(run.Run(nil, 0, 1<<30))

		sta, letter := run.sta, func(n int) int { return run.letter(tr.env.Doc.Tree().Label(n)) }
		states, selected, _ := sta.run(tr, letter)
		for n, q := range states {
			rule := sta.row(q)[letter(n)]
			loops := rule.left == q && rule.right == q ||
				rule.left == q && sta.kind(rule.right) == universal ||
				rule.right == q && sta.kind(rule.left) == universal
			if n == 0 || rule.selects || !loops {
				relevant = append(relevant, n)
			}
		}
		text := Text([]Diagram{run.Diagram(host{})})
		if want := byAlternation(a, tr); !slices.Equal(got, want) || !slices.Equal(selected, want) {
			t.Fatalf("%sselects %v, and %v in full; want %v", text, got, selected, want)
		}
		if !slices.Equal(visited, relevant) {
			t.Fatalf("%svisits %v, but the relevant nodes are %v", text, visited, relevant)
		}
		checkTopDownIsMinimal(t, sta)
	}
}

// Theorem 3.2, in the form in which it holds.
func TestBottomUpJumpVisitsTheRelevantNodesAndFewOthers(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 2))
	ran, minimal := 0, 0
	for range 1500 {
		tr := randomTree(t, r)
		a := Compile([]Step{{Move: Descendant, Test: r.IntN(5), Filter: randomCond(r, r.IntN(3))}})
		run := NewBottomUp(a, tr.env)
		if !run.Prepare() {
			continue
		}
		ran++
		visited := map[int]int{}
		run.onVisit = func(n int) { visited[n]++ }
		got := numbers(run.Run(nil, 0))

		sta, letter := run.sta, func(n int) int { return run.letter(tr.env.Doc.Tree().Label(n)) }
		states, selected, _ := sta.run(tr, letter)
		text := Text([]Diagram{a.Diagram(host{})})
		if want := byAlternation(a, tr); !slices.Equal(got, want) || !slices.Equal(selected, want) {
			t.Fatalf("%sselects %v, and %v in full; want %v", text, got, selected, want)
		}
		seeds, others := 0, 0
		for n := 1; n < len(tr.left); n++ {
			q, left, right := states[n+1], states[tr.left[n]+1], states[tr.right[n]+1]
			loops := q == left && (right == q || right == 0) || q == right && left == 0
			relevant := !loops || slices.Contains(selected, n)
			isSeed, isJoin := sta.row(0, 0)[letter(n)] != 0, left != 0 && right != 0
			if isSeed {
				seeds++
			}
			if !relevant {
				others += visited[n]
			}
			if want := relevant || isSeed || isJoin; visited[n] > 1 || (visited[n] == 1) != want {
				t.Fatalf("%snode %d is visited %d times; relevant %v, seed %v, common ancestor %v", text, n, visited[n], relevant, isSeed, isJoin)
			}
		}
		if others > 0 && others >= 2*seeds {
			t.Fatalf("%svisits %d nodes that are not relevant, from %d seeds", text, others, seeds)
		}
		if sta.size() <= 12 {
			checkBottomUpIsMinimal(t, sta)
			minimal++
		}
	}
	if ran < 1450 || minimal < 1300 {
		t.Errorf("of 1500 automata only %d were within the budget, and %d small enough to check for minimality", ran, minimal)
	}
}

// checkDistinct fills the table of distinguishable pairs, which is not how minimise works.
func checkDistinct(t *testing.T, states int, differ func(p, q int32, known func(p, q int32) bool) bool) {
	t.Helper()
	apart := map[[2]int32]bool{}
	known := func(p, q int32) bool { return apart[[2]int32{min(p, q), max(p, q)}] }
	for before := -1; before < len(apart); {
		before = len(apart)
		for q := range int32(states) {
			for p := range q {
				if !known(p, q) && differ(p, q, known) {
					apart[[2]int32{p, q}] = true
				}
			}
		}
	}
	if len(apart) != states*(states-1)/2 {
		t.Fatalf("two of %d states are equivalent", states)
	}
}

func checkTopDownIsMinimal(t *testing.T, sta *topDownSTA) {
	t.Helper()
	checkDistinct(t, sta.size(), func(p, q int32, apart func(p, q int32) bool) bool {
		return sta.bottom[p] != sta.bottom[q] || !slices.EqualFunc(sta.row(p), sta.row(q), func(x, y topDownRule) bool {
			return x.selects == y.selects && !apart(x.left, y.left) && !apart(x.right, y.right)
		})
	})
}

func checkBottomUpIsMinimal(t *testing.T, sta *bottomUpSTA) {
	t.Helper()
	checkDistinct(t, sta.size(), func(p, q int32, apart func(p, q int32) bool) bool {
		together := func(x, y int32) bool { return !apart(x, y) }
		for other := range int32(sta.size()) {
			if !slices.EqualFunc(sta.row(p, other), sta.row(q, other), together) || !slices.EqualFunc(sta.row(other, p), sta.row(other, q), together) {
				return true
			}
		}
		return sta.top[p] != sta.top[q] || sta.selects[p] != sta.selects[q]
	})
}

// The automata here are any at all, with sinks and with loops that no query gives.
func TestMinimisingKeepsTheSelectedNodes(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	var trees []tree
	for _, xml := range []string{"<a/>", "<b/>", "<a><b/></a>", "<b><a/><a/></b>", "<a><a><b/></a><b/></a>"} {
		trees = append(trees, parse(t, xml), randomTree(t, r))
	}
	shrunk, kinds := 0, map[stateKind]bool{}
	for range 1500 {
		const letters = 2
		size := 1 + r.IntN(4)
		down, up := &topDownSTA{letters: letters}, &bottomUpSTA{letters: letters}
		for q := range size {
			down.bottom, up.top = append(down.bottom, r.IntN(4) > 0), append(up.top, r.IntN(4) > 0)
			up.selects = append(up.selects, uint64(r.IntN(4)&r.IntN(4)))
			for range letters {
				target := func() int32 { return int32([]int{q, r.IntN(size)}[r.IntN(2)]) }
				down.rules = append(down.rules, topDownRule{target(), target(), r.IntN(4) == 0})
				for range size {
					up.rules = append(up.rules, target())
				}
			}
		}
		minDown, minUp := down.minimise(), up.minimise()
		checkTopDownIsMinimal(t, minDown)
		checkBottomUpIsMinimal(t, minUp)
		if minDown.size() < size && minUp.size() < size {
			shrunk++
		}
		count := map[stateKind]int{}
		for q := range int32(minDown.size()) {
			count[minDown.kind(q)]++
			kinds[minDown.kind(q)] = true
		}
		if count[universal] > 1 || count[sink] > 1 {
			t.Fatalf("a minimal automaton has %d universal states and %d sinks", count[universal], count[sink])
		}
		for _, tr := range trees {
			letter := func(n int) int { return int(tr.env.Doc.Tree().Label(n)) % letters }
			_, want, accepts := down.run(tr, letter)
			if _, got, ok := minDown.run(tr, letter); ok != accepts || !slices.Equal(got, want) {
				t.Fatalf("top-down %+v selects %v, and %v when minimised", down, want, got)
			}
			_, want, accepts = up.run(tr, letter)
			if _, got, ok := minUp.run(tr, letter); ok != accepts || !slices.Equal(got, want) {
				t.Fatalf("bottom-up %+v selects %v, and %v when minimised", up, want, got)
			}
			checkJumpingRun(t, minDown, tr)
		}
	}
	if shrunk < 20 || len(kinds) < 3 {
		t.Errorf("only %d automata shrank, and only %d kinds of state came up", shrunk, len(kinds))
	}
}

// checkJumpingRun runs any automaton of two letters, b and the rest, that accepts every tree.
func checkJumpingRun(t *testing.T, sta *topDownSTA, tr tree) {
	t.Helper()
	run := NewTopDown(Compile([]Step{{Move: Child, Test: 1}}), tr.env)
	if run.Prepare(); slices.Contains(sta.bottom, false) || len(run.letters) != sta.letters {
		return
	}
	run.sta, run.states = sta, sta.analyse()
	_, want, _ := sta.run(tr, func(n int) int { return run.letter(tr.env.Doc.Tree().Label(n)) })
	if got := numbers(run.Run(nil, 0, 1<<30)); !slices.Equal(got, want) {
		t.Fatalf("%+v selects %v with jumps, want %v", sta, got, want)
	}
}

func TestDiagrams(t *testing.T) {
	const a, b, c = 0, 1, 2
	tr := parse(t, "<a><b><c/></b></a>")
	has := func(move Move, test int) *Cond { return &Cond{Op: Exists, Path: []Step{{Move: move, Test: test}}} }
	topDown := NewTopDown(Compile([]Step{{Move: Descendant, Test: a}, {Move: Descendant, Test: b}}), tr.env)
	bottomUp := NewBottomUp(Compile([]Step{{Move: Descendant, Test: a, Filter: has(Descendant, b)}}), tr.env)
	if !topDown.Prepare() || !bottomUp.Prepare() {
		t.Fatal("over the budget")
	}
	diagrams := []Diagram{
		Compile([]Step{{Move: Descendant, Test: a}, {Move: Descendant, Test: b, Filter: has(Child, c)}}).Diagram(host{}),
		topDown.Diagram(host{}),
	}
	const want = `alternating automaton, 4 states:
  q0, context -> ↓1 q1
  q1, a -> ↓1 q2
  q1, a -> ↓2 q1
  q1, other -> ↓1 q1 or ↓2 q1
  q2, b => ↓1 q3
  q2, any -> ↓1 q2 or ↓2 q2
  q3, c -> true
  q3, any -> ↓2 q3
minimal top-down automaton, 4 states:
  s0, {any} -> (s1, s2)
  s1, {other, b} -> (s1, s1)
  s1, {a} -> (s3, s1)
  s2 (universal), {any} -> (s2, s2)
  s3, {other, a} -> (s3, s3)
  s3, {b} => (s3, s3)
`
	if got := Text(diagrams); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	// The two automata that the paper prints for //a[.//b] have two states, and are wrong.
	if got := bottomUp.Diagram(host{}).Title; got != "minimal bottom-up automaton, 3 states" {
		t.Error(got)
	}
	if got := Graphviz(diagrams); !strings.Contains(got, `a0_2 [label="q2", shape=doublecircle]`) || !strings.Contains(got, `a1_1 -> a1_3 [label="a ↓1"]`) {
		t.Error(got)
	}
}
