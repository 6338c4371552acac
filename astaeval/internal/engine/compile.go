package engine

import (
	"context"
	"math"

	"github.com/xpathlite/xpathlite/astaeval/internal/scalar"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/fault"
)

// A compiler turns a syntax tree into a plan. Its methods nodes, text, number
// and boolean each compile an expression to that type, with XPath's conversion.
type compiler struct {
	*plan
	ctx        context.Context
	variableAt map[string]int
	testAt     map[nodeTest]*nodeTest
	prefixAt   map[string]int
	analysed   map[syntax.Expr]needs
	scope
}

// A scope tells how often the expression being compiled may run.
type scope struct {
	inPredicate bool
	// perNode counts the enclosing predicates that run a node at a time.
	perNode int
	// check is the innermost of them, or nil if that is positional.
	check *check
}

func compilePlan(ctx context.Context, p *Program, b *Bindings) (_ *plan, err error) {
	defer fault.Recover(&err)
	c := compiler{
		plan: &plan{Program: p}, ctx: ctx, variableAt: map[string]int{}, testAt: map[nodeTest]*nodeTest{},
		prefixAt: map[string]int{}, analysed: map[syntax.Expr]needs{},
	}
	for i, v := range p.variables {
		c.variableAt[v.Name], c.types = i, append(c.types, p.typeOfVariable(v, b))
	}
	if err := syntax.Check(p.text, p.expr, c.variableType); err != nil {
		return nil, err
	}
	c.result, c.anyNode = c.typeOf(p.expr), c.test(anyNode, anyKind, 0)
	v := c.compile(p.expr)
	c.plan.nodes, c.plan.text, c.plan.number, c.plan.boolean = v.nodes, v.asText(), v.asNumber(), v.asBoolean()
	return c.plan, nil
}

func (c *compiler) variableType(name string) syntax.Type { return c.types[c.variableAt[name]] }

func (c *compiler) typeOf(e syntax.Expr) syntax.Type { return syntax.TypeOf(e, c.variableType) }

func (c *compiler) newSlot() int {
	const pollEvery = 1 << 12 // slots, of which every step and predicate takes one
	if c.slots++; c.slots%pollEvery == 0 {
		fault.Poll(c.ctx)
	}
	return c.slots - 1
}

// A compiled expression has the one function of its type. A path has count
// and some too, which take less work where only a number or any one node is wanted.
type compiled struct {
	nodes   nodesFn
	some    nodesFn
	count   func(m *machine, f focus) int
	text    textFn
	number  numberFn
	boolean boolFn
}

func (c *compiler) nodes(e syntax.Expr) nodesFn   { return c.compile(e).nodes }
func (c *compiler) text(e syntax.Expr) textFn     { return c.compile(e).asText() }
func (c *compiler) number(e syntax.Expr) numberFn { return c.compile(e).asNumber() }
func (c *compiler) boolean(e syntax.Expr) boolFn  { return c.compile(e).asBoolean() }

var trueText, falseText = []byte("true"), []byte("false")

func (v compiled) asText() textFn {
	switch {
	case v.nodes != nil:
		return func(m *machine, f focus) []byte {
			if nodes := v.nodes(m, f, 1); len(nodes) > 0 {
				return m.wholeValue(nodes[0])
			}
			return nil
		}
	case v.number != nil:
		return func(m *machine, f focus) []byte {
			number, out := v.number(m, f), m.texts.take()
			*out = scalar.AppendNumber(*out, number)
			return *out
		}
	case v.boolean != nil:
		return func(m *machine, f focus) []byte {
			if v.boolean(m, f) {
				return trueText
			}
			return falseText
		}
	}
	return v.text
}

func (v compiled) asNumber() numberFn {
	switch {
	case v.nodes != nil:
		return func(m *machine, f focus) float64 {
			start, number := m.mark(), math.NaN()
			if nodes := v.nodes(m, f, 1); len(nodes) > 0 {
				number = m.numberOf(nodes[0])
			}
			m.release(start)
			return number
		}
	case v.text != nil:
		return func(m *machine, f focus) float64 {
			start := m.mark()
			number := scalar.ParseNumber(v.text(m, f))
			m.release(start)
			return number
		}
	case v.boolean != nil:
		return func(m *machine, f focus) float64 { return numberOfBool(v.boolean(m, f)) }
	}
	return v.number
}

