package syntax

// A recursive-descent parser with one token of look-ahead. Runs of operators,
// signs, steps and predicates are loops; it recurses only into brackets.

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	// MaxLength is the length of the longest query, in bytes. It leaves room
	// for generated queries and keeps a tree within some tens of megabytes.
	MaxLength = 1 << 20

	// MaxDepth is how deep parentheses, predicates and calls may nest. It is
	// far beyond any real query and bounds every recursion over a tree.
	MaxDepth = 500
)

// Parse parses a query and checks its function calls and, as far as they do
// not depend on variables, its types. Any error is an *Error.
func Parse(query string, library Library) (Expr, error) {
	if err := checkText(query); err != nil {
		return nil, err
	}
	p := parser{lexer: lexer{query: query}, library: library}
	p.next()
	if p.tok.kind == endToken {
		p.failf(0, "the query is empty")
	}
	e := p.expr()
	if p.tok.kind != endToken {
		p.unexpected("an operator or the end of the query")
	}
	if p.err != nil {
		return nil, p.err
	}
	if err := Check(query, e, nil); err != nil {
		return nil, err
	}
	return e, nil
}

// checkText refuses a query that is too long or is not text.
func checkText(query string) error {
	if len(query) > MaxLength {
		return limitErrorf(query, MaxLength, "the query is %d bytes long, over the limit of 1 MB (%d bytes)", len(query), MaxLength)
	}
	for i, r := range query {
		if r == 0 {
			return Errorf(query, i, "the query contains a NUL character")
		}
		if r == utf8.RuneError && !strings.HasPrefix(query[i:], string(utf8.RuneError)) {
			return Errorf(query, i, "byte 0x%02X is not valid UTF-8", query[i])
		}
	}
	return nil
}

type parser struct {
	lexer
	library Library
	depth   int // open brackets
}

func (p *parser) at(symbol string) bool { return p.tok.text == symbol }

// before reports whether symbol follows the current token.
func (p *parser) before(symbol string) bool { return strings.HasPrefix(p.rest(), symbol) }

func (p *parser) accept(symbol string) bool {
	if !p.at(symbol) {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected(strconv.Quote(symbol))
	}
}

func (p *parser) unexpected(want string) {
	if p.err == nil {
		p.failf(p.tok.pos, "expected %s but found %v%s", want, p.tok, tokenHint(p.tok.text))
	}
}

// open moves past an opening bracket.
func (p *parser) open() {
	if p.depth++; p.depth > MaxDepth {
		p.stop(limitErrorf(p.query, p.tok.pos.Offset(), "the query is nested deeper than the limit of %d levels", MaxDepth))
	}
	p.next()
}

// close moves past the closing bracket that must come now.
func (p *parser) close(bracket string) {
	p.depth--
	p.expect(bracket)
}

func (p *parser) expr() Expr { return p.level(orLevel) }

// level parses an expression whose operators bind at least as tightly as lv.
func (p *parser) level(lv precedence) Expr {
	switch lv {
	case negateLevel:
		return p.negate()
	case pathLevel:
		return p.path()
	default:
		return p.chain(lv)
	}
}

func (p *parser) chain(lv precedence) Expr {
	pos := p.tok.pos
	first := p.level(lv + 1)
	op, ok := p.operator(lv)
	if !ok {
		return first
	}
	chain := &Chain{Pos: pos, Operands: []Expr{first}}
	for ; ok; op, ok = p.operator(lv) {
		chain.Ops = append(chain.Ops, op)
		chain.Operands = append(chain.Operands, p.level(lv+1))
	}
	return chain
}

// operator moves past an operator of precedence lv, if one comes now.
func (p *parser) operator(lv precedence) (Op, bool) {
	for op := range operators {
		if operators[op].level == lv && p.accept(operators[op].text) {
			return Op(op), true
		}
	}
	return 0, false
}

