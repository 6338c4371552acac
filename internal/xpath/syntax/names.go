package syntax

// A precedence is a level of the grammar. A higher one binds more tightly.
type precedence uint8

const (
	orLevel precedence = iota
	andLevel
	equalityLevel
	relationLevel
	sumLevel
	productLevel
	negateLevel
	unionLevel
	pathLevel
	filterLevel
	primaryLevel
)

var operators = [...]struct {
	text   string
	level  precedence
	result Type
}{
	Or:           {"or", orLevel, BooleanType},
	And:          {"and", andLevel, BooleanType},
	Equal:        {"=", equalityLevel, BooleanType},
	NotEqual:     {"!=", equalityLevel, BooleanType},
	Less:         {"<", relationLevel, BooleanType},
	LessEqual:    {"<=", relationLevel, BooleanType},
	Greater:      {">", relationLevel, BooleanType},
	GreaterEqual: {">=", relationLevel, BooleanType},
	Add:          {"+", sumLevel, NumberType},
	Subtract:     {"-", sumLevel, NumberType},
	Multiply:     {"*", productLevel, NumberType},
	Divide:       {"div", productLevel, NumberType},
	Modulo:       {"mod", productLevel, NumberType},
	Union:        {"|", unionLevel, NodeSetType},
}

// String returns the operator as a query spells it.
func (op Op) String() string { return operators[op].text }

// IsComparison reports whether op is one of = != < <= > >=.
func (op Op) IsComparison() bool { return Equal <= op && op <= GreaterEqual }

// IsEquality reports whether op is = or !=, which alone can compare strings.
func (op Op) IsEquality() bool { return op == Equal || op == NotEqual }

// Mirrored returns the comparison that means the same with its operands swapped.
func (op Op) Mirrored() Op {
	switch op {
	case Less:
		return Greater
	case LessEqual:
		return GreaterEqual
	case Greater:
		return Less
	case GreaterEqual:
		return LessEqual
	}
	return op
}

var axisNames = [...]string{
	Child:            "child",
	Descendant:       "descendant",
	DescendantOrSelf: "descendant-or-self",
	Self:             "self",
	Attribute:        "attribute",
	FollowingSibling: "following-sibling",
	Following:        "following",
	Namespace:        "namespace",
	Parent:           "parent",
	Ancestor:         "ancestor",
	AncestorOrSelf:   "ancestor-or-self",
	PrecedingSibling: "preceding-sibling",
	Preceding:        "preceding",
}

// String returns the name of the axis.
func (a Axis) String() string { return axisNames[a] }

// Reverse reports whether the axis leads to earlier nodes, so that positions
// on it count against document order. Parent is such an axis.
func (a Axis) Reverse() bool { return a >= Parent }

// Downward reports whether the axis stays inside the subtree of its context node.
func (a Axis) Downward() bool { return a <= Attribute }

// Sideways reports whether the axis leads to siblings.
func (a Axis) Sideways() bool { return a == FollowingSibling || a == PrecedingSibling }

// IncludesSelf reports whether the context node is on the axis.
func (a Axis) IncludesSelf() bool { return a == Self || a == DescendantOrSelf || a == AncestorOrSelf }

var typeNames = [...]string{
	NodeSetType: "node-set",
	BooleanType: "boolean",
	NumberType:  "number",
	StringType:  "string",
	Unknown:     "unknown",
}

// String returns the name of the type.
func (t Type) String() string { return typeNames[t] }
