package reference

// The expressions that only the fragment Sequences has. Those of XPath 1.0 call
// on them, so each kind stands inside each other.

import (
	"math/rand/v2"
	"slices"
	"strconv"
)

// A sort is what a variable of a random query holds.
type sort uint8

const (
	someNodes sort = iota
	aString
	aNumber
	anyItems
)

// variable returns one in scope that holds a sort, the innermost most often; or else "".
func (g *queryGenerator) variable(of sort) string {
	found := ""
	for i, held := range slices.Backward(g.scope) {
		if held == of && (found == "" || g.percent(30)) {
			found = "$v" + strconv.Itoa(i)
		}
	}
	return found
}

// newer returns, now and then, a variable or what later gives; or else "".
func (g *queryGenerator) newer(of sort, later func() string) string {
	if g.fragment != Sequences {
		return ""
	}
	if name := g.variable(of); name != "" && g.percent(45) {
		if of == someNodes {
			return name + g.pick("", "/@x", "/@x", "/*", "/*/@x", "/..", "/preceding-sibling::*", "/"+g.step(true))
		}
		return name
	}
	if g.afford(18) {
		return later()
	}
	return ""
}

// clause returns one that binds a variable for its body.
func (g *queryGenerator) clause(keyword string, body func() string) string {
	of := sort(g.IntN(7) % 5 % 4)
	var in string
	switch {
	case of == someNodes:
		in = g.choose(g.nodes, g.manyNodes)
	case of == anyItems:
		in = g.sequence()
	case keyword == "let":
		in = call(map[sort]string{aString: "string", aNumber: "number"}[of], g.anyValue())
	case of == aString:
		in = g.pick("('gold', '1', 'k1', 'gold')", "$words", "("+g.manyNodes()+")/string()", call("tokenize", g.string()))
	default:
		in = g.pick("1 to 3", "(2, 10, 2.5)", "$numbers", "("+g.manyNodes()+")/count(*)")
	}
	name := "$v" + strconv.Itoa(len(g.scope))
	g.scope = append(g.scope, of)
	defer func() { g.scope = g.scope[:len(g.scope)-1] }()
	words := map[string][2]string{"for": {" in ", " return "}, "let": {" := ", " return "}, "some": {" in ", " satisfies "}, "every": {" in ", " satisfies "}}[keyword]
	return "(" + keyword + " " + name + words[0] + in + words[1] + body() + ")"
}

func (g *queryGenerator) manyNodes() string {
	return g.pick("//*", "//a", "//a", "//b", "//@x", "*", "/*/*", ".//d", "(//*)[position() < 40]")
}

// inside returns an expression that has a focus of its own.
func (g *queryGenerator) inside(body func() string) string {
	g.depth++
	defer func() { g.depth-- }()
	return body()
}

func (g *queryGenerator) conditional(then, otherwise func() string) string {
	return "(if (" + g.choose(g.condition, g.boolean) + ") then " + then() + " else " + otherwise() + ")"
}

func nothing() string { return "()" }

// key returns one side of a join: something of the context node.
func (g *queryGenerator) key() string {
	return g.pick("@x", "@x", "@x", "@id", ".", "*", "*/@x", "text()", "string(@x)", "count(*)", "number(@x)", "name()", "../@x", "tokenize(.)")
}

// probe returns the other side, which is of a variable if there is one.
func (g *queryGenerator) probe() string {
	if len(g.scope) == 0 {
		return g.stringConstant()
	}
	i := max(g.IntN(len(g.scope)), g.IntN(len(g.scope)))
	name := "$v" + strconv.Itoa(i)
	if g.scope[i] == someNodes {
		return g.pick(name, name+"/@x", name+"/@x", name+"/*", "name("+name+")", "count("+name+"/*)")
	}
	return name
}

func (g *queryGenerator) joinTest() string {
	return "(" + g.eitherWay(g.key(), g.pick("=", "=", "=", "=", "=", "eq", g.relation()), g.probe()) + ")"
}

// join returns nodes that are chosen by a variable.
func (g *queryGenerator) join() string {
	test := g.pick(g.joinTest(), g.joinTest(), g.joinTest()+" and "+g.inside(g.condition), g.inside(g.condition)+" and "+g.joinTest(),
		g.joinTest()+g.pick(" and ", "][", " or ")+g.joinTest(), g.pick("*", "*[@x]", ".//a", "@*")+"["+g.joinTest()+"]",
		call("contains", g.pick(".", "@x"), g.probe()), g.probe()+" = preceding::a/@x", "count(../*["+g.joinTest()+"]) > 1")
	nodes := g.manyNodes()
	return g.pick(nodes, nodes, nodes, "("+nodes+")") + g.pick("", "", "", "[@x]") + "[" + test + "]" + g.pick("", "", "", "[1]", "/*", "/@x", "[last()]/..")
}

