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

	// Variable is $Name.
	Variable struct {
		Pos
		Name string
	}

	// Call is a call of a known function with a fitting number of arguments.
	Call struct {
		Pos
		Name      string
		Signature Signature
		Args      []Expr
	}

	// Negate is one or more unary minus signs before X.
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
)

func (*Number) isExpr()   {}
func (*Literal) isExpr()  {}
func (*Variable) isExpr() {}
func (*Call) isExpr()     {}
func (*Negate) isExpr()   {}
func (*Chain) isExpr()    {}
func (*Filter) isExpr()   {}
func (*Path) isExpr()     {}

// A Step is one step of a location path.
type Step struct {
	Pos
	Axis       Axis
	Test       NodeTest
	Predicates []Expr
}

// Op is a binary operator.
type Op uint8

// The binary operators, from the loosest to the tightest.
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

// Type is the type of an expression's value.
type Type uint8

// The four types of XPath 1.0, and Unknown for a variable that is not bound yet.
const (
	NodeSetType Type = iota
	BooleanType
	NumberType
	StringType
	Unknown
)
