package engine

import (
	"slices"

	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
)

// What an expression depends on, and the two ways in which the answer saves
// work: an expression that needs nothing of its focus is evaluated once, and a
// predicate that could be asked the same thing again is memoised.

type needs uint8

const (
	needsNode needs = 1 << iota
	needsPosition
	needsSize
	hasPredicates
)

func (n needs) isConstant() bool { return n&^hasPredicates == 0 }

func (n needs) isPositional() bool { return n&(needsPosition|needsSize) != 0 }

func (c *compiler) needs(e syntax.Expr) needs {
	n, known := c.analysed[e]
	if known {
		return n
	}
	var operands []syntax.Expr
	switch e := e.(type) {
	case *syntax.Negate:
		return c.needs(e.X)
	case *syntax.Chain:
		operands = e.Operands
	case *syntax.Filter:
		return c.needs(e.X) | hasPredicates
	case *syntax.Call:
		operands = e.Args
		switch {
		case e.Name == "position":
			n = needsPosition
		case e.Name == "last":
			n = needsSize
		case e.Name == "lang", len(e.Args) == 0 && e.Name != "true" && e.Name != "false":
			n = needsNode
		}
	case *syntax.Path:
		if e.Start != nil {
			n = c.needs(e.Start)
		} else if !e.Absolute {
			n = needsNode
		}
		if slices.ContainsFunc(e.Steps, func(s syntax.Step) bool { return len(s.Predicates) > 0 }) {
			n |= hasPredicates
		}
		if e.Start == nil { // that was quick, so it need not be kept
			return n
		}
	default:
		return 0
	}
	for _, operand := range operands {
		n |= c.needs(operand)
	}
	c.analysed[e] = n
	return n
}

// A constant is the value of an expression for one evaluation.
type constant struct {
	round  int
	limit  int // with which nodes were selected
	nodes  []node
	text   []byte
	number float64
	truth  bool
}

// keptElements is the size up to which what a slot holds may stay for the next evaluation.
const keptElements = 256

func (k *constant) drop() {
	if cap(k.nodes)+cap(k.text) > keptElements {
		*k = constant{}
	}
}

// once compiles a constant expression so that an evaluation computes it at most once.
func (c *compiler) once(e syntax.Expr) compiled {
	outer := c.scope
	c.scope = scope{}
	v, slot := c.compile(e), c.newSlot()
	c.scope = outer
	get := func(m *machine, f focus, limit int) *constant {
		k := slotOf[constant](m, slot)
		if k.round == m.round && k.limit >= limit {
			return k
		}
		if k.round != m.round {
			m.held = append(m.held, k)
		} else {
			k.nodes, limit = nil, unlimited // the shorter set may still be in use
		}
		start := m.mark()
		m.report.enter()
		switch {
		case v.nodes != nil:
			k.nodes = append(k.nodes[:0], v.nodes(m, f, limit)...)
		case v.text != nil:
			k.text = append(k.text[:0], v.text(m, f)...)
		case v.number != nil:
			k.number = v.number(m, f)
		default:
			k.truth = v.boolean(m, f)
		}
		m.report.leave()
		m.release(start)
		k.round, k.limit = m.round, limit
		return k
	}
	switch {
	case v.nodes != nil:
		return compiled{nodes: func(m *machine, f focus, limit int) []node { return get(m, f, limit).nodes }}
	case v.text != nil:
		return compiled{text: func(m *machine, f focus) []byte { return m.handle(get(m, f, 0).text) }}
	case v.number != nil:
		return compiled{number: func(m *machine, f focus) float64 { return get(m, f, 0).number }}
	}
	return compiled{boolean: func(m *machine, f focus) bool { return get(m, f, 0).truth }}
}

// answers are what a predicate has said in this evaluation.
type answers struct{ byFocus map[focus]bool }

func (a *answers) drop() { a.byFocus = nil }

// maxAnswers bounds one predicate's table to some hundred megabytes. It is over
// the nodes of most documents, so only one keyed by positions too fills it.
const maxAnswers = 1 << 22

// predicate compiles a predicate that runs a node at a time. If it has
// predicates of its own and is itself inside such a predicate, it remembers its
// answers: otherwise each level of nesting would multiply the work.
func (c *compiler) predicate(e syntax.Expr, owner *check, body func() boolFn) boolFn {
	outer := c.scope
	c.scope = scope{inPredicate: true, perNode: outer.perNode + 1, check: owner}
	inner := body()
	c.scope = outer
	holds := func(m *machine, f focus) bool {
		start := m.mark()
		m.Work(1)
		m.report.enter()
		truth := inner(m, f)
		m.report.leave()
		m.release(start)
		return truth
	}
	if outer.perNode == 0 || c.needs(e)&hasPredicates == 0 {
		return holds
	}
	if owner != nil {
		owner.memoised = true
	}
	slot := c.newSlot()
	return func(m *machine, f focus) bool {
		a := slotOf[answers](m, slot)
		truth, known := a.byFocus[f]
		if known {
			return truth
		}
		truth = holds(m, f)
		if a.byFocus == nil {
			a.byFocus, m.held = map[focus]bool{}, append(m.held, a)
		} else if len(a.byFocus) >= maxAnswers {
			clear(a.byFocus)
		}
		a.byFocus[f] = truth
		return truth
	}
}
