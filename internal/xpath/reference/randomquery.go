package reference

import (
	"math/rand/v2"
	"strings"
)

// A Fragment is a part of XPath from which random queries are drawn.
type Fragment uint8

// The fragments. Queries of all but the last three select nodes.
const (
	// Plain has unions of paths without predicates, on the axes child,
	// descendant, descendant-or-self, self, attribute and following-sibling.
	Plain Fragment = iota
	// Forward adds nested predicates of such paths with and, or and not.
	Forward
	// BottomUp is //test[predicate], with a predicate as in Forward.
	BottomUp
	// Values adds to Forward comparisons with literals and variables, contains,
	// starts-with, count and positions.
	Values
	// Axes adds to Forward the other axes and all forms of position.
	Axes
	// Full is all of XPath 1.0, with every function that gives one value.
	Full
	// Idioms has the tests of names, of text and of counts, and the joins, that people write.
	Idioms
	// Sequences adds to Full the expressions and functions of XPath 3.1. Some of its queries fail.
	Sequences
)

// String returns the name of the fragment.
func (f Fragment) String() string {
	return [...]string{"Plain", "Forward", "BottomUp", "Values", "Axes", "Full", "Idioms", "Sequences"}[f]
}

// RandomQuery returns a query that is valid with Variables and Namespaces.
func RandomQuery(r *rand.Rand, fragment Fragment) string {
	g := &queryGenerator{dice: dice{r}, fragment: fragment, fuel: 2 + r.IntN(7)}
	switch {
	case fragment == Sequences:
		g.fuel += 2
		return g.choose(g.sequence, g.sequence, g.loop, g.loop, g.laterNodes, func() string { return "//*[" + g.inside(g.laterBoolean) + "]" })
	case fragment == Idioms && g.percent(20):
		g.depth = 1
		return g.idioms()
	case fragment == Idioms:
		return g.idiomaticPath()
	case fragment == BottomUp:
		return "//" + g.elementTest() + g.predicate()
	case fragment == Full && g.percent(40):
		return g.choose(g.numberCall, g.stringCall, g.booleanCall, g.arithmetic, g.comparison, g.anyValue)
	case fragment == Full && g.percent(25):
		return g.filtered()
	case g.percent(15):
		return g.path() + " | " + g.path()
	default:
		return g.path()
	}
}

// QuickQuery is RandomQuery for a test that has no way to give up on one. Of the fragment
// Sequences, whose loops multiply, it returns only those that take few steps at the root of d.
func (d *Doc) QuickQuery(r *rand.Rand, fragment Fragment, maxSteps int) string {
	for {
		query := RandomQuery(r, fragment)
		if fragment != Sequences {
			return query
		}
		if _, err := d.Eval(query, Env{Variables: Variables, Namespaces: Namespaces, MaxSteps: maxSteps}); err == nil {
			return query
		}
	}
}

type queryGenerator struct {
	dice
	fragment Fragment
	fuel     int    // how many more predicates, operators and calls there may be
	depth    int    // of predicates
	scope    []sort // of the variables $v0, $v1 and so on
}

// maxPredicateDepth keeps down the cost of the reference evaluator, which is
// exponential in it.
const maxPredicateDepth = 3

// afford decides, with the given chance, to spend fuel on a larger query.
func (g *queryGenerator) afford(percent int) bool {
	if g.fuel <= 0 || !g.percent(percent) {
		return false
	}
	g.fuel--
	return true
}

func (g *queryGenerator) isFull() bool { return g.fragment == Full || g.fragment == Sequences }

func (g *queryGenerator) hasAllAxes() bool { return g.fragment == Axes || g.isFull() }

func (g *queryGenerator) hasValues() bool { return g.fragment == Values || g.isFull() }

