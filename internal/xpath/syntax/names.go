package syntax

// A precedence is a level of the grammar. A higher one binds more tightly.
type precedence uint8

const (
	sequenceLevel precedence = iota
	clauseLevel
	orLevel
	andLevel
	equalityLevel
	relationLevel
	comparisonLevel // of values and of nodes
	concatLevel
	rangeLevel
	sumLevel
	productLevel
	negateLevel
	unionLevel
	intersectLevel
	mapLevel
	pathLevel
	filterLevel
	primaryLevel
)

// tighter returns the level of the operands. A general comparison has no other kind as one.
func (lv precedence) tighter() precedence {
	if lv == relationLevel {
		return concatLevel
	}
	return lv + 1
}

var operators = [...]struct {
	text  string
	level precedence
}{
	Or:  {"or", orLevel},
	And: {"and", andLevel},

	Equal:        {"=", equalityLevel},
	NotEqual:     {"!=", equalityLevel},
	Less:         {"<", relationLevel},
	LessEqual:    {"<=", relationLevel},
	Greater:      {">", relationLevel},
	GreaterEqual: {">=", relationLevel},

	ValueEqual:        {"eq", comparisonLevel},
	ValueNotEqual:     {"ne", comparisonLevel},
	ValueLess:         {"lt", comparisonLevel},
	ValueLessEqual:    {"le", comparisonLevel},
	ValueGreater:      {"gt", comparisonLevel},
	ValueGreaterEqual: {"ge", comparisonLevel},
	Is:                {"is", comparisonLevel},
	Precedes:          {"<<", comparisonLevel},
	Follows:           {">>", comparisonLevel},

	Concatenate:   {"||", concatLevel},
	Range:         {"to", rangeLevel},
	Add:           {"+", sumLevel},
	Subtract:      {"-", sumLevel},
	Multiply:      {"*", productLevel},
	Divide:        {"div", productLevel},
	IntegerDivide: {"idiv", productLevel},
	Modulo:        {"mod", productLevel},
	Union:         {"|", unionLevel},
	Intersect:     {"intersect", intersectLevel},
	Except:        {"except", intersectLevel},
}

// operatorNamed has the operator for each spelling.
var operatorNamed = func() map[string]Op {
	named := map[string]Op{"union": Union}
	for op, o := range operators {
		named[o.text] = Op(op)
	}
	return named
}()

// keywords has each, the word after its variable, and the word before its body.
var keywords = [...]struct{ text, binds, body string }{
	For:   {"for", "in", "return"},
	Let:   {"let", ":=", "return"},
	Some:  {"some", "in", "satisfies"},
	Every: {"every", "in", "satisfies"},
}

// String returns the keyword as a query spells it.
func (k Keyword) String() string { return keywords[k].text }

// String returns the operator as a query spells it.
func (op Op) String() string { return operators[op].text }

// IsComparison reports whether op is one of = != < <= > >=.
func (op Op) IsComparison() bool { return Equal <= op && op <= GreaterEqual }

// General returns = for eq, < for lt and so on, and reports false for any other operator.
func (op Op) General() (Op, bool) {
	return op - ValueEqual + Equal, ValueEqual <= op && op <= ValueGreaterEqual
}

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
	NodeSetType:  "node-set",
	BooleanType:  "boolean",
	NumberType:   "number",
	StringType:   "string",
	SequenceType: "sequence",
}

// String returns the name of the type.
func (t Type) String() string { return typeNames[t] }