func (p *parser) negate() Expr {
	pos, signs := p.tok.pos, 0
	for p.accept("-") {
		signs++
	}
	x := p.level(unionLevel)
	if signs == 0 {
		return x
	}
	return &Negate{Pos: pos, X: x, Signs: signs}
}

func (p *parser) path() Expr {
	path := &Path{Pos: p.tok.pos}
	switch {
	case p.accept("/"):
		path.Absolute = true
		if !p.atStep() {
			return path
		}
		path.Steps = append(path.Steps, p.step())
	case p.at("//"):
		path.Absolute = true
	case p.atStep() && !p.atCall():
		if p.tok.kind == nameToken && p.before("$") && bindsVariable(p.tok.text) {
			p.failf(p.tok.pos, "%v expressions are not part of XPath 1.0; use a path with predicates", p.tok)
		}
		path.Steps = append(path.Steps, p.step())
	default:
		path.Start = p.filter()
		if !p.at("/") && !p.at("//") {
			return path.Start
		}
	}
	for p.at("/") || p.at("//") {
		if p.at("//") {
			path.Steps = append(path.Steps, Step{Pos: p.tok.pos, Axis: DescendantOrSelf, Test: NodeTest{Kind: AnyNode}})
		}
		p.next()
		path.Steps = append(path.Steps, p.step())
	}
	return path
}

func (p *parser) atStep() bool {
	return p.tok.kind == nameToken || p.at("@") || p.at(".") || p.at("..")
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
	step := Step{Pos: p.tok.pos}
	switch {
	case p.accept("."):
		return p.abbreviatedStep(step.Pos, Self)
	case p.accept(".."):
		return p.abbreviatedStep(step.Pos, Parent)
	case p.at("("):
		p.failf(p.tok.pos, "a step cannot be in parentheses in XPath 1.0; for a/(b|c) write a/b | a/c")
	case p.accept("@"):
		step.Axis = Attribute
	case p.tok.kind == nameToken && p.before("::"):
		step.Axis = p.axis()
	}
	step.Test = p.nodeTest()
	step.Predicates = p.predicates()
	return step
}

// abbreviatedStep returns the step for the "." or ".." just read.
func (p *parser) abbreviatedStep(pos Pos, axis Axis) Step {
	step := Step{Pos: pos, Axis: axis, Test: NodeTest{Kind: AnyNode}}
	if p.at("[") {
		p.failf(p.tok.pos, `"." and ".." take no predicate in XPath 1.0; write %v[...]`, step)
	}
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
	if kind == AnyPI && p.tok.kind == literalToken {
		test = NodeTest{Kind: NamedPI, Local: p.literal().Value}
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
	if !p.at("[") {
		return x
	}
	return &Filter{Pos: pos, X: x, Predicates: p.predicates()}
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
		return &Variable{Pos: tok.pos, Name: tok.text[1:]}
	case tok.kind == nameToken:
		return p.call()
	case p.at("("):
		p.open()
		e := p.expr()
		p.close(")")
		return e
	default:
		p.unexpected("an expression")
		return nil
	}
}

func (p *parser) literal() *Literal {
	tok := p.tok
	p.next()
	return &Literal{Pos: tok.pos, Value: tok.text[1 : len(tok.text)-1]}
}

func (p *parser) call() Expr {
	fn, known := p.library[p.tok.text]
	call := &Call{Pos: p.tok.pos, Name: p.tok.text, Signature: fn}
	if !known {
		p.failf(call.Pos, "unknown function %s()%s", shorten(call.Name), p.library.functionHint(p.tok))
	}
	p.next()
	if !p.at("(") {
		p.unexpected(`"("`)
	}
	p.open()
	if !p.at(")") {
		for more := true; more; more = p.accept(",") {
			call.Args = append(call.Args, p.expr())
		}
		if !p.at(")") {
			p.unexpected(`"," or ")"`)
		}
	}
	p.close(")")
	if n := len(call.Args); n < fn.MinArgs || n > fn.MaxArgs {
		p.failf(call.Pos, "%s() takes %s, not %d", call.Name, fn.arity(), n)
	}
	return call
}