// path returns a path that suits its place: at the top or in a predicate.
func (g *queryGenerator) path() string {
	switch {
	case g.depth == 0 && g.percent(12):
		return g.pick("", "/") + g.steps(1+g.IntN(2))
	case g.depth == 0:
		start := g.pick("//", "//", "//", "//", ".//", "/descendant::", "descendant::", "descendant-or-self::", "/*/", "*/", "/*//")
		more := g.IntN(3) + g.IntN(8)/7
		if g.hasValues() && g.percent(40) {
			more /= 2 // value tests thin out the result already
		}
		return g.extend(start+g.elementTest()+g.predicates(), more)
	case g.isFull() && g.percent(12):
		return g.extend(g.pick("//", "/*/", "/descendant::")+g.elementTest()+g.predicates(), g.IntN(2))
	case g.percent(20):
		return g.extend(".//"+g.elementTest()+g.predicates(), g.IntN(4)/3)
	default:
		return g.steps(1 + g.IntN(3)/2 + g.IntN(12)/11)
	}
}

func (g *queryGenerator) steps(n int) string { return g.extend(g.step(n == 1), n-1) }

// extend adds n steps to a path.
func (g *queryGenerator) extend(path string, n int) string {
	for ; n > 0; n-- {
		path += g.pick("/", "/", "/", "//") + g.step(n == 1)
	}
	return path
}

// step returns a step. One that selects leaves seldom has another after it,
// unless that one can go up.
func (g *queryGenerator) step(isLast bool) string {
	switch {
	case g.percent(3):
		return "."
	case g.hasAllAxes() && g.percent(7):
		return ".."
	case isLast && g.percent(28), g.percent(3), g.hasAllAxes() && g.percent(7):
		if g.percent(70) {
			return g.leafStep()
		}
		return g.leafStep() + g.predicates()
	default:
		return g.axis() + g.elementTest() + g.predicates()
	}
}

func (g *queryGenerator) axis() string {
	switch {
	case g.hasAllAxes() && g.percent(50):
		if g.percent(28 - 9*g.depth) { // these two cost the most
			return g.pick("following::", "preceding::")
		}
		return g.pick("parent::", "ancestor::", "ancestor-or-self::", "preceding-sibling::")
	case g.percent(50):
		return ""
	default:
		return g.pick("child::", "descendant::", "descendant::", "descendant-or-self::", "self::", "following-sibling::", "following-sibling::")
	}
}

func (g *queryGenerator) leafStep() string {
	switch {
	case g.hasAllAxes() && g.percent(12):
		return "namespace::" + g.pick("*", "*", "*", "node()", "xml", "p", "q", "*:p", "p:*")
	case g.percent(55):
		return g.pick("@", "@", "attribute::") + g.attributeTest()
	case g.percent(70):
		return g.axis() + "text()"
	default:
		return g.axis() + g.pick("comment()", "comment()", "processing-instruction()", "processing-instruction('"+g.pick(targets...)+"')")
	}
}

func (g *queryGenerator) attributeTest() string {
	if g.percent(85) {
		return g.pick("x", "x", "x", "id", "id", "y", "*", "*")
	}
	return g.pick("node()", "node()", "*:x", "*:id", "p:x", "q:*", "xml:lang", "xml:*", "Q{}x", "a", "text()")
}

func (g *queryGenerator) elementTest() string {
	name := g.pick(elementNames...)
	switch roll := g.IntN(100); {
	case roll < 58:
		return name
	case roll < 80:
		return "*"
	case roll < 90:
		return "node()"
	case roll < 95:
		return g.pick("*:"+name, "*:"+name, "Q{}"+name, "Q{}*")
	case roll < 99:
		return g.pick("p:", "q:", "r:", "Q{"+firstURI+"}") + g.pick(name, "*")
	default:
		return g.pick(rareName(g.IntN(rareNames)), "x")
	}
}

// predicates returns none or more predicates.
func (g *queryGenerator) predicates() string {
	if g.fragment == Plain || g.depth >= maxPredicateDepth {
		return ""
	}
	text := ""
	for chance := 55 - 17*g.depth; g.afford(chance); chance = 22 {
		text += g.predicate()
	}
	return text
}

func (g *queryGenerator) predicate() string {
	g.depth++
	defer func() { g.depth-- }()
	switch {
	case g.hasAllAxes() && g.percent(35), g.hasValues() && g.percent(12):
		return "[" + g.choose(g.index, g.index, g.positionTest) + "]"
	case g.isFull() && g.percent(10):
		return "[" + g.anyValue() + "]"
	default:
		return "[" + g.condition() + "]"
	}
}

