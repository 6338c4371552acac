package ir

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A Step is a step of a path.
//
// Its axis is a relation of the stored tree, in which attributes are children;
// the kinds of its test keep them apart. So @a is a child step that accepts
// only attributes, and no step has the attribute axis.
type Step struct {
	Axis       syntax.Axis
	Test       Test
	Predicates Predicates
	// AmongSiblings says that positions count among the nodes with the same
	// parent, as they do on the child axis. //a[1] keeps that as a descendant step.
	AmongSiblings bool
}

// IsBare reports whether s is axis::node() without predicates.
func (s *Step) IsBare(axis syntax.Axis) bool {
	return s.Axis == axis && s.Test.Kind == syntax.AnyNode && s.Predicates.Empty()
}

// Reaches returns the kinds of node that s may give.
func (s *Step) Reaches() Kinds {
	if s.Axis == syntax.DescendantOrSelf { // the context node may be of a kind that no descendant is
		return NewTest(s.Test.NodeTest, AnyKind).Kinds
	}
	return s.Test.Kinds
}

// Kinds is a set of kinds of node, with a bit for each index.Kind.
type Kinds uint8

// The sets that axes give.
const (
	Elements   Kinds = 1 << index.Element
	Attributes Kinds = 1 << index.Attribute
	Namespaces Kinds = 1 << index.Namespace
	Children         = Elements | 1<<index.Text | 1<<index.Comment | 1<<index.ProcessingInstruction
	AnyKind          = Children | Attributes | Namespaces | 1<<index.Root
)

// Has reports whether kind is in the set.
func (k Kinds) Has(kind index.Kind) bool { return k>>kind&1 == 1 }

// A Test is a node test with the kinds of node that pass it. It is comparable.
type Test struct {
	syntax.NodeTest
	Kinds Kinds
	// Named, unless it is nil, must hold too. Only a rewrite makes it.
	Named *NameCondition
}

// IsWildcard reports whether t is * or node().
func (t Test) IsWildcard() bool {
	return t.Named == nil && (t.Kind == syntax.AnyNode || t.Kind == syntax.NameTest && t.Local == "" && t.Space == syntax.AnySpace)
}

// A NameCondition is a boolean about the name of an element or an attribute. In it,
// name(), local-name() and namespace-uri() have no argument, and there is no path.
type NameCondition struct{ X Expr }

// NewTest returns what t means on an axis that gives some kinds of node.
func NewTest(t syntax.NodeTest, onAxis Kinds) Test {
	kinds := onAxis
	switch t.Kind {
	case syntax.NameTest:
		if onAxis&Elements != 0 {
			kinds = Elements
		}
	case syntax.TextNode:
		kinds &= 1 << index.Text
	case syntax.CommentNode:
		kinds &= 1 << index.Comment
	case syntax.AnyPI, syntax.NamedPI:
		kinds &= 1 << index.ProcessingInstruction
	}
	return Test{NodeTest: t, Kinds: kinds}
}

// AnyNode is the test that every node passes.
var AnyNode = Test{NodeTest: syntax.NodeTest{Kind: syntax.AnyNode}, Kinds: AnyKind}

// Predicates are those of a step or a filter, in three runs. Within the first
// and the last, order makes no difference.
type Predicates struct {
	Before     []Predicate   // all of them, if none depends on positions
	Positional []*Positional // from the first that depends on positions to the last
	After      []Predicate
}

// Empty reports whether there are none.
func (p *Predicates) Empty() bool { return len(p.Before)+len(p.Positional) == 0 }

// Append adds a last predicate.
func (p *Predicates) Append(last Predicate) {
	if len(p.Positional) == 0 {
		p.Before = append(p.Before, last)
	} else {
		p.After = append(p.After, last)
	}
}

// A Positional is a predicate that may depend on positions.
type Positional struct {
	// Bounds must all hold. Only a rewrite makes them.
	Bounds []Bound
	// Rest is a boolean that must hold too, or nil. It runs a node at a time.
	Rest Expr
	// Memoised says that Rest remembers its answers.
	Memoised bool
}

// A Bound compares position() with a number that depends at most on last().
type Bound struct {
	Op    syntax.Op
	Limit Expr
}

// A Predicate is one that does not depend on positions. Lowering makes only a
// [Check]; the others work on whole sets of nodes.
//
//sumtype:decl
type Predicate interface{ isPredicate() }

// The predicates.
type (
	// Check evaluates the boolean X at one node after another.
	Check struct {
		X Expr
		// Memoised says that it remembers its answers.
		Memoised bool
		// Columns are the ones that stand in X.
		Columns []*Column
		// Batched says that X is a call that can test many values at once: those
		// of its first argument, the context node or a column, against its
		// second, a constant.
		Batched bool
		// ByPath says that X depends only on the names of the node and its ancestors.
		ByPath bool
		// Subject, unless it is nil, is all that X reads of the node: the string() or the count() of a downward path.
		Subject Expr
		// Least says that all the strings with fewer characters have the same answer, which spares reading them.
		Least int
		// AsksFilled says that X is whether the subject has any character, or with IgnoresSpace any but whitespace.
		AsksFilled, IgnoresSpace bool
		// Word, unless it is nil, is text without which X is false.
		Word *Word
	}

	// ValueTest compares the node's own value with a constant: [. = 'x'].
	ValueTest struct {
		Op       syntax.Op
		Constant Expr
	}

	// Exists holds where its steps lead to some node: [a/b].
	Exists struct{ Steps []Step }

	// Junction is the "and" or the "or" of predicates.
	Junction struct {
		Op       syntax.Op
		Operands []Predicate
	}

	// Negation holds where X does not.
	Negation struct{ X Predicate }
)

func (*Check) isPredicate()     {}
func (*ValueTest) isPredicate() {}
func (*Exists) isPredicate()    {}
func (*Junction) isPredicate()  {}
func (*Negation) isPredicate()  {}

// A Word is text that must be in the value of a node, for a check to hold. Its expressions are constant.
type Word struct {
	// In is the context node or a column, whose first node is of some Kinds.
	In    Expr
	Kinds Kinds
	// Text is a string or, if Flags is not nil, a pattern.
	Text, Flags Expr
	// The value is first lowered or, if From is not nil, translated.
	Lowered  bool
	From, To Expr
}