func (g *queryGenerator) laterNodes() string {
	switch g.IntN(10) {
	case 0, 1:
		return "(" + g.nodes() + g.pick(" intersect ", " except ", " union ") + g.nodes() + ")"
	case 2, 3:
		step := func() string { return g.inside(func() string { return g.choose(g.elementTest, g.subject, g.nodes) }) }
		return g.extend("("+g.nodes()+")/("+g.pick(step(), step()+" | "+step(), "a | b[@x] | p:*", "@x | @id")+")"+g.pick("", "", "[1]"), g.IntN(2))
	case 4:
		return g.pick(call("head", g.nodes()), call("tail", g.nodes()), call("subsequence", g.nodes(), g.numberConstant(), "2"), call("root", g.nodes()))
	case 5:
		return g.conditional(g.nodes, g.nodes)
	case 6:
		return g.clause("let", g.nodes)
	case 7:
		return g.manyNodes() + "[position() = " + g.pick("2 to 3", "last() - 1 to last()", "$numbers", "(1, 3)") + "]"
	default:
		return g.clause("for", func() string { return g.choose(g.nodes, g.join) }) + "/" + g.pick(".", "..", "*")
	}
}

func (g *queryGenerator) laterString() string {
	text := func() string { return call("string", g.string()) }
	return g.choose(
		func() string { return "(" + text() + " || " + g.sequence() + ")" },
		func() string { return call("string-join", g.maybe(g.needle, g.sequence())...) },
		func() string { return g.sequence() + " => string()" },
		func() string { return call("fn:normalize-unicode", g.string(), g.pick("'NFC'", "'nfd'", "'NFKD'")) },
		func() string { return g.conditional(text, text) },
		func() string { return g.clause("let", text) },
	)
}

func (g *queryGenerator) laterNumber() string {
	return g.choose(
		func() string { return call(g.pick("count", "count", "sum", "avg", "number"), g.sequence()) },
		func() string { return "(+" + g.sequence() + " idiv " + g.pick("2", "-1e0", "$half", "count(*)") + ")" },
		func() string { return call("round", call("number", g.number()+" div 7"), g.pick("1", "2", "0", "-1")) },
		func() string { return g.clause("let", g.numberCall) },
	)
}

func (g *queryGenerator) laterBoolean() string {
	one := func() string {
		return g.pick("@x", "@x", "@id", "*", "*[1]", ".", "name()", "()", g.stringConstant(), g.stringConstant(), g.probe())
	}
	switch g.IntN(11) {
	case 10: // a sequence that siblings share
		return "(" + g.eitherWay(g.key(), g.relation(), g.pick("(count(../*), 2)", "../*/number(@x)", "../*/string(@x)", "data(../*/@x)")) + ")"
	case 0, 1, 2:
		return g.clause(g.pick("some", "some", "every"), func() string {
			return g.choose(g.condition, g.joinTest, g.join, func() string { return g.probe() + " " + g.relation() + " " + g.subject() })
		})
	case 3, 4:
		return call("boolean", one()+g.pick(" eq ", " eq ", " ne ", " lt ", " le ", " gt ", " ge ")+one())
	case 5:
		return call("boolean", call("head", g.nodes())+g.pick(" is ", " << ", " >> ")+g.pick(".", "..", "*[1]"))
	case 6:
		return call("contains-token", g.choose(g.subject, g.sequence), g.needle())
	case 7:
		return call(g.pick("exists", "empty", "not"), g.sequence())
	default:
		return "(" + g.eitherWay(g.sequence(), g.relation(), g.choose(g.sequence, g.subject, g.stringConstant, g.numberConstant, g.boolean)) + ")"
	}
}

// sequence returns any value, in a form that can be an operand.
func (g *queryGenerator) sequence() string {
	if name := g.variable(anyItems); name != "" && g.percent(40) {
		return name
	}
	if !g.afford(85) {
		return g.pick("()", "(1 to 4)", "$words", "$numbers", "$mixed", "(2, 'gold')", "(//b, //a)", "(@x, *)", "data(//@x)", "(count(../*), 2)")
	}
	return g.choose(g.loop, g.loop, g.loop, g.sequenceCall, g.sequenceCall, g.sequenceFilter,
		func() string {
			return "(" + g.choose(g.sequence, g.anyValue) + ", " + g.choose(g.sequence, g.anyValue) + ")"
		},
		func() string { return g.conditional(g.sequence, g.anyValue) })
}

