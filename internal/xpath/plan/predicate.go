package plan

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/automata"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Op is the form of a predicate.
type Op = automata.CondOp

// The forms.
const (
	And     = automata.And
	Or      = automata.Or
	Not     = automata.Not
	Exists  = automata.Exists
	Checked = automata.Check
)

// A Predicate is one that does not depend on positions.
type Predicate struct {
	Op       Op
	Operands []*Predicate // of And, Or and Not
	Path     []*Step      // of Exists
	Check    *Check       // of Checked

	// Weight is the states and checks that it adds to an automaton.
	Weight int
	// Forward says that an automaton can decide it.
	Forward bool
	// Local says that to decide it at one node looks only forward, or at ancestors.
	Local bool
	// WantsSets says that it has a check which gains much from having all its candidates at once.
	WantsSets bool

	automata frame.Slot[Automata]
}

// NewChecked returns the predicate of a check.
func NewChecked(l *frame.Layout, c *Check) *Predicate {
	c.id = l.AddCheck(c, c.Holds)
	test, onValue := c.Source.(*ir.ValueTest)
	mayLookUp := onValue && test.Op == syntax.Equal
	// An automaton may ask about a node before it knows that the path leads there, which must raise no error.
	source, isCheck := c.Source.(*ir.Check)
	anywhere := !isCheck || !ir.IsGuarded(source.X)
	return &Predicate{
		Op: Checked, Check: c, Weight: 1, Forward: anywhere, Local: anywhere,
		WantsSets: c.Word != nil || c.CountsChildren() || c.Batch != nil && !mayLookUp,
	}
}

// NewExists returns the predicate that holds where a path leads to some node.
func NewExists(l *frame.Layout, path []*Step) *Predicate {
	p := &Predicate{Op: Exists, Path: path, Forward: true, Local: true, automata: frame.NewSlot[Automata](l)}
	for _, s := range path {
		p.Weight += s.Weight
		p.Forward = p.Forward && s.Forward
		upward := s.Axis == syntax.Parent || s.Axis == syntax.Ancestor || s.Axis == syntax.AncestorOrSelf
		attribute := s.Axis == syntax.Child && s.Test.Kinds == ir.Attributes
		p.Local = p.Local && (upward || attribute || s.Axis == syntax.Self) && (s.Filter == nil || s.Filter.staysAtNode())
		p.WantsSets = p.WantsSets || s.Filter != nil && s.Filter.WantsSets
	}
	p.Forward = p.Forward && p.Weight < automata.MaxWeight
	p.Local = p.Local || p.Forward
	return p
}

// staysAtNode reports whether p looks only at a node's attributes and ancestors, or is a check.
func (p *Predicate) staysAtNode() bool {
	return !slices.ContainsFunc(p.Operands, func(operand *Predicate) bool { return !operand.staysAtNode() }) &&
		!slices.ContainsFunc(p.Path, func(s *Step) bool { return s.Forward && s.Axis != syntax.Self && s.Test.Kinds != ir.Attributes }) && p.Local
}

// isShallow reports whether the paths in p, which may be nil, only go to children or stay.
func (p *Predicate) isShallow() bool {
	return p == nil || !slices.ContainsFunc(p.Operands, func(operand *Predicate) bool { return !operand.isShallow() }) &&
		!slices.ContainsFunc(p.Path, func(s *Step) bool { return !s.Downward || s.Axis == syntax.Descendant })
}

// Combine returns the And or the Or of some predicates, or the Not of one; nil for none.
func Combine(l *frame.Layout, op Op, operands []*Predicate) *Predicate {
	switch {
	case len(operands) == 0:
		return nil
	case len(operands) == 1 && op != Not:
		return operands[0]
	}
	p := &Predicate{Op: op, Operands: operands, Forward: true, Local: true, automata: frame.NewSlot[Automata](l)}
	for _, operand := range operands {
		p.Weight += operand.Weight
		p.Forward, p.Local, p.WantsSets = p.Forward && operand.Forward, p.Local && operand.Local, p.WantsSets || operand.WantsSets
	}
	p.Forward = p.Forward && p.Weight < automata.MaxWeight
	if !p.Forward {
		p.Operands = grouped(l, op, operands)
	}
	return p
}

// grouped combines neighbours among the operands of a long And or Or, so that
// they take a few full automata and not one each.
func grouped(l *frame.Layout, op Op, operands []*Predicate) (groups []*Predicate) {
	for len(operands) > 0 {
		n, weight := 1, operands[0].Weight
		for ; n < len(operands) && operands[0].Forward && operands[n].Forward && weight+operands[n].Weight < automata.MaxWeight; n++ {
			weight += operands[n].Weight
		}
		if n == 1 {
			groups = append(groups, operands[0])
		} else {
			groups = append(groups, Combine(l, op, operands[:n]))
		}
		operands = operands[n:]
	}
	return groups
}

// SplitForward returns, of predicates that must all hold, as many as the
// automaton of one step can decide, and the rest. Either may be nil. A check keeps
// its place after one that is left, which is cheaper or guards it.
func SplitForward(l *frame.Layout, all []*Predicate) (forward, rest *Predicate) {
	var taken, left []*Predicate
	weight := automata.DescendantOrSelf.Weight()
	for _, p := range all {
		conjuncts := []*Predicate{p}
		if p.Op == And {
			conjuncts = p.Operands
		}
		for _, p := range conjuncts {
			if p.Forward && weight+p.Weight <= automata.MaxWeight && (left == nil || p.Op != Checked && !p.WantsSets) {
				taken, weight = append(taken, p), weight+p.Weight
			} else {
				left = append(left, p)
			}
		}
	}
	return Combine(l, And, taken), Combine(l, And, left)
}
