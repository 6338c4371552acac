package reference

// The expressions that only the fragments Full and Sequences have. Each generator aims at one
// type, and now and then gives another so that conversions are tried too.

func (g *queryGenerator) anyValue() string {
	return g.choose(g.nodes, g.nodes, g.number, g.string, g.boolean)
}

// nodes always returns a node-set.
func (g *queryGenerator) nodes() string {
	if text := g.newer(someNodes, g.laterNodes); text != "" {
		return text
	}
	switch {
	case g.afford(15):
		return g.filtered()
	case g.afford(8):
		return g.nodes() + " | " + g.nodes()
	case g.percent(4):
		return g.pick("$none", "(/)")
	case g.depth > 0:
		return g.subject()
	default:
		return g.path()
	}
}

// filtered returns a filter expression, or a path that starts with one.
func (g *queryGenerator) filtered() string {
	var text string
	switch {
	case g.percent(20):
		text = call("id", g.choose(g.nodes, g.string, func() string { return g.pick("'k1'", "'k2 k1 k5'", "$key", "//@id") }))
	case g.percent(2):
		text = "$none"
	default:
		text = "(" + g.nodes() + ")" + g.pick("", "["+g.index()+"]")
	}
	return g.extend(text+g.predicates(), g.IntN(3)/2)
}

func (g *queryGenerator) number() string {
	if text := g.newer(aNumber, g.laterNumber); text != "" {
		return text
	}
	switch {
	case g.afford(55):
		return g.choose(g.numberCall, g.numberCall, g.arithmetic)
	case g.afford(25):
		return g.anyValue()
	case g.percent(10):
		return g.pick("(0 div 0)", "(1 div 0)", "(-1 div 0)", "-0", "-.5", "0.1", "1000000000000000000000")
	default:
		return g.numberConstant()
	}
}

func (g *queryGenerator) arithmetic() string {
	if g.percent(15) {
		return g.pick("-", "-", "--") + g.number()
	}
	return g.group(g.number() + g.pick(" + ", " - ", " * ", " div ", " mod ") + g.number())
}

func (g *queryGenerator) numberCall() string {
	switch roll := g.IntN(100); {
	case roll < 25:
		return call("count", g.nodes())
	case roll < 45:
		return call(g.pick("sum", "min", "max", "avg"), g.pick("("+g.nodes()+")[. < 100]", g.nodes()))
	case roll < 50:
		return call(g.pick("min", "max", "avg"), g.anyValue())
	case roll < 62:
		return call("string-length", g.string())
	case roll < 70:
		return call("number", g.anyValue())
	case roll < 85 && g.fragment == Sequences: // where an empty value may be a node-set in one evaluator and a sequence in the other
		return call(g.pick("floor", "ceiling", "round", "abs"), call("number", g.number()))
	case roll < 85:
		return call(g.pick("floor", "ceiling", "round", "abs"), g.number())
	default:
		return call(g.pick("position", "last", "number", "string-length"))
	}
}

func (g *queryGenerator) string() string {
	if text := g.newer(aString, g.laterString); text != "" {
		return text
	}
	switch {
	case g.afford(40):
		return g.stringCall()
	case g.afford(12):
		return g.anyValue()
	case g.percent(65):
		return g.nodes()
	default:
		return g.stringConstant()
	}
}

func (g *queryGenerator) stringCall() string {
	switch g.IntN(13) {
	case 0, 1:
		return call(g.pick("name", "name", "local-name", "namespace-uri"), g.nodes())
	case 2:
		return call(g.pick("name", "local-name", "namespace-uri", "string", "normalize-space"))
	case 3:
		return call("string", g.anyValue())
	case 4:
		return call("concat", g.maybe(g.string, g.string(), g.anyValue())...)
	case 5:
		return call(g.pick("substring-before", "substring-after"), g.string(), g.needle())
	case 6, 7:
		return call("substring", g.maybe(g.number, g.string(), g.number())...)
	case 8, 9:
		return call(g.pick("normalize-space", "lower-case", "upper-case"), g.string())
	case 10:
		return call("translate", g.string(), g.needle(), g.stringConstant())
	case 11:
		return call("string-join", g.maybe(g.needle, g.choose(g.nodes, g.nodes, g.anyValue))...)
	default:
		replacement := quote(g.pick("", "x", "[$0]", "$2$1", `\$\\`))
		return call("replace", g.maybe(g.flags, g.string(), g.pattern(), replacement)...)
	}
}

// maybe returns the arguments, half of the time with one more.
func (g *queryGenerator) maybe(last func() string, args ...string) []string {
	if g.percent(50) {
		return args
	}
	return append(args, last())
}

// pattern returns a regular expression that does not match the empty string.
func (g *queryGenerator) pattern() string {
	return g.pick("'old'", "'^g'", "'[0-9]+$'", "'(o)(l)?'", "'G.'", "'o l'", `'\s+'`, "'n.'", "'é|金'", "$word")
}

func (g *queryGenerator) flags() string { return quote(g.pick("", "i", "s", "m", "x", "q", "im")) }

func (g *queryGenerator) boolean() string {
	switch {
	case g.fragment == Sequences && g.afford(30):
		return g.laterBoolean()
	case g.afford(65):
		return g.choose(g.booleanCall, g.comparison)
	case g.afford(50):
		return g.group(g.anyValue() + g.pick(" and ", " or ") + g.anyValue())
	default:
		return g.pick("true()", "false()", "$yes", "$no")
	}
}

func (g *queryGenerator) comparison() string {
	switch roll := g.IntN(100); {
	case roll < 35:
		return g.eitherWay(g.nodes(), g.pick("=", g.relation()), g.nodes())
	case roll < 45:
		name := call(g.pick("name", "local-name"), g.pick("", "", ".", "..", "*"))
		return g.eitherWay(name, g.pick("=", "!="), g.pick(quote(g.pick(elementNames...)), "name(..)"))
	case roll < 60:
		return g.eitherWay(g.stringCall(), g.pick("=", "!="), g.string())
	case roll < 75:
		return g.eitherWay(g.numberCall(), g.relation(), g.number())
	default:
		return g.group(g.eitherWay(g.anyValue(), g.relation(), g.anyValue()))
	}
}

func (g *queryGenerator) booleanCall() string {
	switch g.IntN(7) {
	case 0:
		return call(g.pick("boolean", "not"), g.anyValue())
	case 1:
		return call(g.pick("exists", "empty"), g.choose(g.nodes, g.nodes, g.anyValue))
	case 2:
		return call("lang", quote(g.pick(languages...)))
	case 3:
		return call("matches", g.maybe(g.flags, g.string(), g.pattern())...)
	default:
		return call(g.pick("contains", "starts-with", "ends-with"), g.string(), g.choose(g.needle, g.needle, g.string))
	}
}
