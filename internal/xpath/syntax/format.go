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
	p.expr(e, sequenceLevel)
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

// quote returns s as a literal.
func quote(s string) string {
	if strings.Contains(s, "'") {
		return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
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
	case *Map:
		if e.IsStep {
			return pathLevel
		}
		return mapLevel
	case *If, *Clause:
		return clauseLevel
	case *Sequence:
		if len(e.Items) > 0 {
			return sequenceLevel
		}
	default:
	}
	return primaryLevel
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
		p.WriteString(e.Name + "(")
		p.list(e.Args)
		p.WriteByte(')')
	case *Negate:
		p.WriteString(cmp.Or(strings.Repeat("-", e.Signs), "+"))
		p.expr(e.X, unionLevel)
	case *Chain:
		p.chain(e)
	case *Filter:
		p.expr(e.X, primaryLevel)
		p.predicates(e.Predicates)
	case *Path:
		p.path(e)
	case *Map:
		p.mapping(e)
	case *Sequence:
		if len(e.Items) == 0 {
			p.WriteString("()")
		}
		p.list(e.Items)
	case *If:
		p.WriteString("if (")
		p.expr(e.Condition, sequenceLevel)
		p.WriteString(") then ")
		p.expr(e.Then, clauseLevel)
		p.between("else")
		p.expr(e.Else, clauseLevel)
	case *Clause:
		words := keywords[e.Keyword]
		p.WriteString(words.text + " $" + e.Name + " " + words.binds + " ")
		p.expr(e.In, clauseLevel)
		p.between(words.body)
		p.expr(e.Body, clauseLevel)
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

func (p *printer) list(list []Expr) {
	for i, e := range list {
		if i > 0 {
			p.WriteString(", ")
		}
		p.expr(e, clauseLevel)
	}
}

// between prints an operator or a keyword that follows an expression.
func (p *printer) between(text string) {
	// After a lone "/", a word or "*" would be read as a step.
	if leadingNameOrStar(text) != "" && bytes.HasSuffix(p.Bytes(), []byte("/")) {
		p.Truncate(p.Len() - 1)
		p.WriteString("(/)")
	}
	p.WriteString(" " + text + " ")
}

func (p *printer) chain(e *Chain) {
	operand := func(x Expr) {
		if levelOf(x) == comparisonLevel && levelOf(e) >= equalityLevel {
			p.expr(x, concatLevel)
		} else {
			p.expr(x, levelOf(e)+1)
		}
	}
	operand(e.Operands[0])
	for i, op := range e.Ops {
		p.between(op.String())
		operand(e.Operands[i+1])
	}
}

func (p *printer) mapping(e *Map) {
	if !e.IsStep {
		p.expr(e.Left, mapLevel)
		p.between("!")
		p.expr(e.Right, pathLevel)
		return
	}
	if path, ok := e.Left.(*Path); !ok || len(path.Steps) > 0 {
		p.expr(e.Left, pathLevel)
	}
	p.WriteByte('/')
	p.expr(e.Right, filterLevel)
}

func (p *printer) path(e *Path) {
	if start, ok := e.Start.(*Map); ok {
		p.expr(start, pathLevel)
	} else if e.Start != nil {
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
		p.expr(e, sequenceLevel)
		p.WriteByte(']')
	}
}
