package ir

import (
	"strconv"
	"strings"

	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// The printed form is XPath where it can be. Every operator is in parentheses
// unless it is outermost, and what XPath lacks is a word with braces: once{...}.

// String prints the query.
func (q *Query) String() string { return Format(q.Expr) }

// Format prints an expression.
func Format(e Expr) string {
	var p printer
	p.expr(e)
	return p.String()
}

// FormatPredicate prints a predicate, without its brackets.
func FormatPredicate(predicate Predicate) string {
	var p printer
	p.predicate(predicate)
	return p.String()
}

// String prints the predicate, without its brackets.
func (positional *Positional) String() string {
	var p printer
	p.positional(positional)
	return p.String()
}

// String prints the test as a step spells it.
func (t Test) String() string {
	text := t.NodeTest.String()
	if t.Named != nil {
		text += "{" + Format(t.Named.X) + "}"
	}
	if t.Kinds == Attributes {
		return "@" + text
	}
	return text
}

type printer struct{ strings.Builder }

func (p *printer) put(texts ...string) {
	for _, text := range texts {
		p.WriteString(text)
	}
}

func (p *printer) expr(e Expr) {
	switch e := e.(type) {
	case *NumberLiteral:
		p.put(strconv.FormatFloat(e.Value, 'f', -1, 64))
	case *StringLiteral:
		p.put(syntax.Format(&syntax.Literal{Value: e.Value}))
	case *BooleanLiteral:
		p.put(strconv.FormatBool(e.Value), "()")
	case *Variable:
		p.put("$", e.Name)
	case *Root:
		p.put("/")
	case *ContextNode:
		p.put(".")
	case *Position:
		p.put("position()")
	case *Size:
		p.put("last()")
	case *Convert:
		p.call(e.To.String(), e.X)
	case *Negate:
		p.put("-")
		p.operand(e.X)
	case *Not:
		p.call("not", e.X)
	case *Call:
		p.call(e.Name, e.Args...)
	case *Arithmetic:
		p.chain(e.Operands, e.Ops...)
	case *CompareChain:
		p.chain(e.Operands, e.Ops...)
	case *Logic:
		p.chain(e.Operands, e.Op)
	case *Union:
		p.chain(e.Operands, syntax.Union)
	case *Compare:
		p.chain([]Expr{e.Left, e.Right}, e.Op)
	case *SetCompare:
		p.chain([]Expr{e.Left, e.Right}, e.Op)
	case *Path:
		p.path(e)
	case *Filter:
		p.call("", e.X)
		p.predicates(&e.Predicates, "")
	case *Once:
		p.put("once{")
		p.expr(e.X)
		p.put("}")
	case *Column:
		if e.OnlyFirst {
			p.put("first-")
		}
		p.put("column{")
		p.steps(e.Steps)
		p.put("}")
	case *Subject:
		p.put("subject")
	case *Shared:
		p.put("shared{", strings.Repeat("../", e.Anchor.Up))
		if e.Anchor.Then != (Test{}) {
			p.put("ancestor::", e.Anchor.Then.String())
		}
		p.put(": ")
		p.expr(e.X)
		p.put("}")
	case *Sweep:
		p.sweep(e)
	case *Local:
		p.put("$", e.Variable.Name)
	case *VariableColumn:
		p.put("$", e.Variable.Name, "/")
		p.expr(e.Column)
	case *Let:
		p.put("let $", e.Variable.Name, " := ")
		p.operand(e.Value)
		p.put(" return ")
		p.expr(e.Body)
	case *Loop:
		p.loop(e)
	case *If:
		p.call("if ", e.Condition)
		p.put(" then ")
		p.operand(e.Then)
		p.put(" else ")
		p.expr(e.Else)
	case *Join:
		p.put("join{")
		p.operand(e.Members)
		before := " on "
		for _, on := range e.On {
			p.put(before)
			p.chain([]Expr{on.Key, on.Probe}, syntax.Equal)
			before = " " + e.Op.String() + " "
		}
		if e.Plain != nil {
			p.put("; at first: ")
			p.expr(e.Plain)
		}
		p.put("}")
	}
}

func (p *printer) loop(e *Loop) {
	words := [...][2]string{Map: {"for", "return"}, Keep: {"keep", "if"}, Some: {"some", "satisfies"}}[e.Kind]
	p.put(words[0], " $", e.Variable.Name)
	if e.SetsFocus {
		p.put(" as focus")
	}
	p.put(" in ")
	p.operand(e.In)
	p.put(" ", words[1], " ")
	p.expr(e.Body)
}

func (p *printer) sweep(e *Sweep) {
	first := e.Members[0]
	first.Axis = e.Axis
	path := &Path{Start: e.From, Steps: append([]Step{first}, e.Values...)}
	p.put("sweep{")
	switch {
	case e.Left != nil:
		p.chain([]Expr{e.Left, path}, e.Op)
	case e.Sums:
		p.call("sum", path)
	default:
		p.call("count", path)
	}
	p.put("}")
}

func (p *printer) operand(e Expr) {
	switch e.(type) {
	case *Arithmetic, *CompareChain, *Logic, *Union, *Compare, *SetCompare, *Let, *Loop, *If:
		p.call("", e)
	default:
		p.expr(e)
	}
}

func (p *printer) call(name string, args ...Expr) {
	p.put(name, "(")
	for i, arg := range args {
		if i > 0 {
			p.put(", ")
		}
		p.expr(arg)
	}
	p.put(")")
}

// chain repeats its last operator if there are too few.
func (p *printer) chain(operands []Expr, ops ...syntax.Op) {
	for i, operand := range operands {
		if i > 0 {
			p.put(" ", ops[min(i, len(ops))-1].String(), " ")
		}
		p.operand(operand)
	}
}

func (p *printer) path(e *Path) {
	switch e.Start.(type) {
	case *ContextNode:
	case *Root:
		p.put("/")
	default:
		p.operand(e.Start)
		p.put("/")
	}
	p.steps(e.Steps)
}

func (p *printer) steps(steps []Step) {
	if len(steps) == 0 {
		p.put(".")
	}
	for i := range steps {
		s, counted := &steps[i], ""
		if i > 0 {
			p.put("/")
		}
		if s.Axis != syntax.Child {
			p.put(s.Axis.String(), "::")
			if s.AmongSiblings {
				counted = "among siblings: "
			}
		}
		p.put(s.Test.String())
		p.predicates(&s.Predicates, counted)
	}
}

func (p *printer) predicates(all *Predicates, counted string) {
	p.bracketed(all.Before)
	for _, positional := range all.Positional {
		p.put("[", counted)
		p.positional(positional)
		p.put("]")
	}
	p.bracketed(all.After)
}

func (p *printer) bracketed(list []Predicate) {
	for _, predicate := range list {
		p.put("[")
		p.predicate(predicate)
		p.put("]")
	}
}

func (p *printer) positional(e *Positional) {
	separator := ""
	for _, bound := range e.Bounds {
		p.put(separator, "position() ", bound.Op.String(), " ")
		p.operand(bound.Limit)
		separator = " and "
	}
	if e.Rest != nil {
		p.put(separator)
		p.check(&Check{X: e.Rest, Memoised: e.Memoised})
	}
}

func (p *printer) check(c *Check) {
	if c.Memoised {
		p.put("memoised ")
	}
	if c.Batched {
		p.put("batched ")
	}
	if c.ByPath {
		p.put("per-path ")
	}
	p.put("check{")
	p.expr(c.X)
	if c.Subject != nil {
		p.put("; subject: ")
		p.expr(c.Subject)
	}
	if c.Word != nil {
		p.put("; needs: ")
		p.expr(c.Word.Text)
	}
	p.put("}")
}

func (p *printer) predicate(e Predicate) {
	switch e := e.(type) {
	case *Check:
		p.check(e)
	case *ValueTest:
		p.put(". ", e.Op.String(), " ")
		p.operand(e.Constant)
	case *Exists:
		p.steps(e.Steps)
	case *Negation:
		p.put("not(")
		p.predicate(e.X)
		p.put(")")
	case *Junction:
		for i, operand := range e.Operands {
			if i > 0 {
				p.put(" ", e.Op.String(), " ")
			}
			if _, nested := operand.(*Junction); nested {
				p.put("(")
				p.predicate(operand)
				p.put(")")
			} else {
				p.predicate(operand)
			}
		}
	}
}
