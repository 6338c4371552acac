package engine

import (
	"slices"

	"github.com/xpathlite/xpathlite/astaeval/internal/automata"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// A step is a step of a path in normal form.
//
// Its axis is a relation of the stored tree, in which attributes are children;
// the kinds of its test keep them apart. So @a is a child step, and //@a a
// descendant step. An XPath step with predicates becomes up to four of these:
// what an automaton can decide, the other predicates that ignore positions,
// the positional ones, and those after them.
type step struct {
	axis     syntax.Axis
	test     *nodeTest
	selfTest *nodeTest // for the context node itself, where the axis includes it
	filter   *cond     // nil for none
	picks    []pick    // applied to what passes the filter
	// amongSiblings marks a self step whose picks count among the nodes of the
	// set that have the same parent: the positions of the child step before it.
	amongSiblings bool

	slot    int
	weight  int
	inner   bool // it is part of a predicate
	forward bool // an automaton can run it
	onPaths bool // the summary can run it
}

// A cond is a predicate that does not depend on positions.
type cond struct {
	op    automata.CondOp
	args  []*cond // of And, Or and Not
	path  []*step // of Exists
	check *check  // of Check

	slot    int
	weight  int
	forward bool // an automaton can decide it
}

// A check is a predicate that runs a node at a time.
type check struct {
	id       int
	expr     syntax.Expr
	holds    boolFn
	constant bool
	memoised bool // it remembers its answers, so it fetches no columns: those would be fetched again each time
	// against is set if the check compares the node's own value with a constant.
	against func(m *machine, f focus) *matcher
	// textTest is set if the check looks for a constant in a value.
	textTest *textTest
	// operands are the paths in it that only go down from the node.
	operands []*operand
}

func (c *compiler) test(t syntax.NodeTest, axisKinds kinds, at int) *nodeTest {
	key := nodeTest{NodeTest: t, kinds: axisKinds}
	switch t.Kind {
	case syntax.NameTest:
		if axisKinds&elements != 0 {
			key.kinds = elements
		}
	case syntax.TextNode:
		key.kinds &= 1 << index.Text
	case syntax.CommentNode:
		key.kinds &= 1 << index.Comment
	case syntax.AnyPI, syntax.NamedPI:
		key.kinds &= 1 << index.ProcessingInstruction
	}
	if known := c.testAt[key]; known != nil {
		return known
	}
	test := key
	if test.id = len(c.tests); t.Kind == syntax.NameTest && t.Space == syntax.Prefixed {
		if _, known := c.prefixAt[t.Qualifier]; !known {
			c.prefixAt[t.Qualifier] = len(c.prefixes)
			c.prefixes = append(c.prefixes, prefixUse{t.Qualifier, at})
		}
		test.prefix = c.prefixAt[t.Qualifier]
	}
	c.testAt[key], c.tests = &test, append(c.tests, &test)
	return &test
}

var anyNode = syntax.NodeTest{Kind: syntax.AnyNode}

func (pl *plan) selfStep() *step {
	return &step{axis: syntax.Self, test: pl.anyNode, selfTest: pl.anyNode}
}

func (c *compiler) isPositional(predicate syntax.Expr) bool {
	return c.needs(predicate).isPositional() || c.typeOf(predicate) == syntax.NumberType
}

// steps compiles the steps of a path. last, if not nil, is one more predicate on its result.
func (c *compiler) steps(in []syntax.Step, last *cond) []*step {
	var out []*step
	for i := 0; i < len(in); i++ {
		s, deep := in[i], false
		if s.Test == anyNode && len(s.Predicates) == 0 {
			if s.Axis == syntax.Self {
				continue
			}
			if deep = s.Axis == syntax.DescendantOrSelf && i+1 < len(in) && c.absorbsDescent(in[i+1]); deep {
				i++
				s = in[i]
			}
		}
		var extra *cond
		if i == len(in)-1 {
			extra, last = last, nil
		}
		out = c.appendStep(out, s, deep, extra)
	}
	if last != nil {
		out = c.appendFiltered(out, c.selfStep(), []*cond{last})
	}
	for i, s := range slices.Backward(out) {
		c.classify(s, out[i+1:])
	}
	return out
}

// absorbsDescent reports whether //s is s with a deeper axis. The positions of
// a child or attribute step do not depend on the context, so they may stay.
func (c *compiler) absorbsDescent(s syntax.Step) bool {
	switch s.Axis {
	case syntax.Child, syntax.Attribute:
		return true
	case syntax.Descendant, syntax.DescendantOrSelf, syntax.Self:
		return !slices.ContainsFunc(s.Predicates, c.isPositional)
	}
	return false
}

func (c *compiler) newStep(s syntax.Step, deep bool) *step {
	axis, axisKinds := s.Axis, children
	switch s.Axis {
	case syntax.Attribute:
		axis, axisKinds = syntax.Child, attributes
	case syntax.Namespace:
		axisKinds = 1 << index.Namespace
	case syntax.Self, syntax.Parent, syntax.Ancestor, syntax.AncestorOrSelf:
		axisKinds = anyKind
	}
	switch {
	case deep && axis == syntax.Child:
		axis = syntax.Descendant
	case deep && axis == syntax.Self:
		axis, axisKinds = syntax.DescendantOrSelf, children
	}
	out := &step{axis: axis, test: c.test(s.Test, axisKinds, s.Offset())}
	if out.selfTest = out.test; axis == syntax.DescendantOrSelf {
		out.selfTest = c.test(s.Test, anyKind, s.Offset())
	}
	return out
}

func (c *compiler) appendStep(out []*step, s syntax.Step, deep bool, extra *cond) []*step {
	main := c.newStep(s, deep)
	before, picks, after := c.splitPredicates(s.Predicates)
	if extra != nil && picks == nil {
		before = append(before, extra)
	} else if extra != nil {
		after = append(after, extra)
	}
	switch {
	case picks == nil:
		return c.appendFiltered(out, main, before)
	case s.Axis == syntax.Child || s.Axis == syntax.Attribute:
		chooser := c.selfStep()
		chooser.picks, chooser.amongSiblings = picks, true
		out = append(c.appendFiltered(out, main, before), chooser)
	default:
		main.filter, main.picks = c.combine(automata.And, before), picks
		out = append(out, main)
	}
	if len(after) > 0 {
		out = c.appendFiltered(out, c.selfStep(), after)
	}
	return out
}

// splitPredicates returns the predicates from the first positional one to the last, and those around them.
func (c *compiler) splitPredicates(predicates []syntax.Expr) (before []*cond, picks []pick, after []*cond) {
	first := slices.IndexFunc(predicates, c.isPositional)
	if first < 0 {
		return mapped(predicates, c.cond), nil, nil
	}
	end := len(predicates)
	for !c.isPositional(predicates[end-1]) {
		end--
	}
	return mapped(predicates[:first], c.cond), mapped(predicates[first:end], c.pick), mapped(predicates[end:], c.cond)
}

// appendFiltered appends s with the conds that an automaton can decide, and a self step with the rest.
func (c *compiler) appendFiltered(out []*step, s *step, conds []*cond) []*step {
	var forward, rest []*cond
	weight := automata.DescendantOrSelf.Weight()
	for _, k := range conds {
		conjuncts := []*cond{k}
		if k.op == automata.And {
			conjuncts = k.args
		}
		for _, k := range conjuncts {
			if k.forward && weight+k.weight <= automata.MaxWeight {
				forward, weight = append(forward, k), weight+k.weight
			} else {
				rest = append(rest, k)
			}
		}
	}
	s.filter = c.combine(automata.And, forward)
	if out = append(out, s); len(rest) > 0 {
		second := c.selfStep()
		second.filter = c.combine(automata.And, rest)
		out = append(out, second)
	}
	return out
}

// moveOf returns an automaton's move for an axis, if it has one.
func moveOf(axis syntax.Axis) (automata.Move, bool) {
	switch axis {
	case syntax.Self:
		return automata.Self, true
	case syntax.Child:
		return automata.Child, true
	case syntax.Descendant:
		return automata.Descendant, true
	case syntax.DescendantOrSelf:
		return automata.DescendantOrSelf, true
	case syntax.FollowingSibling:
		return automata.FollowingSibling, true
	}
	return 0, false
}

// classify works out who can run s, which the given steps follow.
func (c *compiler) classify(s *step, rest []*step) {
	move, forward := moveOf(s.axis)
	s.slot, s.weight, s.inner = c.newSlot(), move.Weight(), c.inPredicate
	if s.filter != nil {
		s.weight += s.filter.weight
		forward = forward && s.filter.forward
	}
	s.forward = forward && s.picks == nil && s.weight <= automata.MaxWeight

	// The summary has only elements and attributes. That is enough where the
	// step finds nothing else, or where the next one only looks inside it.
	switch s.axis {
	case syntax.Following, syntax.Preceding, syntax.Namespace:
	case syntax.Self, syntax.Parent, syntax.Ancestor, syntax.AncestorOrSelf:
		s.onPaths = s.picks == nil || s.amongSiblings
	default:
		s.onPaths = s.picks == nil && (s.test.kinds&^(elements|attributes) == 0 ||
			len(rest) > 0 && (rest[0].axis == syntax.Child || rest[0].axis == syntax.Descendant))
	}
}

// combine returns the And or the Or of conds, or the Not of one; nil for none.
func (c *compiler) combine(op automata.CondOp, conds []*cond) *cond {
	switch {
	case len(conds) == 0:
		return nil
	case len(conds) == 1 && op != automata.Not:
		return conds[0]
	}
	k := &cond{op: op, args: conds, slot: c.newSlot(), forward: true}
	for _, arg := range conds {
		k.weight += arg.weight
		k.forward = k.forward && arg.forward
	}
	if k.forward = k.forward && k.weight < automata.MaxWeight; !k.forward {
		k.args = c.grouped(op, conds)
	}
	return k
}

// grouped combines neighbours among the operands of a long And or Or, so that
// they take a few full automata and not one each.
func (c *compiler) grouped(op automata.CondOp, conds []*cond) (groups []*cond) {
	for len(conds) > 0 {
		n, weight := 1, conds[0].weight
		for ; n < len(conds) && conds[0].forward && conds[n].forward && weight+conds[n].weight < automata.MaxWeight; n++ {
			weight += conds[n].weight
		}
		if n == 1 {
			groups = append(groups, conds[0])
		} else {
			groups = append(groups, c.combine(op, conds[:n]))
		}
		conds = conds[n:]
	}
	return groups
}

func (c *compiler) hasPath(e *syntax.Path, last *cond) *cond {
	k := &cond{op: automata.Exists, path: c.steps(e.Steps, last), slot: c.newSlot(), forward: true}
	for _, s := range k.path {
		k.weight += s.weight
		k.forward = k.forward && s.forward
	}
	k.forward = k.forward && k.weight < automata.MaxWeight
	return k
}

func relativePath(e syntax.Expr) (*syntax.Path, bool) {
	p, ok := e.(*syntax.Path)
	return p, ok && p.Start == nil && !p.Absolute
}

func isContextNode(e syntax.Expr) bool {
	p, ok := relativePath(e)
	return ok && !slices.ContainsFunc(p.Steps, func(s syntax.Step) bool {
		return s.Axis != syntax.Self || s.Test != anyNode || len(s.Predicates) > 0
	})
}

// cond compiles the boolean() of e, which does not depend on positions.
func (c *compiler) cond(e syntax.Expr) *cond {
	if p, ok := relativePath(e); ok {
		return c.hasPath(p, nil)
	}
	var k *cond
	if !c.needs(e).isConstant() {
		switch e := e.(type) {
		case *syntax.Chain:
			k = c.chainCond(e)
		case *syntax.Call:
			k = c.callCond(e)
		}
	}
	if k != nil {
		return k
	}
	ck := &check{expr: e, constant: c.needs(e).isConstant()}
	return c.checkCond(ck, func() boolFn { return c.boolean(e) })
}

func (c *compiler) checkCond(ck *check, body func() boolFn) *cond {
	ck.id, c.checks = len(c.checks), append(c.checks, ck)
	ck.holds = c.predicate(ck.expr, ck, body)
	return &cond{op: automata.Check, check: ck, slot: c.newSlot(), weight: 1, forward: true}
}

func (c *compiler) callCond(e *syntax.Call) *cond {
	onNodes := len(e.Args) == 1 && c.typeOf(e.Args[0]) == syntax.NodeSetType
	switch {
	case e.Name == "boolean", e.Name == "exists" && onNodes:
		return c.cond(e.Args[0])
	case e.Name == "not", e.Name == "empty" && onNodes:
		return c.combine(automata.Not, []*cond{c.cond(e.Args[0])})
	}
	return nil
}

func (c *compiler) chainCond(e *syntax.Chain) *cond {
	op := e.Ops[0]
	switch {
	case op == syntax.And:
		return c.combine(automata.And, mapped(e.Operands, c.cond))
	case op == syntax.Or || op == syntax.Union:
		return c.combine(automata.Or, mapped(e.Operands, c.cond))
	case op >= syntax.Add || len(e.Ops) > 1:
		return nil
	}
	// path = constant is path[. = constant].
	left, right := e.Operands[0], e.Operands[1]
	if c.needs(left).isConstant() {
		op, left, right = mirrored(op), right, left
	}
	p, ok := relativePath(left)
	if !ok || !c.needs(right).isConstant() || c.typeOf(right) == syntax.BooleanType {
		return nil
	}
	self := &syntax.Path{Steps: []syntax.Step{{Axis: syntax.Self, Test: anyNode}}}
	ck := &check{expr: &syntax.Chain{Operands: []syntax.Expr{self, right}, Ops: []syntax.Op{op}}}
	k := c.checkCond(ck, func() boolFn {
		ck.against = c.matcher(op, right, false)
		return func(m *machine, f focus) bool { return ck.against(m, f).matches(m, f.node) }
	})
	if isContextNode(p) {
		return k
	}
	return c.hasPath(p, k)
}
