package frame

import (
	"fmt"
	"slices"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// A Layout numbers the node tests, checks and slots of one compiled query. It
// grows while that is compiled, and never afterwards.
type Layout struct {
	Strategy technique.Strategy
	Tests    []*Test
	// AnyNode is the test that every node passes.
	AnyNode *Test
	// TestsNames says that some test has a condition on names, and NameVariables are those that such conditions read.
	TestsNames    bool
	NameVariables []string
	// HasSequences says that the query has a sequence, or binds a variable.
	HasSequences bool

	query         *ir.Query
	readsDocument bool
	testOf        map[ir.Test]*Test
	prefixAt      map[string]int
	checks        []check
	slots         int
	lifetimes     map[*ir.Binding]int
}

// A Test is a node test with its number.
type Test struct {
	ir.Test
	ID int
	// Accepts is the compiled Named, which reads Frame.TestedLabel; or nil.
	Accepts BooleanFunc
	prefix  int // of a prefixed name: its place in the query's Prefixes
}

type check struct {
	holds BooleanFunc
	name  fmt.Stringer
}

// NewLayout starts the layout of a query.
func NewLayout(q *ir.Query, strategy technique.Strategy) *Layout {
	l := &Layout{
		Strategy: strategy, HasSequences: q.HasSequences, query: q, readsDocument: ir.ReadsDocument(q),
		testOf: map[ir.Test]*Test{}, prefixAt: map[string]int{},
	}
	for i, use := range q.Prefixes {
		l.prefixAt[use.Prefix] = i
	}
	l.AnyNode = l.Test(ir.AnyNode)
	return l
}

// BindsAllPrefixes reports whether no prefix of the query is left to the document.
func (l *Layout) BindsAllPrefixes(b *bindings.Bindings) bool {
	return !slices.ContainsFunc(l.query.Prefixes, func(use ir.PrefixUse) bool { return !b.Binds(use.Prefix) })
}

// Test numbers a node test. Equal ones share their number, and so their labels.
func (l *Layout) Test(t ir.Test) *Test {
	test := l.testOf[t]
	if test == nil {
		test = &Test{Test: t, ID: len(l.Tests), prefix: l.prefixAt[t.Qualifier]}
		l.testOf[t], l.Tests = test, append(l.Tests, test)
	}
	return test
}

// AddCheck numbers a predicate that automata are to ask about, a node at a time.
func (l *Layout) AddCheck(name fmt.Stringer, holds BooleanFunc) int {
	l.checks = append(l.checks, check{holds, name})
	return len(l.checks) - 1
}

// TestName returns the text of a node test, for the diagram of an automaton.
func (l *Layout) TestName(test int) string { return l.Tests[test].String() }

// CheckName returns the text of a check.
func (l *Layout) CheckName(check int) string { return l.checks[check].name.String() }

// Failf abandons the evaluation with an error at a byte offset in the query.
func (l *Layout) Failf(at int, format string, args ...any) {
	fault.Fail(syntax.Errorf(l.query.Text, at, format, args...))
}
