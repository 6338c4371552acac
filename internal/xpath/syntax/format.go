package syntax

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"strings"
)

// Format returns e as a query without abbreviations, which parses back to the
// same tree. It has parentheses only where the tree needs them.
func Format(e Expr) string {
	var p printer
	p.expr(e, orLevel)
	return p.String()
}

// String returns the step without abbreviations.
func (s Step) String() string {
	var p printer
	p.step(s)
	return p.String()
}

// String returns the test as a query spells it.
func (t NodeTest) String() string {
	switch t.Kind {
	case AnyNode:
		return "node()"
	case TextNode:
		return "text()"
	case CommentNode:
		return "comment()"
	case AnyPI:
		return "processing-instruction()"
	case NamedPI:
		return "processing-instruction(" + quote(t.Local) + ")"
	}
	local := cmp.Or(t.Local, "*")
	switch {
	case t.Space == Prefixed:
		return t.Qualifier + ":" + local
	case t.Space == Braced:
		return "Q{" + t.Qualifier + "}" + local
	case t.Space == AnySpace && t.Local != "":
		return "*:" + local
	default:
		return local
	}
}

// quote returns s as a literal. No literal holds both kinds of quote.
func quote(s string) string {
	if strings.Contains(s, "'") {
		return `"` + s + `"`
	}
	return "'" + s + "'"
}

func levelOf(e Expr) precedence {
	switch e := e.(type) {
	case *Chain:
		return operators[e.Ops[0]].level
	case *Negate:
		return negateLevel
	case *Path:
		return pathLevel
	case *Filter:
		return filterLevel
	default:
		return primaryLevel
	}
}

type printer struct{ bytes.Buffer }

// expr prints e, in parentheses if it binds more loosely than lv.
func (p *printer) expr(e Expr, lv precedence) {
	if levelOf(e) < lv {
		p.WriteByte('(')
		defer p.WriteByte(')')
	}
	switch e := e.(type) {
	case *Number:
		p.number(e.Value)
	case *Literal:
		p.WriteString(quote(e.Value))
	case *Variable:
		p.WriteString("$" + e.Name)
	case *Call:
		p.call(e)
	case *Negate:
		p.WriteString(strings.Repeat("-", e.Signs))
		p.expr(e.X, unionLevel)
	case *Chain:
		p.chain(e)
	case *Filter:
		p.expr(e.X, primaryLevel)
		p.predicates(e.Predicates)
	case *Path:
		p.path(e)
	}
}

func (p *printer) number(f float64) {
	if math.IsInf(f, 1) {
		// Only a literal too large for a float64 reads as infinity.
		p.WriteString("2" + strings.Repeat("0", 308))
		return
	}
	p.WriteString(strconv.FormatFloat(f, 'f', -1, 64))
}

func (p *printer) call(e *Call) {
	p.WriteString(e.Name + "(")
	for i, arg := range e.Args {
		if i > 0 {
			p.WriteString(", ")
		}
		p.expr(arg, orLevel)
	}
	p.WriteByte(')')
}

func (p *printer) chain(e *Chain) {
	tighter := levelOf(e) + 1
	p.expr(e.Operands[0], tighter)
	for i, op := range e.Ops {
		// After a lone "/", a word or "*" would be read as a step.
		if leadingNameOrStar(op.String()) != "" && bytes.HasSuffix(p.Bytes(), []byte("/")) {
			p.Truncate(p.Len() - 1)
			p.WriteString("(/)")
		}
		p.WriteString(" " + op.String() + " ")
		p.expr(e.Operands[i+1], tighter)
	}
}

func (p *printer) path(e *Path) {
	if e.Start != nil {
		p.expr(e.Start, filterLevel)
	}
	if e.Start != nil || e.Absolute {
		p.WriteByte('/')
	}
	for i, step := range e.Steps {
		if i > 0 {
			p.WriteByte('/')
		}
		p.step(step)
	}
}

func (p *printer) step(s Step) {
	p.WriteString(s.Axis.String() + "::" + s.Test.String())
	p.predicates(s.Predicates)
}

func (p *printer) predicates(list []Expr) {
	for _, e := range list {
		p.WriteByte('[')
		p.expr(e, orLevel)
		p.WriteByte(']')
	}
}
