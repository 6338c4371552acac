package syntax

// An Expr is a node of the syntax tree. Parentheses leave no node of their own.
//
//sumtype:decl
type Expr interface {
	// Offset is where the expression starts in the query, in bytes.
	Offset() int
	isExpr()
}

// Pos is a byte offset in the query.
type Pos int

// Offset returns p.
func (p Pos) Offset() int { return int(p) }

type (
	// Number is a numeric literal.
	Number struct {
		Pos
		Value float64
	}

	// Literal is a quoted string.
	Literal struct {
		Pos
		Value string
	}

	// Variable is $Name. It is Local if a [Clause] around it binds it.
	Variable struct {
		Pos
		Name  string
		Local bool
	}

	// Call is a call of a known function with a fitting number of arguments.
	// Its name has no prefix, and a => f(b) is f(a, b).
	Call struct {
		Pos
		Name string
		Args []Expr
	}

	// Negate is unary signs before X, of which Signs are minus.
	Negate struct {
		Pos
		X     Expr
		Signs int
	}

	// Chain is a left-associative run of operators of one precedence: Ops[i]
	// stands between Operands[i] and Operands[i+1]. It is flat so that the
	// depth of the tree is bounded by the nesting of the query, not its length.
	Chain struct {
		Pos
		Operands []Expr
		Ops      []Op
	}

	// Filter is a primary expression with one or more predicates.
	Filter struct {
		Pos
		X          Expr
		Predicates []Expr
	}

	// Path takes Steps from the nodes of Start or, if Start is nil, from the
	// root (Absolute) or the context node. Abbreviations are spelled out.
	Path struct {
		Pos
		Start    Expr
		Absolute bool
		Steps    []Step
	}

	// Map evaluates Right at each item of Left. It is Left/Right for a Right
	// that is no axis step (IsStep), or else Left ! Right.
	Map struct {
		Pos
		Left, Right Expr
		IsStep      bool
	}

	// Sequence is (), or several items with commas between them.
	Sequence struct {
		Pos
		Items []Expr
	}

	// If is a conditional.
	If struct {
		Pos
		Condition, Then, Else Expr
	}

	// Clause binds one variable for its Body. Several in a row are nested.
	Clause struct {
		Pos
		Keyword  Keyword
		Name     string
		In, Body Expr
	}
)

// A Keyword starts a [Clause].
type Keyword uint8

// The keywords.
const (
	For Keyword = iota
	Let
	Some
	Every
)

func (*Number) isExpr()   {}
func (*Literal) isExpr()  {}
func (*Variable) isExpr() {}
func (*Call) isExpr()     {}
func (*Negate) isExpr()   {}
func (*Chain) isExpr()    {}
func (*Filter) isExpr()   {}
func (*Path) isExpr()     {}
func (*Map) isExpr()      {}
func (*Sequence) isExpr() {}
func (*If) isExpr()       {}
func (*Clause) isExpr()   {}

// A Step is one step of a location path.
type Step struct {
	Pos
	Axis       Axis
	Test       NodeTest
	Predicates []Expr
}

// Op is a binary operator.
type Op uint8

// The binary operators. The value comparisons are in the order of the general ones.
const (
	Or Op = iota
	And
	Equal
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
	Add
	Subtract
	Multiply
	Divide
	Modulo
	Union

	ValueEqual
	ValueNotEqual
	ValueLess
	ValueLessEqual
	ValueGreater
	ValueGreaterEqual
	Is
	Precedes
	Follows
	Concatenate
	Range
	IntegerDivide
	Intersect
	Except
)

// Axis is one of the 13 axes.
type Axis uint8

// The axes.
const (
	Child Axis = iota
	Descendant
	DescendantOrSelf
	Self
	Attribute
	FollowingSibling
	Following
	Namespace
	Parent
	Ancestor
	AncestorOrSelf
	PrecedingSibling
	Preceding
)

// TestKind tells what a node test looks at.
type TestKind uint8

// The kinds of node test.
const (
	NameTest    TestKind = iota // a node of the axis's principal type, by name
	AnyNode                     // node()
	TextNode                    // text()
	CommentNode                 // comment()
	AnyPI                       // processing-instruction()
	NamedPI                     // processing-instruction('Local')
)

// Space tells how a name test gives its namespace.
type Space uint8

// The forms of a name test.
const (
	Unprefixed Space = iota // name
	Prefixed                // Qualifier:name and Qualifier:*
	Braced                  // Q{Qualifier}name and Q{Qualifier}*
	AnySpace                // *:name and *
)

// A NodeTest is the part of a step after the axis. It is comparable.
type NodeTest struct {
	Kind      TestKind
	Space     Space
	Qualifier string // a prefix or a namespace name, as Space says
	Local     string // in a name test, empty for the wildcard
}

// Type is how the value of an expression is held.
type Type uint8

// The four types of XPath 1.0, and any other sequence.
const (
	NodeSetType Type = iota
	BooleanType
	NumberType
	StringType
	SequenceType
)