func numberOfBool(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func (v compiled) asBoolean() boolFn {
	switch {
	case v.nodes != nil:
		if v.some == nil {
			v.some = v.nodes
		}
		return func(m *machine, f focus) bool {
			start := m.mark()
			found := len(v.some(m, f, 1)) > 0
			m.release(start)
			return found
		}
	case v.text != nil:
		return func(m *machine, f focus) bool { return len(v.text(m, f)) > 0 }
	case v.number != nil:
		return func(m *machine, f focus) bool {
			number := v.number(m, f)
			return number != 0 && !math.IsNaN(number)
		}
	}
	return v.boolean
}

func (c *compiler) compile(e syntax.Expr) compiled {
	switch e := e.(type) {
	case *syntax.Number:
		return compiled{number: func(*machine, focus) float64 { return e.Value }}
	case *syntax.Literal:
		text := []byte(e.Value)
		return compiled{text: func(m *machine, _ focus) []byte { return m.handle(text) }}
	case *syntax.Variable:
		return c.variable(c.variableAt[e.Name])
	}
	if c.inPredicate && c.needs(e).isConstant() {
		return c.once(e)
	}
	switch e := e.(type) {
	case *syntax.Negate:
		x := c.number(e.X)
		if e.Signs%2 == 0 {
			return compiled{number: x}
		}
		return compiled{number: func(m *machine, f focus) float64 { return -x(m, f) }}
	case *syntax.Call:
		return c.call(e)
	case *syntax.Filter:
		return compiled{nodes: c.filterExpr(e)}
	case *syntax.Path:
		return c.pathExpr(e)
	}
	return c.chain(e.(*syntax.Chain))
}

func (c *compiler) variable(i int) compiled {
	switch c.types[i] {
	case syntax.StringType:
		return compiled{text: func(m *machine, _ focus) []byte { return m.handle(m.variables[i].text) }}
	case syntax.NumberType:
		return compiled{number: func(m *machine, _ focus) float64 { return m.variables[i].number }}
	case syntax.BooleanType:
		return compiled{boolean: func(m *machine, _ focus) bool { return m.variables[i].truth }}
	}
	return compiled{nodes: func(*machine, focus, int) []node { return nil }}
}

func (c *compiler) chain(e *syntax.Chain) compiled {
	switch op := e.Ops[0]; {
	case op == syntax.Union:
		return compiled{nodes: c.union(e.Operands)}
	case op >= syntax.Add:
		return compiled{number: c.arithmetic(e)}
	case op >= syntax.Equal:
		return compiled{boolean: c.comparisons(e)}
	}
	operands, decisive := mapped(e.Operands, c.boolean), e.Ops[0] == syntax.Or
	return compiled{boolean: func(m *machine, f focus) bool {
		start := m.mark()
		for _, operand := range operands {
			truth := operand(m, f)
			if m.release(start); truth == decisive {
				return decisive
			}
		}
		return !decisive
	}}
}

func (c *compiler) arithmetic(e *syntax.Chain) numberFn {
	operands := mapped(e.Operands, c.number)
	return func(m *machine, f focus) float64 {
		start := m.mark()
		x := operands[0](m, f)
		for i, op := range e.Ops {
			y := operands[i+1](m, f)
			switch m.release(start); op {
			case syntax.Add:
				x += y
			case syntax.Subtract:
				x -= y
			case syntax.Multiply:
				x *= y
			case syntax.Divide:
				x /= y
			default:
				x = modulo(x, y)
			}
		}
		m.Work(len(operands) / 16)
		return x
	}
}

// modulo is math.Mod, which is slow, with a short cut for small positive integers.
func modulo(x, y float64) float64 {
	if a, b := int32(x), int32(y); a > 0 && b > 0 && float64(a) == x && float64(b) == y {
		return float64(a % b)
	}
	return math.Mod(x, y)
}

func mapped[A, B any](in []A, convert func(A) B) []B {
	out := make([]B, len(in))
	for i, a := range in {
		out[i] = convert(a)
	}
	return out
}
