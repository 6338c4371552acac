package syntax

// The parser's operands: paths, their steps, and primary expressions.

import (
	"slices"
	"strconv"
	"strings"
)

func (p *parser) path() Expr {
	pos := p.tok.pos
	var e Expr
	open := &Path{Pos: pos} // which takes further axis steps; or nil
	switch {
	case p.accept("/"):
		open.Absolute = true
		if !p.atStep() && !p.atPrimary() {
			return open
		}
		if p.at("return") || p.at("else") || p.at("satisfies") {
			p.slashHint = "; a word after a lone / is a name, so write (/)"
		}
		e, open = p.afterSlash(pos, open, open)
	case p.at("//"):
		e, open.Absolute = open, true
	case p.atStep() && !p.atCall():
		if _, ok := p.atClause(); ok {
			p.failf(p.tok.pos, "%v needs parentheses around it here", p.tok)
		}
		e, open.Steps = open, []Step{p.step()}
	default:
		e, open = p.filter(), nil
	}
	for p.at("/") || p.at("//") {
		if p.at("//") {
			open = withStep(pos, e, open, Step{Pos: p.tok.pos, Axis: DescendantOrSelf, Test: NodeTest{Kind: AnyNode}})
			e = open
		}
		p.next()
		e, open = p.afterSlash(pos, e, open)
	}
	return e
}

// afterSlash parses a step of any kind that follows e. It returns e with that, and the path that takes further axis steps.
func (p *parser) afterSlash(pos Pos, e Expr, open *Path) (Expr, *Path) {
	if !p.atPrimary() {
		open = withStep(pos, e, open, p.step())
		return open, open
	}
	e = &Map{Pos: pos, Left: e, Right: p.filter(), IsStep: true}
	p.link()
	return e, nil
}

func withStep(pos Pos, e Expr, open *Path, step Step) *Path {
	if open == nil {
		open = &Path{Pos: pos, Start: e}
	}
	open.Steps = append(open.Steps, step)
	return open
}

func (p *parser) atStep() bool {
	return p.tok.kind == nameToken || p.at("@") || p.at(".") || p.at("..")
}

func (p *parser) atPrimary() bool {
	return p.tok.kind == literalToken || p.tok.kind == numberToken || p.tok.kind == variableToken || p.at("(") || p.atCall()
}

// atCall reports whether a function call starts here, as against a step.
func (p *parser) atCall() bool {
	if p.tok.kind != nameToken || p.tok.test.Local == "" || !p.before("(") {
		return false
	}
	_, isNodeType := nodeTypes[p.tok.text]
	return !isNodeType
}

func (p *parser) step() Step {
	step := Step{Pos: p.tok.pos, Test: NodeTest{Kind: AnyNode}}
	switch {
	case p.accept("."):
		step.Axis = Self
	case p.accept(".."):
		step.Axis = Parent
	case p.accept("@"):
		step.Axis, step.Test = Attribute, p.nodeTest()
	case p.tok.kind == nameToken && p.before("::"):
		step.Axis = p.axis()
		step.Test = p.nodeTest()
	default:
		step.Test = p.nodeTest()
	}
	step.Predicates = p.predicates()
	return step
}

func (p *parser) axis() Axis {
	axis := slices.Index(axisNames[:], p.tok.text)
	if axis < 0 {
		p.failf(p.tok.pos, "unknown axis %v%s", p.tok, suggestion(p.tok.text, axisNames[:]))
		return Child
	}
	p.next()
	p.expect("::")
	return Axis(axis)
}

var nodeTypes = map[string]TestKind{
	"node":                   AnyNode,
	"text":                   TextNode,
	"comment":                CommentNode,
	"processing-instruction": AnyPI,
}

func (p *parser) nodeTest() NodeTest {
	name := p.tok
	switch {
	case name.kind != nameToken:
		p.unexpected("a name or a node test")
	case p.atCall():
		p.failf(name.pos, "%s() is not a node test%s", shorten(name.text), p.library.nodeTestHint(name.text))
	}
	p.next()
	kind, isNodeType := nodeTypes[name.text]
	if !isNodeType || !p.accept("(") {
		return name.test
	}
	test := NodeTest{Kind: kind}
	switch {
	case kind != AnyPI:
	case p.tok.kind == literalToken:
		test = NodeTest{Kind: NamedPI, Local: p.literal().Value}
	case p.tok.kind == nameToken && p.tok.text == p.tok.test.Local:
		test = NodeTest{Kind: NamedPI, Local: p.tok.text}
		p.next()
	}
	p.expect(")")
	return test
}

func (p *parser) predicates() []Expr {
	var list []Expr
	for p.at("[") {
		p.open()
		list = append(list, p.expr())
		p.close("]")
	}
	return list
}

func (p *parser) filter() Expr {
	pos := p.tok.pos
	x := p.primary()
	if p.at("[") {
		x = &Filter{Pos: pos, X: x, Predicates: p.predicates()}
	}
	if p.at("(") {
		p.failf(p.tok.pos, "only a function's name can be called%s", noFunctionValues)
	}
	return x
}

func (p *parser) primary() Expr {
	tok := p.tok
	switch {
	case tok.kind == literalToken:
		return p.literal()
	case tok.kind == numberToken:
		p.next()
		// The only error left is overflow, and its value, infinity, is right.
		value, _ := strconv.ParseFloat(tok.text, 64)
		return &Number{Pos: tok.pos, Value: value}
	case tok.kind == variableToken:
		p.next()
		return &Variable{Pos: tok.pos, Name: tok.test.Local, Local: slices.Contains(p.locals, tok.test.Local)}
	case tok.kind == nameToken:
		return p.call()
	case p.at("("):
		p.open()
		var e Expr = &Sequence{Pos: tok.pos}
		if !p.at(")") {
			e = p.expr()
		}
		p.close(")")
		return e
	default:
		p.unexpected("an expression")
		return nil
	}
}

func (p *parser) literal() *Literal {
	tok, quote := p.tok, p.tok.text[:1]
	p.next()
	return &Literal{Pos: tok.pos, Value: strings.ReplaceAll(tok.text[1:len(tok.text)-1], quote+quote, quote)}
}

// functionNamespace is the one that the prefix fn stands for in a call.
const functionNamespace = "http://www.w3.org/2005/xpath-functions"

// call parses a call, which has some arguments already if it follows an arrow.
func (p *parser) call(args ...Expr) Expr {
	call := &Call{Pos: p.tok.pos, Name: p.tok.text, Args: args}
	if name := p.tok.test; name.Space == Prefixed && name.Qualifier == "fn" || name.Space == Braced && name.Qualifier == functionNamespace {
		call.Name = name.Local
	}
	fn, known := p.library[call.Name]
	if !known && p.err == nil {
		p.failf(call.Pos, "unknown function %s()%s", shorten(p.tok.text), p.library.functionHint(p.tok))
	}
	p.next()
	if !p.at("(") {
		p.unexpected(`"("`)
	}
	p.open()
	if !p.at(")") {
		for more := true; more; more = p.accept(",") {
			call.Args = append(call.Args, p.single())
		}
		if !p.at(")") {
			p.unexpected(`"," or ")"`)
		}
	}
	p.close(")")
	if n := len(call.Args); n < fn.MinArgs || n > fn.MaxArgs {
		p.failf(call.Pos, "%s() takes %s, not %d%s", call.Name, fn.arity(), n, arityHint(call.Name, n-fn.MaxArgs))
	}
	return call
}
