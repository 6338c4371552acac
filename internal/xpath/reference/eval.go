package reference

import (
	"fmt"
	"math"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// ErrTooSlow reports that an evaluation went past Env.MaxSteps.
var ErrTooSlow = errors.New("the reference evaluator ran out of steps")

// An Env is the context in which a query is evaluated.
type Env struct {
	// Variables holds a string, float64 or bool, an []any of those, or nil for the empty node-set.
	Variables map[string]any

	// Namespaces binds prefixes. The key "" gives the namespace of unprefixed
	// element names, where "*" matches any. A prefix that is not here takes
	// the document's own declaration of it.
	Namespaces map[string]string

	// Context is the context node; the zero ID is the root.
	Context ID

	// MaxSteps bounds the work, unless it is 0. A step is a node looked at, an
	// expression evaluated or a pair of values compared.
	MaxSteps int
}

// Eval evaluates a query. The result is an []ID in document order, a string, a
// float64, a bool, or an []any of IDs and those.
func (d *Doc) Eval(query string, env Env) (any, error) {
	tree, err := syntax.Parse(query, functions.Library)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(d.nodes, func(n *node) bool { return n.id() == env.Context })
	if at < 0 {
		return nil, errors.Newf("the document has no node %+v", env.Context)
	}
	e := &evaluator{doc: d, env: env, prefixes: map[string]string{}}
	if err := e.bind(tree); err != nil {
		return nil, err
	}
	result, err := e.run(tree, focus{item: d.nodes[at], position: 1, size: 1})
	if nodes, ok := result.(nodeSet); ok {
		ids := make([]ID, len(nodes))
		for i, n := range nodes {
			ids[i] = n.id()
		}
		return ids, nil
	}
	if items, ok := result.(sequence); ok {
		list := slices.Clone([]any(items))
		for i, item := range list {
			switch item := item.(type) {
			case *node:
				list[i] = item.id()
			case untyped:
				list[i] = string(item)
			}
		}
		return list, nil
	}
	return result, err
}

// A value is a nodeSet, a string, a float64, a bool or a sequence.
type value = any

// A nodeSet is in document order and has no duplicates.
type nodeSet []*node

// A focus is the part of the context that changes within an expression.
type focus struct {
	item           any
	position, size int
	locals         *local
}

type evaluator struct {
	doc      *Doc
	env      Env
	prefixes map[string]string // those of the query
	steps    int
	spare    [][]bool // all false, with an entry for each node
}

// A failure is the panic that carries an error from any depth up to run.
type failure struct{ err error }

func (e *evaluator) run(tree syntax.Expr, at focus) (result value, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.err
		default:
			panic(r)
		}
	}()
	return e.eval(tree, at), nil
}

func (e *evaluator) spend() {
	if e.steps++; e.env.MaxSteps > 0 && e.steps > e.env.MaxSteps {
		panic(failure{ErrTooSlow})
	}
}

// bind checks the variables and resolves the prefixes of the whole query, also
// where evaluation will not reach.
func (e *evaluator) bind(tree syntax.Expr) error {
	var faults []error
	syntax.Walk(tree, func(x syntax.Expr) bool {
		switch x := x.(type) {
		case *syntax.Variable:
			if _, bound := e.env.Variables[x.Name]; !bound && !x.Local {
				faults = append(faults, errors.Newf("$%s is not bound", x.Name))
			}
		case *syntax.Path:
			for _, step := range x.Steps {
				if step.Test.Space == syntax.Prefixed {
					faults = append(faults, e.bindPrefix(step.Test.Qualifier))
				}
			}
		default:
		}
		return true
	})
	return errors.Join(faults...)
}

func (e *evaluator) bindPrefix(prefix string) error {
	if uri, ok := e.env.Namespaces[prefix]; ok {
		e.prefixes[prefix] = uri
		return nil
	}
	declared := map[string]bool{}
	for _, n := range e.doc.nodes {
		if n.kind == namespaceNode && n.local == prefix {
			declared[n.value], e.prefixes[prefix] = true, n.value
		}
	}
	if len(declared) != 1 {
		return errors.Newf("prefix %s is not bound, and the document gives it %d namespaces", prefix, len(declared))
	}
	return nil
}

func (e *evaluator) eval(x syntax.Expr, at focus) value {
	e.spend()
	switch x := x.(type) {
	case *syntax.Number:
		return x.Value
	case *syntax.Literal:
		return x.Value
	case *syntax.Variable:
		return e.variable(x, at)
	case *syntax.Call:
		return e.call(x, at)
	case *syntax.Negate:
		f := e.number(e.eval(x.X, at))
		for range x.Signs {
			f = -f
		}
		return f
	case *syntax.Chain:
		result := e.eval(x.Operands[0], at)
		for i, op := range x.Ops {
			result = e.apply(op, result, x.Operands[i+1], at)
		}
		return result
	case *syntax.Filter:
		return e.filterValue(e.eval(x.X, at), x.Predicates, at)
	case *syntax.Path:
		return e.path(x, at)
	case *syntax.Map:
		return e.mapping(x, at)
	case *syntax.Sequence:
		all := sequence{}
		for _, item := range x.Items {
			all = append(all, itemsOf(e.eval(item, at))...)
		}
		return all
	case *syntax.If:
		if boolean(e.eval(x.Condition, at)) {
			return e.eval(x.Then, at)
		}
		return e.eval(x.Else, at)
	case *syntax.Clause:
		return e.clause(x, at)
	}
	panic(fmt.Sprintf("reference: a node of type %T", x))
}

func (e *evaluator) apply(op syntax.Op, left value, right syntax.Expr, at focus) value {
	switch op {
	case syntax.Or:
		return boolean(left) || boolean(e.eval(right, at))
	case syntax.And:
		return boolean(left) && boolean(e.eval(right, at))
	case syntax.Union:
		return inDocumentOrder(slices.Concat(nodesOf(left), nodesOf(e.eval(right, at))))
	case syntax.Add:
		return e.number(left) + e.number(e.eval(right, at))
	case syntax.Subtract:
		return e.number(left) - e.number(e.eval(right, at))
	case syntax.Multiply:
		return e.number(left) * e.number(e.eval(right, at))
	case syntax.Divide:
		return e.number(left) / e.number(e.eval(right, at))
	case syntax.Modulo:
		return math.Mod(e.number(left), e.number(e.eval(right, at)))
	}
	if op.IsComparison() {
		return e.compare(op, left, e.eval(right, at))
	}
	return e.applyToSequences(op, left, e.eval(right, at))
}

func inDocumentOrder(nodes []*node) nodeSet {
	slices.SortFunc(nodes, func(a, b *node) int { return a.order - b.order })
	return slices.Compact(nodes)
}
