// Package technique names the ways in which an evaluation saves work at run
// time. None is needed for a right answer, so a test can switch any of them off.
// A [Strategy] is a choice of them that a user can ask for.
package technique

import (
	"iter"
	"math/bits"
	"strings"
)

// A Set has a bit for each technique.
type Set uint32

// The techniques, each with a query that it serves.
const (
	Summary            Set = 1 << iota // /a/b: match steps on the path summary
	FirstMatch                         // boolean(//a[b]): search a little way before joining whole lists
	Hybrid                             // //a//rare: start at the rarest step, and check upward
	BottomUp                           // //a[not(.//rare)]: run a minimal bottom-up automaton
	Deterministic                      // //a//b: run a minimal top-down automaton
	Jumps                              // //a: let the alternating automaton skip to relevant nodes
	MemoTables                         // //a[b]: let it remember its transitions
	UnionAutomaton                     // a | b: run the operands as one automaton
	PredicateAutomata                  // ancestor::a[b/c]: decide a predicate on a set by an automaton
	SingleJump                         // a[count(b) > 1]: take a lone step without an automaton
	FirstChildren                      // a[1]: stop after the children that a position can reach
	AxisWalk                           // following::a[1]: walk an axis from one node, and stop early
	Seeds                              // ancestor::a[rare]: first narrow a set by the rare part of its predicate
	LookUp                             // a[@id = 'x']: find nodes by their value
	ValueBatches                       // a[. > 7]: read the values of many nodes together
	SharedSearch                       // //*[contains(., 'x')]: search the text of nested nodes once
	SubstringIndex                     // a[contains(b, 'rare')]: start from the substring index, if there is one
	JoinShortcuts                      // a[b]: skip a join whose outcome the summary's counts show
	LabelScan                          // //a on many paths: scan for the label in place of merging lists
	NamespaceCount                     // count(namespace::*): count nodes without making them
	DirectWalk                         // a[@b = ../c]: follow a path of children from one node without a plan
	DenseChildren                      // //*/text(): scan for a label, and keep the children of the contexts
	FromParents                        // //text()[parent::rare]: start from the label of an upward step
	PositionsByRank                    // /a/b[2]: find a position in the list of a path without reading the rest
	CountJoins                         // a[count(b) > 3]: count by a join of two lists
	OncePerPath                        // //*[name() = name(..)]: ask about one node of each path
	WordScan                           // a[contains(b, 'x')]: rule candidates out by one scan of the text
	ChecksOnSets                       // //a[contains(., 'x')]: give a test of text all its candidates, in place of an automaton
	ScansByStep                        // //a//b/c: scan for one label after another, in place of an automaton
	PositionsInPassing                 // //*[last()], ancestor::a[last()]: find positions without arranging the candidates
	SmallWalk                          // /a[b = 'x']/c on one small document after another: walk it without an automaton
	end

	// All is every technique.
	All = end - 1
)

var names = [...]string{
	"summary", "first-match", "hybrid", "bottom-up", "deterministic", "jumps", "memo-tables", "union-automaton", "predicate-automata",
	"single-jump", "first-children", "axis-walk", "seeds", "look-up", "value-batches", "shared-search", "substring-index",
	"join-shortcuts", "label-scan",
	"namespace-count", "direct-walk", "dense-children", "from-parents", "positions-by-rank", "count-joins", "once-per-path", "word-scan",
	"checks-on-sets", "scans-by-step", "positions-in-passing", "small-walk",
}

// Each yields the members of s, each as a set of one.
func (s Set) Each() iter.Seq[Set] {
	return func(yield func(Set) bool) {
		for left := s; left != 0 && yield(left&-left); {
			left &= left - 1
		}
	}
}

// String names the members.
func (s Set) String() string {
	var members []string
	for t := range s.Each() {
		members = append(members, names[bits.TrailingZeros32(uint32(t))])
	}
	return strings.Join(members, " ")
}

// A Strategy is the techniques that the planner may use, under a name.
type Strategy struct {
	Name   string
	Allows Set
	// Forces is the one that it must use wherever that can run, whatever the cost.
	Forces Set
}

// unplanned are the techniques that need no estimate and replace no automaton.
const unplanned = All &^ (Summary | FirstMatch | Hybrid | BottomUp | Deterministic | SingleJump | FirstChildren | Seeds | DirectWalk | ChecksOnSets | ScansByStep | SmallWalk)

// Strategies are those that a user can name. The first is the default. The next
// four are the series of runs that the paper measures.
var Strategies = []Strategy{
	{"auto", All, 0},
	{"naive", unplanned &^ (Jumps | MemoTables), 0},
	{"jump", unplanned &^ MemoTables, 0},
	{"memo", unplanned &^ Jumps, 0},
	{"topdown", unplanned | FirstChildren, 0},
	{"hybrid", unplanned&^UnionAutomaton | Hybrid | Seeds, Hybrid},
	{"deterministic", unplanned | Deterministic, Deterministic},
	{"bottomup", unplanned | BottomUp, BottomUp},
	{"summary", unplanned | Summary | Seeds, Summary},
}
