// Package ir is the typed intermediate form of a query, between its syntax tree
// and its closures.
//
// Every expression has a static type, every conversion is a node of its own, and
// every function has all its arguments. Package lower makes the plain form, which
// runs as the recommendation describes it: a predicate at one node after another.
// Package rewrite turns that into forms that run faster; the nodes that only a
// rewrite makes say so.
//
// [Expr] and [Predicate] are closed sets of types. The linter refuses a switch
// over either that leaves one out and has no default.
package ir

import "github.com/xpathlite/xpathlite/internal/xpath/syntax"

// A Query is an expression with what it needs of the bindings.
type Query struct {
	Text string
	Expr Expr
	// Static is that of Expr as it was lowered, so that no rewrite changes the form of a result.
	Static Static
	// Variables has the names of the variables, by [Variable.Index].
	Variables []string
	// Prefixes has the first use of each prefix, also of one in a part of the
	// query that a rewrite has dropped: to leave it unbound is still an error.
	Prefixes []PrefixUse

	// HasSequences says that some part is a sequence, or binds a variable.
	HasSequences bool

	Use Use
	// Columns are the ones that stand in Expr, outside its predicates.
	Columns []*Column
}

// Use is where one evaluation of a query takes place.
type Use uint8

// The uses.
const (
	AtOneNode   Use = iota
	AtManyNodes     // at each of a batch of them
	AtRoots         // at each of a batch of documents' roots
	Uses            // how many there are
)

// A PrefixUse is a prefix and its byte offset in the query.
type PrefixUse struct {
	Prefix string
	At     int
}

// Type is the type of an expression's value.
type Type = syntax.Type

// The types.
const (
	NodeSet = syntax.NodeSetType
	Boolean = syntax.BooleanType
	Number  = syntax.NumberType
	String  = syntax.StringType
	// Sequence is any other value, which [StaticOf] describes. Wherever one is wanted, a value of another type will do.
	Sequence = syntax.SequenceType
)

// An Expr is an expression.
//
//sumtype:decl
type Expr interface {
	Type() Type
	cachedDeps() *depsCache
}

// The leaves.
type (
	// NumberLiteral is a number that is written out.
	NumberLiteral struct {
		depsCache
		Value float64
	}

	// StringLiteral is a string that is written out.
	StringLiteral struct {
		depsCache
		Value string
	}

	// BooleanLiteral is true() or false().
	BooleanLiteral struct {
		depsCache
		Value bool
	}

	// Variable is a variable of the bindings, which keeps its value for a whole evaluation.
	Variable struct {
		depsCache
		Name   string
		Index  int
		Static Static
	}

	// Root is the root node of the document: /.
	Root struct{ depsCache }

	// ContextNode is the context node: a dot.
	ContextNode struct{ depsCache }

	// Position is position().
	Position struct{ depsCache }

	// Size is last().
	Size struct{ depsCache }
)

// The operators and calls. A run of operators is one flat node, so that the
// depth of the tree is bounded by the nesting of the query and not its length.
type (
	// Convert is string(), number() or boolean() of a value of another type. It cannot fail.
	Convert struct {
		depsCache
		To Type
		X  Expr
	}

	// Negate is minus a number.
	Negate struct {
		depsCache
		X Expr
	}

	// Arithmetic is numbers, left to right, with Ops[i] after Operands[i].
	Arithmetic struct {
		depsCache
		Operands []Expr
		Ops      []syntax.Op
	}

	// Logic is the "and" or the "or" of booleans.
	Logic struct {
		depsCache
		Op       syntax.Op
		Operands []Expr
	}

	// Not is not() of a boolean.
	Not struct {
		depsCache
		X Expr
	}

	// Compare compares two numbers or two strings.
	Compare struct {
		depsCache
		Op          syntax.Op
		Left, Right Expr
	}

	// SetCompare holds if some pair of values from its two sides does. One side
	// is a node-set or a sequence, and the other one of those, a number or, by = or !=, a
	// string. Such a sequence has only numbers, or only nodes and strings.
	SetCompare struct {
		depsCache
		Op          syntax.Op
		Left, Right Expr
	}

	// CompareChain is a < b = c and the like. Its first operand is the boolean
	// a < b. Ops[i] compares the truth so far, as 0 or 1, with the number Operands[i+1].
	CompareChain struct {
		depsCache
		Operands []Expr
		Ops      []syntax.Op
	}

	// Call is a call of a function that has a body in package functions.
	Call struct {
		depsCache
		Name   string
		Result Static
		Args   []Expr
		// Reads is what the body reads of the focus, besides its arguments.
		Reads Deps
		// CanFail says that some values of the arguments are an error. IsGuarded says
		// that this depends on the document, so that it must run only where the query says.
		CanFail, IsGuarded bool
		// Source is the call as it was written, for the place of an error.
		Source *syntax.Call
	}
)

// The node-sets.
type (
	// Union is the nodes of any of its operands.
	Union struct {
		depsCache
		Operands []Expr
	}

	// Path takes one or more Steps from the nodes of Start.
	Path struct {
		depsCache
		Start Expr
		Steps []Step
	}

	// Filter is (X)[...], in which positions count in document order.
	Filter struct {
		depsCache
		X          Expr
		Predicates Predicates
	}
)

// The expressions that only rewrites make.
type (
	// Once is a constant X that is computed only when first asked for. If X
	// depends on the context node, it is computed again when that is another.
	Once struct {
		depsCache
		X Expr
	}

	// Column is a downward path from the context node of a [Check], a [Loop] or a batch, which may
	// follow it from all its candidates at once.
	Column struct {
		depsCache
		Steps []Step
		// OnlyFirst says that no node but the first is asked for.
		OnlyFirst bool
	}

	// Subject stands for the [Check.Subject] of the check that it is in.
	Subject struct {
		depsCache
		Of Type
	}

	// Shared is an X that has the same value at all the nodes with the same Anchor.
	Shared struct {
		depsCache
		Anchor Anchor
		X      Expr
	}

	// Sweep is a question about the path From/Axis::a[b]/c, where the axis is preceding,
	// following or one of siblings. It is "Left Op path" or, if Left is nil, the
	// count() or the sum() of the path.
	Sweep struct {
		depsCache
		// From is the context node, or an upward path from it. For a total it has one node at most.
		From Expr
		Axis syntax.Axis
		// Members is the step a[b], from the parent or from the root.
		Members []Step
		// Values is the rest, c. It is downward, and may be empty.
		Values []Step
		Op     syntax.Op
		Left   Expr
		Sums   bool
	}
)

// An Anchor names an ancestor: the one Up steps above or, if Then is not zero, the nearest above that which passes it.
type Anchor struct {
	Up   int
	Then Test
}

// Lowest returns how far above its node the ancestor is at least.
func (a Anchor) Lowest() int {
	if a.Then != (Test{}) {
		return a.Up + 1
	}
	return a.Up
}

// Converted returns e as a string, a number or a boolean.
func Converted(e Expr, to Type) Expr {
	if e.Type() == to {
		return e
	}
	return &Convert{To: to, X: e}
}

// RelativeSteps returns the steps of e if it is a path from the context node.
// The context node itself is such a path, with no steps.
func RelativeSteps(e Expr) (steps []Step, ok bool) {
	if path, isPath := e.(*Path); isPath {
		e, steps = path.Start, path.Steps
	}
	_, ok = e.(*ContextNode)
	return steps, ok
}
