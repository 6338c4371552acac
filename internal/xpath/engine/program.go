package engine

import (
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/xpath/automata"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/compile"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/lower"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// A Program is a valid query. It is translated once for each combination of types
// that its variables turn out to have and for each use, so that all types are static. It is safe
// for concurrent use.
type Program struct {
	text      string
	options   Options
	variables []*syntax.Variable // the first use of each
	// result is what is known without the bindings, and ifNull what holds if each variable is null.
	result, ifNull ir.Static
	isVariable     bool
	isInteger      bool

	latest   [ir.Uses]atomic.Pointer[variant]
	mu       sync.Mutex
	variants []*variant
	// lowered is a query without variables, until its first variant uses it up.
	lowered *ir.Query
}

// maxVariants is more combinations of variable types and uses than a program meets in earnest.
const maxVariants = 16

// A variant is a program translated for variables of certain types.
type variant struct {
	*compile.Compiled
	use   ir.Use
	types []ir.Static // by Program.variables

	// One frame is held for good, so that its memo tables survive garbage
	// collections. Concurrent evaluations get theirs from the pool.
	idle  atomic.Pointer[frame.Frame]
	spare sync.Pool
}

// StrategyNamed returns one of the strategies that a user can ask for.
func StrategyNamed(name string) (technique.Strategy, error) {
	if i := slices.IndexFunc(technique.Strategies, func(s technique.Strategy) bool { return s.Name == name }); i >= 0 {
		return technique.Strategies[i], nil
	}
	var names []string
	for _, s := range technique.Strategies {
		names = append(names, s.Name)
	}
	return technique.Strategy{}, errors.Newf("unknown strategy %q; the strategies are %s", name, strings.Join(names, ", "))
}

// Compile is New for the planner's own choice of strategy.
func Compile(text string) (*Program, error) {
	return New(text, Options{Strategy: technique.Strategies[0]})
}

// New finds every error of a query that does not depend on the bindings or the document.
func New(text string, options Options) (_ *Program, err error) {
	defer fault.Recover(&err)
	text = strings.Clone(text) // the caller may only have borrowed it
	tree, err := syntax.Parse(text, functions.Library)
	if err != nil {
		return nil, err
	}
	lowered, err := lower.Query(text, tree, lower.Unbound)
	if err != nil {
		return nil, err
	}
	p := &Program{text: text, options: options, result: lowered.Static, ifNull: lowered.Static}
	if p.result.Type == ir.Sequence && len(lowered.Variables) > 0 {
		if lowered, err := lower.Query(text, tree, func(string) ir.Static { return ir.Plain(ir.NodeSet) }); err == nil {
			p.ifNull = lowered.Static
		}
	}
	_, p.isVariable = tree.(*syntax.Variable)
	if call, ok := tree.(*syntax.Call); ok {
		p.isInteger = functions.Named(call.Name).Integer
	}
	seen := map[string]bool{}
	syntax.Walk(tree, func(e syntax.Expr) bool {
		if v, ok := e.(*syntax.Variable); ok && !v.Local && !seen[v.Name] {
			seen[v.Name] = true
			p.variables = append(p.variables, v)
		}
		if call, ok := e.(*syntax.Call); ok && err == nil {
			err = functions.Named(call.Name).Validate(text, call)
		}
		return err == nil
	})
	if err != nil {
		return nil, err
	}
	if len(p.variables) == 0 {
		p.lowered = lowered
	}
	return p, nil
}

// Text returns the query.
func (p *Program) Text() string { return p.text }

// IsInteger reports whether the query is a call of a function that counts.
func (p *Program) IsInteger() bool { return p.isInteger }

// Type returns the type of the result.
func (p *Program) Type(b *bindings.Bindings) (syntax.Type, error) {
	static, err := p.Static(b)
	return static.Type, err
}

// Static returns what is known of the result. A variable that is not bound counts as null, unless it is the whole query.
func (p *Program) Static(b *bindings.Bindings) (ir.Static, error) {
	switch {
	case p.result.Type != ir.Sequence || len(p.variables) == 0:
		return p.result, nil
	case p.isVariable:
		return p.staticOf(p.variables[0], b)
	case slices.ContainsFunc(p.variables, func(v *syntax.Variable) bool { return b.Variable(v.Name) == nil }):
		return p.ifNull, nil
	}
	v, err := p.variantFor(context.Background(), ir.AtOneNode, b)
	if err != nil {
		return ir.Static{}, err
	}
	return v.Static, nil
}

func (p *Program) staticOf(v *syntax.Variable, b *bindings.Bindings) (ir.Static, error) {
	value := b.Variable(v.Name)
	if value == nil {
		err := syntax.Errorf(p.text, v.Offset(), `the variable $%s is not bound; give it in the bindings, as "$%s"`, v.Name, v.Name)
		return ir.Static{}, err.Because(&fault.UnboundVariable{Name: v.Name})
	}
	return value.Static, nil
}

func (p *Program) fits(v *variant, use ir.Use, b *bindings.Bindings) bool {
	for i, variable := range p.variables {
		if value := b.Variable(variable.Name); value == nil || value.Static != v.types[i] {
			return false
		}
	}
	return v.use == use
}

func (p *Program) variantFor(ctx context.Context, use ir.Use, b *bindings.Bindings) (*variant, error) {
	if v := p.latest[use].Load(); v != nil && p.fits(v, use, b) {
		return v, nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.variants, func(v *variant) bool { return p.fits(v, use, b) })
	if i < 0 {
		v, err := p.newVariant(ctx, use, b)
		if err != nil {
			return nil, err
		}
		p.variants = append(p.variants[max(0, len(p.variants)+1-maxVariants):], v)
		i = len(p.variants) - 1
	}
	p.latest[use].Store(p.variants[i])
	return p.variants[i], nil
}

func (p *Program) newVariant(ctx context.Context, use ir.Use, b *bindings.Bindings) (v *variant, err error) {
	v = &variant{use: use, types: make([]ir.Static, len(p.variables))}
	for i, variable := range p.variables {
		if v.types[i], err = p.staticOf(variable, b); err != nil {
			return nil, err
		}
	}
	if lowered := p.lowered; lowered != nil {
		p.lowered = nil
		v.Compiled, err = finish(ctx, lowered, use, p.options)
		return v, err
	}
	v.Compiled, err = Translate(ctx, p.text, func(name string) ir.Static { return b.Variable(name).Static }, use, p.options)
	return v, err
}

func (v *variant) takeFrame() *frame.Frame {
	if f := v.idle.Swap(nil); f != nil {
		return f
	}
	if f, ok := v.spare.Get().(*frame.Frame); ok {
		return f
	}
	return frame.New(v.Layout)
}

// keepFrame keeps a frame for the next evaluation, unless its memo tables are full.
func (v *variant) keepFrame(f *frame.Frame) {
	if f.MemoEntries < automata.MaxMemoEntries && !v.idle.CompareAndSwap(nil, f) {
		v.spare.Put(f)
	}
}
