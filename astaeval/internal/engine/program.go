// Package engine compiles and evaluates XPath expressions.
//
// An expression becomes a tree of typed closures (compile.go), and each of its
// paths a list of steps (steps.go). The planner (planner.go) hands runs of
// forward steps to an automaton, to a hybrid run or to the path summary. The
// other axes and the positions work on whole sorted node sets. A predicate is
// evaluated a node at a time only where it is no Boolean combination of paths,
// and then its nested predicates are memoised, so no query takes exponential time.
//
// Everything compiled is immutable. What changes lives in a machine, which one
// evaluation has to itself and then hands on to the next, with its memo tables.
package engine

import (
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval/internal/scalar"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
)

// Errors of evaluation.
var (
	ErrNotNodes = errors.New("the query does not select nodes")
	ErrTooLong  = scalar.ErrTooLong
)

// A Program is a parsed query. It is compiled once for each combination of
// types that its variables turn out to have, so that all types are static.
type Program struct {
	text      string
	expr      syntax.Expr
	strategy  strategy
	variables []*syntax.Variable // the first use of each

	latest atomic.Pointer[plan]
	mu     sync.Mutex
	plans  []*plan
}

// maxPlans is more combinations of variable types than a program meets in earnest.
const maxPlans = 8

// An Input is what a program is evaluated on.
type Input struct {
	Doc       *index.Doc
	Node      index.Node
	Bindings  *Bindings
	MaxString int
}

// Compile parses a query that is to run by the named strategy.
func Compile(text, strategyName string) (_ *Program, err error) {
	defer fault.Recover(&err)
	s := slices.Index(strategyNames[:], strategyName)
	if s < 0 {
		return nil, errors.Newf("unknown strategy %q; the strategies are %s", strategyName, strings.Join(strategyNames[:], ", "))
	}
	// The query keeps pieces of its text, which the caller may only have borrowed.
	text = strings.Clone(text)
	expr, err := syntax.Parse(text)
	if err != nil {
		return nil, err
	}
	p := &Program{text: text, expr: expr, strategy: strategy(s)}
	seen := map[string]bool{}
	syntax.Walk(expr, func(e syntax.Expr) bool {
		switch e := e.(type) {
		case *syntax.Variable:
			if !seen[e.Name] {
				seen[e.Name] = true
				p.variables = append(p.variables, e)
			}
		case *syntax.Call:
			p.checkLiteralPattern(e)
		}
		return true
	})
	return p, nil
}

// Text returns the query.
func (p *Program) Text() string { return p.text }

// IsInteger reports whether the query is a call of count or string-length.
func (p *Program) IsInteger() bool {
	call, ok := p.expr.(*syntax.Call)
	return ok && (call.Name == "count" || call.Name == "string-length")
}

// Type returns the type of the result.
func (p *Program) Type(b *Bindings) (_ syntax.Type, err error) {
	if v, ok := p.expr.(*syntax.Variable); ok {
		defer fault.Recover(&err)
		return p.typeOfVariable(v, b), nil
	}
	return syntax.TypeOf(p.expr, nil), nil
}

func (p *Program) typeOfVariable(v *syntax.Variable, b *Bindings) syntax.Type {
	value := b.variable(v.Name)
	if value == nil {
		err := syntax.Errorf(p.text, v.Offset(), `the variable $%s is not bound; give it in the bindings, as "$%s"`, v.Name, v.Name)
		fault.Fail(err.Because(&fault.UnboundVariable{Name: v.Name}))
	}
	return value.kind
}

// fail abandons the evaluation with an error at a place in the query.
func (p *Program) fail(at int, format string, args ...any) {
	fault.Fail(syntax.Errorf(p.text, at, format, args...))
}

func (p *Program) fits(pl *plan, b *Bindings) bool {
	for i, v := range p.variables {
		if value := b.variable(v.Name); value == nil || value.kind != pl.types[i] {
			return false
		}
	}
	return true
}

func (p *Program) planFor(ctx context.Context, b *Bindings) (*plan, error) {
	if pl := p.latest.Load(); pl != nil && p.fits(pl, b) {
		return pl, nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.plans, func(pl *plan) bool { return p.fits(pl, b) })
	if i < 0 {
		pl, err := compilePlan(ctx, p, b)
		if err != nil {
			return nil, err
		}
		p.plans = append(p.plans[max(0, len(p.plans)+1-maxPlans):], pl)
		i = len(p.plans) - 1
	}
	p.latest.Store(p.plans[i])
	return p.plans[i], nil
}

// evaluate calls use with a machine that is ready for in.
func (p *Program) evaluate(ctx context.Context, in Input, use func(m *machine, f focus)) error {
	pl, err := p.planFor(ctx, in.Bindings)
	if err != nil {
		return err
	}
	m := pl.acquire()
	if err := m.run(ctx, in, use); err != nil {
		return err // the machine may have stopped half-way, so it is not used again
	}
	pl.release(m)
	return nil
}

// AppendNodes appends the nodes that the query selects.
func (p *Program) AppendNodes(ctx context.Context, dst []index.Node, in Input) ([]index.Node, error) {
	err := p.evaluate(ctx, in, func(m *machine, f focus) {
		if m.plan.nodes == nil {
			fault.Fail(errors.Newf("%w: it gives a %s", ErrNotNodes, m.plan.result))
		}
		dst = append(dst, m.plan.nodes(m, f, unlimited)...)
	})
	return dst, err
}

// AppendText appends the string() of the result, and reports false for an empty node-set.
func (p *Program) AppendText(ctx context.Context, dst []byte, in Input) (_ []byte, found bool, err error) {
	err = p.evaluate(ctx, in, func(m *machine, f focus) {
		if m.plan.nodes == nil {
			dst, found = append(dst, m.plan.text(m, f)...), true
		} else if nodes := m.plan.nodes(m, f, 1); len(nodes) > 0 {
			dst, found = m.appendValue(dst, nodes[0]), true
		}
	})
	return dst, found, err
}

// Number returns the number() of the result.
func (p *Program) Number(ctx context.Context, in Input) (number float64, err error) {
	err = p.evaluate(ctx, in, func(m *machine, f focus) { number = m.plan.number(m, f) })
	return number, err
}

// Boolean returns the boolean() of the result.
func (p *Program) Boolean(ctx context.Context, in Input) (truth bool, err error) {
	err = p.evaluate(ctx, in, func(m *machine, f focus) { truth = m.plan.boolean(m, f) })
	return truth, err
}