// condition returns the inside of a predicate that is not a number.
func (g *queryGenerator) condition() string {
	switch {
	case g.fragment == Sequences && g.afford(25):
		return g.laterBoolean()
	case len(g.scope) > 0 && g.percent(30):
		return g.joinTest()
	case g.afford(25):
		return g.group(g.condition() + g.pick(" and ", " or ") + g.condition())
	case g.afford(20):
		return "not(" + g.condition() + ")"
	case g.isFull() && g.afford(45):
		return g.choose(g.booleanCall, g.comparison)
	case g.hasValues() && g.percent(65):
		return g.valueTest()
	case g.hasAllAxes() && g.percent(12):
		return g.positionTest()
	case g.afford(6):
		return g.path() + " | " + g.path()
	default:
		return g.path()
	}
}

// group leaves it to chance whether parentheses or precedence decide.
func (g *queryGenerator) group(text string) string { return g.pick(text, "("+text+")") }

// index returns a number that selects by position.
func (g *queryGenerator) index() string {
	if name := g.variable(aNumber); name != "" && g.percent(50) {
		return name
	}
	if g.percent(75) {
		return g.pick("1", "1", "1", "2", "2", "3", "last()", "last()")
	}
	return g.pick("last() - 1", "last() - 1", "last() div 2", "position()", "1 + 1", "$one", "$two", "count(*)", "0", "1.5", "5")
}

func (g *queryGenerator) positionTest() string {
	if g.percent(20) {
		return g.pick("position() mod 2 = 0", "position() mod 2 = 1", "last() = 1", "last() > 2", "position() > 1 and position() < 4")
	}
	return g.eitherWay("position()", g.relation(), g.index())
}

func (g *queryGenerator) relation() string { return g.pick("=", "=", "!=", "<", "<=", ">", ">=") }

func (g *queryGenerator) eitherWay(a, op, b string) string {
	if g.percent(30) {
		a, b = b, a
	}
	return a + " " + op + " " + b
}

// valueTest returns a test of some nodes against a constant.
func (g *queryGenerator) valueTest() string {
	subject := g.subject()
	switch roll := g.IntN(100); {
	case roll < 8:
		return g.eitherWay("@id", "=", g.pick(quote(g.pick(keys...)), "$key"))
	case roll < 40:
		return g.eitherWay(subject, g.pick("=", "=", "=", "!="), g.stringConstant())
	case roll < 58:
		return g.eitherWay(subject, g.relation(), g.numberConstant())
	case roll < 65:
		return g.eitherWay(subject, g.relation(), g.pick(g.stringConstant(), "$yes", "$no", "$none"))
	case roll < 90:
		return g.pick("contains", "contains", "starts-with") + "(" + subject + ", " + g.needle() + ")"
	default:
		return g.eitherWay("count("+g.path()+")", g.relation(), g.pick("0", "1", "1", "2", "$two"))
	}
}

// subject returns a path to nodes that are likely to have a value.
func (g *queryGenerator) subject() string {
	if g.percent(30) {
		return g.path()
	}
	return g.pick(".", ".", ".", "@x", "@x", "@*", "@y", "text()", "text()", "*", g.pick(elementNames...), ".//text()", "*/@x")
}

func (g *queryGenerator) needle() string {
	if g.percent(40) {
		return g.stringConstant()
	}
	return quote(g.pick("gold", "old", "go", "o", "ld", "1", "", " ", "d1", "dg", "ß", "金", "the river"))
}

func (g *queryGenerator) stringConstant() string {
	if name := g.variable(aString); name != "" && g.percent(60) {
		return name
	}
	if g.percent(25) {
		return g.pick("$word", "$word", "$digits", "$digits", "$blank", "$long", "''")
	}
	return quote(g.value())
}

func (g *queryGenerator) numberConstant() string {
	if name := g.variable(aNumber); name != "" && g.percent(60) {
		return name
	}
	return g.pick("1", "1", "2", "2", "3", "10", "0", "-1", "2.5", ".5", "$one", "$two", "$half")
}

func quote(s string) string { return "'" + s + "'" }

func call(name string, args ...string) string { return name + "(" + strings.Join(args, ", ") + ")" }
