package reference

import (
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
	// Variables holds a string, float64 or bool, or nil for the empty node-set.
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
// float64 or a bool.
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
	if err := e.bind(query, tree); err != nil {
		return nil, err
	}
	result, err := e.run(tree, focus{node: d.nodes[at], position: 1, size: 1})
	if nodes, ok := result.(nodeSet); ok {
		ids := make([]ID, len(nodes))
		for i, n := range nodes {
			ids[i] = n.id()
		}
		return ids, nil
	}
	return result, err
}

// A value is a nodeSet, a string, a float64 or a bool.
type value = any

// A nodeSet is in document order and has no duplicates.
type nodeSet []*node

// A focus is the part of the context that changes within an expression.
type focus struct {
	node           *node
	position, size int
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
func (e *evaluator) bind(query string, tree syntax.Expr) error {
	var faults []error
	syntax.Walk(tree, func(x syntax.Expr) bool {
		switch x := x.(type) {
		case *syntax.Variable:
			if e.variableType(x.Name) == syntax.Unknown {
				faults = append(faults, errors.Newf("$%s is not bound to a value of XPath", x.Name))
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
	return errors.Join(append(faults, syntax.Check(query, tree, e.variableType))...)
}

func (e *evaluator) variableType(name string) syntax.Type {
	v, bound := e.env.Variables[name]
	switch v.(type) {
	case string:
		return syntax.StringType
	case float64:
		return syntax.NumberType
	case bool:
		return syntax.BooleanType
	}
	if bound && v == nil {
		return syntax.NodeSetType
	}
	return syntax.Unknown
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
		if v := e.env.Variables[x.Name]; v != nil {
			return v
		}
		return nodeSet{}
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
		return nodeSet(e.filter(e.eval(x.X, at).(nodeSet), x.Predicates))
	default:
		return e.path(x.(*syntax.Path), at)
	}
}

func (e *evaluator) apply(op syntax.Op, left value, right syntax.Expr, at focus) value {
	switch op {
	case syntax.Or:
		return boolean(left) || boolean(e.eval(right, at))
	case syntax.And:
		return boolean(left) && boolean(e.eval(right, at))
	case syntax.Union:
		return inDocumentOrder(slices.Concat(left.(nodeSet), e.eval(right, at).(nodeSet)))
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
	default:
		return e.compare(op, left, e.eval(right, at))
	}
}

func inDocumentOrder(nodes []*node) nodeSet {
	slices.SortFunc(nodes, func(a, b *node) int { return a.order - b.order })
	return slices.Compact(nodes)
}
