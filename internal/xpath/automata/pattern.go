// Package automata holds the tree automata of Maneth and Nguyen, "XPath Whole
// Query Optimization", and their jumping runs.
//
// They read the first-child/next-sibling form of the tree, in which attributes
// are the first children of their element. A forward path compiles to an
// alternating selecting tree automaton (ASTA) of linear size, which a [Runner]
// evaluates in one pass. Where the path allows, and within a budget, that
// automaton is also determinised and minimised, top-down or bottom-up.
//
// An automaton knows node tests and value checks only by number. Its alphabet
// is the sets of its own tests that one label passes, so the same automaton and
// the same memo tables serve every document.
package automata

// A Move is how a step goes from one node to the next.
type Move uint8

// The moves.
const (
	Self Move = iota
	Child
	Descendant
	DescendantOrSelf
	FollowingSibling
)

// A Step is a forward step of a path.
type Step struct {
	Move     Move
	Test     int
	SelfTest int   // of DescendantOrSelf: the test for the node itself
	Filter   *Cond // nil for none
}

// A Cond is a predicate that does not depend on positions.
type Cond struct {
	Op    CondOp
	Args  []*Cond // of And, Or and Not
	Path  []Step  // of Exists
	Check int     // of Check
}

// CondOp is the form of a Cond.
type CondOp uint8

// The forms. A Check is a test of the node that the automaton leaves to its Host.
const (
	And CondOp = iota
	Or
	Not
	Exists
	Check
)

// MaxWeight is how many states and checks the steps of one automaton may have,
// so that a set of states is one machine word. A longer path runs as several
// automata, one after another.
const MaxWeight = 62

// Weight returns the number of states that a step needs for itself.
func (m Move) Weight() int {
	if m == DescendantOrSelf {
		return 2
	}
	return 1
}
