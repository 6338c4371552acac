package syntax

// A recursive-descent parser with one token of look-ahead. Runs of operators,
// signs, steps and predicates are loops; it recurses only into brackets,
// clauses and conditionals. This file has the operators, and paths.go their operands.

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	// MaxLength is the length of the longest query, in bytes. It leaves room
	// for generated queries and keeps a tree within some tens of megabytes.
	MaxLength = 1 << 20

	// MaxDepth is how deep brackets, clauses, conditionals and the operators
	// that call [parser.link] may nest. It is far beyond any real query and bounds
	// every recursion over a tree.
	MaxDepth = 500
)

// Parse parses a query and checks its function calls. Any error is an *Error.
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
	return e, nil
}

// checkText refuses a query that is too long or is not text.
func checkText(query string) error {
	if len(query) > MaxLength {
		return LimitErrorf(query, MaxLength, "the query is %d bytes long, over the limit of 1 MB (%d bytes)", len(query), MaxLength)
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
	depth   int      // open brackets, clauses and conditionals
	deepest int      // the greatest depth within the current operand
	locals  []string // the variables that clauses have bound here
	// slashHint is advice for any later error, once a keyword has been read as a step.
	slashHint string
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
		p.failf(p.tok.pos, "expected %s but found %v%s", want, p.tok, cmp.Or(p.slashHint, tokenHint(p.tok.text)))
	}
}

// open moves past an opening bracket, or a keyword that nests as one does.
func (p *parser) open() {
	p.depth++
	p.reach(p.depth)
	p.next()
}

func (p *parser) reach(depth int) {
	p.deepest = max(p.deepest, depth)
	if depth > MaxDepth {
		p.stop(LimitErrorf(p.query, p.tok.pos.Offset(), "the query is nested deeper than the limit of %d levels", MaxDepth))
	}
}

// close moves past the closing bracket that must come now.
func (p *parser) close(bracket string) {
	p.depth--
	p.expect(bracket)
}

// link counts an operator that puts all before it one level deeper, as each in a ! b ! c does.
func (p *parser) link() { p.reach(p.deepest + 1) }

// expr parses one or more expressions with commas between them.
func (p *parser) expr() Expr {
	pos := p.tok.pos
	first := p.single()
	if !p.at(",") {
		return first
	}
	sequence := &Sequence{Pos: pos, Items: []Expr{first}}
	for p.accept(",") {
		sequence.Items = append(sequence.Items, p.single())
	}
	return sequence
}

// single parses an expression without a comma. A keyword is one only before "$" or "(", where no name could stand.
func (p *parser) single() Expr {
	if keyword, ok := p.atClause(); ok {
		return p.clause(keyword)
	}
	if p.at("if") && p.before("(") {
		return p.conditional()
	}
	return p.level(orLevel)
}

func (p *parser) atClause() (Keyword, bool) {
	for keyword := range Keyword(len(keywords)) {
		if p.at(keyword.String()) {
			return keyword, p.before("$")
		}
	}
	return 0, false
}

// clause parses from a keyword, or from the comma before a further variable.
func (p *parser) clause(keyword Keyword) Expr {
	clause := &Clause{Pos: p.tok.pos, Keyword: keyword}
	p.open()
	if p.tok.kind != variableToken {
		p.unexpected("a variable")
	}
	clause.Name = p.tok.test.Local
	p.next()
	p.expect(keywords[keyword].binds)
	clause.In = p.single()
	p.locals = append(p.locals, clause.Name)
	if p.at(",") {
		clause.Body = p.clause(keyword)
	} else {
		if _, another := p.atClause(); another {
			p.failf(p.tok.pos, "expected %q before %v; each clause needs its own", keywords[keyword].body, p.tok)
		}
		p.expect(keywords[keyword].body)
		clause.Body = p.single()
	}
	p.locals, p.depth = p.locals[:len(p.locals)-1], p.depth-1
	return clause
}

func (p *parser) conditional() Expr {
	e := &If{Pos: p.tok.pos}
	p.open()
	p.expect("(")
	e.Condition = p.expr()
	p.expect(")")
	p.expect("then")
	e.Then = p.single()
	if !p.accept("else") {
		p.unexpected(`"else", if only "else ()",`)
	}
	e.Else = p.single()
	p.depth--
	return e
}

// level parses an expression whose operators bind at least as tightly as lv.
func (p *parser) level(lv precedence) Expr {
	pos, outside := p.tok.pos, p.deepest
	p.deepest = p.depth
	var e Expr
	switch lv {
	case equalityLevel:
		e = p.comparison()
	case negateLevel:
		e = p.negate()
	case mapLevel:
		e = p.arrows(p.mapped())
	case pathLevel:
		e = p.path()
	default:
		e = p.chain(lv, pos, p.level(lv.tighter()))
	}
	p.deepest = max(p.deepest, outside)
	return e
}

// comparison parses one comparison of values or nodes, or any number of general ones, which XPath 1.0 allows.
func (p *parser) comparison() Expr {
	pos := p.tok.pos
	first := p.level(concatLevel)
	if e := p.chain(comparisonLevel, pos, first); e != first {
		return e
	}
	return p.chain(equalityLevel, pos, p.chain(relationLevel, pos, first))
}

// chain parses the operators of one precedence that follow a first operand.
func (p *parser) chain(lv precedence, pos Pos, first Expr) Expr {
	op, ok := p.operator(lv)
	if !ok {
		return first
	}
	chain := &Chain{Pos: pos, Operands: []Expr{first}}
	for ; ok; op, ok = p.operator(lv) {
		chain.Ops = append(chain.Ops, op)
		chain.Operands = append(chain.Operands, p.level(lv.tighter()))
		if lv == comparisonLevel || lv == rangeLevel {
			break
		}
		if op == IntegerDivide || lv == intersectLevel {
			p.link()
		}
	}
	return chain
}

// operator moves past an operator of precedence lv, if one comes now.
func (p *parser) operator(lv precedence) (Op, bool) {
	if !p.tok.isOperator || operators[p.tok.op].level != lv {
		return 0, false
	}
	op := p.tok.op
	p.next()
	return op, true
}

// negate parses signs and what follows them. They take in a union, as in XPath 1.0, but not an arrow.
func (p *parser) negate() Expr {
	negate, signed := &Negate{Pos: p.tok.pos}, false
	for ; p.at("-") || p.at("+"); p.next() {
		signed = true
		if p.at("-") {
			negate.Signs++
		}
	}
	if !signed {
		return p.level(unionLevel)
	}
	pos := p.tok.pos
	negate.X = p.mapped()
	if p.at("=>") {
		return p.union(negate.Pos, p.arrows(negate))
	}
	negate.X = p.union(pos, negate.X)
	return negate
}

func (p *parser) union(pos Pos, first Expr) Expr {
	return p.chain(unionLevel, pos, p.chain(intersectLevel, pos, first))
}

// arrows parses each => f() after e.
func (p *parser) arrows(e Expr) Expr {
	for p.accept("=>") {
		if !p.atCall() {
			p.unexpected("the call of a function by its name")
		}
		p.link()
		e = p.call(e)
	}
	return e
}

// mapped parses paths with "!" between them.
func (p *parser) mapped() Expr {
	pos := p.tok.pos
	e := p.level(pathLevel)
	for p.accept("!") {
		e = &Map{Pos: pos, Left: e, Right: p.level(pathLevel)}
		p.link()
	}
	return e
}