func (g *queryGenerator) loop() string {
	body := func() string { return g.choose(g.anyValue, g.anyValue, g.stringCall, g.numberCall, g.sequence) }
	switch g.IntN(10) {
	case 0, 1:
		return "((" + g.choose(g.nodes, g.manyNodes) + ")" + g.pick("/", " ! ") + "(" + g.inside(body) + "))"
	case 2:
		return "(" + g.sequence() + " ! " + g.pick("(., position())", "string-length()", "(. + last())", "data()") + ")"
	case 3:
		test := func() string {
			return "(if (" + g.eitherWay(g.probe(), "=", g.choose(g.probe, g.key)) + ") then " + body() + " else ())"
		}
		return g.clause("for", func() string { return g.choose(test, func() string { return g.conditional(body, nothing) }) })
	case 4, 5, 6:
		return g.loopOver(g.pick("//a", "//b", "/*/*", "(//*)[position() < 30]"), func(string) string { return g.choose(g.join, g.join, g.join, g.filteringLoop) })
	case 7:
		return g.clause("for", func() string { return g.choose(g.join, g.join, g.loop) })
	default:
		return g.clause(g.pick("for", "for", "let"), body)
	}
}

// loopOver returns a for over some nodes. body is given the variable.
func (g *queryGenerator) loopOver(nodes string, body func(name string) string) string {
	name := "$v" + strconv.Itoa(len(g.scope))
	g.scope = append(g.scope, someNodes)
	defer func() { g.scope = g.scope[:len(g.scope)-1] }()
	return "(for " + name + " in " + nodes + " return " + body(name) + ")"
}

// RandomJoin returns a short loop that looks for equal values, and often finds some.
func RandomJoin(r *rand.Rand) string {
	g := &queryGenerator{dice: dice{r}, fragment: Sequences}
	outer := "(" + g.pick("//*[@x]", "//a[@x]", "//b[*/@x]") + ")[position() <= " + g.pick("2", "3", "8") + "]"
	return g.loopOver(outer, func(name string) string {
		test := func() string {
			key := g.pick("@x", "@x", "@x", "*/@x", ".", "string(@x)", "number(@x)", "tokenize(@x)")
			equality := g.eitherWay(key, "=", name+g.pick("/@x", "/@x", "/@x/string()", "//@x", "/@x/number()"))
			return g.pick(equality, equality, equality, "*["+equality+"]", "name() = name("+name+")")
		}
		tests := g.pick(test(), test(), test()+g.pick(" and ", " or ", "][")+test(), "*]["+test(), test()+" and *")
		return g.pick("//a", "//b", "//c", "//a/b", "(//a)", name+"/../*") + "[" + tests + "]" + g.pick("", "", "[1]", "/@x", "[last()]/..")
	})
}

// filteringLoop returns a join that is written as an inner loop.
func (g *queryGenerator) filteringLoop() string {
	test, probe := g.joinTest(), g.probe()
	return g.loopOver(g.manyNodes(), func(name string) string {
		return g.pick(name+"["+test+"]"+g.pick("", "/*"), "(let $key := "+name+g.pick("/@x", "/*")+" return if ($key = "+probe+") then ($key, //b[. = $key]) else ())")
	})
}

func (g *queryGenerator) sequenceCall() string {
	switch g.IntN(9) {
	case 0:
		return call("subsequence", g.maybe(g.number, g.sequence(), g.numberConstant())...)
	case 1:
		return call("index-of", g.choose(g.sequence, g.manyNodes), g.choose(g.stringConstant, g.numberConstant))
	case 2:
		return call("tokenize", g.maybe(g.flags, g.string(), g.pattern())...)
	case 3:
		return call("compare", g.choose(g.string, g.sequence), g.string())
	case 4:
		return call(g.pick("min", "max", "floor", "abs"), "("+g.pick(g.sequence(), "$words", "data(//@x)", "//@x/string()")+", ())")
	case 5:
		return call("sum", g.choose(g.sequence, g.nodes), g.pick("()", "7", "'none'"))
	default:
		return call(g.pick("distinct-values", "distinct-values", "reverse", "sort", "head", "tail", "data"), g.choose(g.sequence, g.nodes, g.manyNodes))
	}
}

func (g *queryGenerator) sequenceFilter() string {
	if g.percent(20) { // a grouping
		all := g.pick("//@x/string()", "data(//@x)", "//*/number(@x)", "$words", "(//@x, 2, true())")
		return "(let $all := " + all + " return for $x in " + g.pick("$all", "distinct-values($all)") + " return " + g.pick("$all[. = $x]", "$all[$x = .][2]", "index-of($all, $x)") + ")"
	}
	if g.percent(30) {
		return "reverse(" + g.manyNodes() + ")" + g.predicate()
	}
	return g.sequence() + "[" + g.pick("1", "2", "last()", "$two", "position() > 1", ". = 'gold'", ". > 1", "contains(., 'o')", "(2, 3)[2]", g.probe()) + "]"
}
