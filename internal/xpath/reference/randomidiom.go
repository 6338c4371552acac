package reference

// The recipes that people write, of which each has a rewrite of its own.

// idiomaticPath returns a path with one or more of them.
func (g *queryGenerator) idiomaticPath() string {
	g.depth = 1 // so that the paths inside are relative
	path := g.pick("//", "//", "//", "//", ".//", "/*/") +
		g.pick("*", "*", "*", "a", "a", "b", "node()", "text()", "@*", "*/@x", "a/namespace::*", "@x/descendant-or-self::node()")
	for n := 1 + g.IntN(5)/3; n > 0; n-- {
		if g.percent(8) {
			path += "[" + g.index() + "]"
		}
		path += "[" + g.idioms() + "]"
	}
	return path + g.pick("", "", "", "", "/*[1]", "/*[2]", "/node()[last()]", "/*[last()][@x]", "/@*[last()]", "/*[0]", "/ancestor::*[last()]", "/ancestor::b[last()]")
}

func (g *queryGenerator) idioms() string {
	switch {
	case g.percent(15):
		return "not(" + g.idioms() + ")"
	case g.percent(15):
		return g.idiom() + g.pick(" and ", " or ") + g.idioms()
	case g.percent(12):
		return g.pick("*", "text()", ".//text()", "@*", "parent::*", "ancestor::*", "preceding::*") + "[" + g.idiom() + "]" + g.pick("", "", "[1]")
	default:
		return g.idiom()
	}
}

func (g *queryGenerator) idiom() string {
	return g.choose(g.nameIdiom, g.textIdiom, g.textIdiom, g.blankIdiom, g.countIdiom, g.sweepIdiom, g.sweepIdiom, g.ancestorIdiom, g.valueTest,
		func() string {
			return g.pick("node()", "text()", "parent::d", "ancestor::d", "parent::p:*", "parent::n7", "preceding-sibling::*", "following-sibling::a", "following-sibling::node()")
		})
}

func (g *queryGenerator) nameIdiom() string {
	name := g.pick("name()", "local-name()", "local-name(.)", "namespace-uri()")
	other := g.pick("'a'", "'b'", "'x'", "'p:a'", "''", "'"+firstURI+"'", "$word", "$blank", "name(..)", "name(ancestor::*[2])", "name(*)",
		"name(following-sibling::*[1])", "name(preceding::a[2]/*)", "name(../preceding-sibling::node()[1]/..)")
	return g.pick(g.eitherWay(name, g.pick("=", "=", "!="), other), call("starts-with", name, other), "string-length("+name+") > $one")
}

// textIdiom looks for text in a value that string functions have changed.
func (g *queryGenerator) textIdiom() string {
	text := g.pick(".", ".", "text()", "text()", "@x", "@*", "*", "a", "node()", ".//b", "b/text()", "comment()")
	for g.percent(55) {
		text = g.pick(
			call("normalize-space", text), call("normalize-space", text), call("lower-case", text), call("string", text),
			call("concat", "' '", text, g.pick("' '", "' '", "'d'", text)), call("substring", text, "2"), call("substring-after", text, "'g'"),
			call("translate", text, g.pick("'GOLD', 'gold'", "'Gßo', 'gsa'", "'o', ''", "' ', 'l'", "'lgl', 'é l'", "'12', $word")),
		)
	}
	needle := g.pick("'gold'", "'gold'", "' gold '", "'old'", "'ld1'", "'dgo'", "'gold iron'", "'stra'", "'Stras'", "'金😀'", "'silver!'", "'é'", "$word", "$blank")
	switch g.IntN(5) {
	case 0:
		return g.eitherWay(call("string", text), g.pick("=", "=", "!="), needle)
	case 1:
		return call("matches", text, g.pick("'gold'", "'^go+ld'", "'GOLD', 'i'", "'(old|iron)e'", "'l(de)?n?'", "'STRA.E', 'i'", "'g o l d', 'x'", "$word"))
	case 2:
		return g.eitherWay(call("string-length", text), g.relation(), g.pick("0", "1", "4", "9", "70", "$half"))
	default:
		return call(g.pick("contains", "contains", "starts-with", "ends-with"), text, needle)
	}
}

func (g *queryGenerator) blankIdiom() string {
	text := call(g.pick("normalize-space", "normalize-space", "string"), g.pick("", ".", "text()", "@x", "*", "node()"))
	return g.pick(text, g.eitherWay(text, g.pick("=", "!="), "''"), g.eitherWay(call("string-length", text), g.relation(), g.pick("0", "1")))
}

func (g *queryGenerator) countIdiom() string {
	count := call("count", g.pick("*", "*", "@*", "a", ".//b", "*/*[@x]", "node()", "ancestor::*", "ancestor-or-self::*", "ancestor::node()", "ancestor::a"))
	return g.eitherWay(count+g.pick("", "", "", " mod 2"), g.relation(), g.pick("0", "0", "1", "1", "2", "3", "0.5", "$two"))
}

func (g *queryGenerator) sweepIdiom() string {
	path := g.pick("", "", "", "", "../", "../../", "parent::a/", "ancestor::*/") +
		g.pick("preceding-sibling::", "preceding-sibling::", "following-sibling::", "following-sibling::", "preceding::", "following::") +
		g.pick("*", "*", "a", "d", "node()", "text()", "*[@x]") + g.pick("", "", "/@x", "/@x", "/*", "//text()")
	if g.percent(35) {
		return g.eitherWay(call(g.pick("count", "count", "sum"), path), g.relation(), g.pick("1", "2", "3", "10", "@x"))
	}
	return g.eitherWay(g.pick(".", "@x", "@x", "*", "text()", "string(@x)", "number(@x)"), g.pick("=", g.relation()), path)
}

func (g *queryGenerator) ancestorIdiom() string {
	path := func() string {
		return g.pick("..", "..", "../..", "parent::a", "ancestor::a", "ancestor::*[2]", "../ancestor::b") + g.pick("", "/@x", "/*/@x", "/*", "/a[1]", "//d")
	}
	shared := g.pick(path(), path(), path(), call("string", path()), "sum("+path()+") div count("+path()+")", "("+path()+" | "+path()+")")
	return g.eitherWay(g.pick(".", "@x", "@x", "*", "string(.)", "count(*)", path()), g.pick("=", g.relation()), shared)
}
