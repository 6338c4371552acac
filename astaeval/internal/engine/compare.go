package engine

import (
	"bytes"
	"hash/maphash"
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/astaeval/internal/scalar"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
)

// Comparisons. One side is digested into a matcher, once if it is constant, and
// the other is tried against it; so two node-sets are joined by hashing, or by
// their extremes, in linear time.

func compareNumbers(op syntax.Op, x, y float64) bool {
	switch op {
	case syntax.Equal:
		return x == y
	case syntax.NotEqual:
		return x != y
	case syntax.Less:
		return x < y
	case syntax.LessEqual:
		return x <= y
	case syntax.Greater:
		return x > y
	}
	return x >= y
}

// mirrored returns the operator that means the same with its operands swapped.
func mirrored(op syntax.Op) syntax.Op {
	switch op {
	case syntax.Less:
		return syntax.Greater
	case syntax.LessEqual:
		return syntax.GreaterEqual
	case syntax.Greater:
		return syntax.Less
	case syntax.GreaterEqual:
		return syntax.LessEqual
	}
	return op
}

func isEquality(op syntax.Op) bool { return op == syntax.Equal || op == syntax.NotEqual }

// comparisons compiles a chain such as a < b = c, in which all but the first
// comparison have a boolean on the left.
func (c *compiler) comparisons(e *syntax.Chain) boolFn {
	first := c.comparison(e.Ops[0], e.Operands[0], e.Operands[1])
	if len(e.Ops) == 1 {
		return first
	}
	rest := make([]numberFn, len(e.Ops)-1)
	for i := range rest {
		rest[i] = c.besideBoolean(e.Ops[i+1], e.Operands[i+2])
	}
	return func(m *machine, f focus) bool {
		start := m.mark()
		truth := first(m, f)
		for i, operand := range rest {
			m.release(start)
			truth = compareNumbers(e.Ops[i+1], numberOfBool(truth), operand(m, f))
		}
		return truth
	}
}

// besideBoolean compiles e as it is converted when compared with a boolean.
func (c *compiler) besideBoolean(op syntax.Op, e syntax.Expr) numberFn {
	if isEquality(op) || c.typeOf(e) == syntax.NodeSetType {
		return compiled{boolean: c.boolean(e)}.asNumber()
	}
	return c.number(e)
}

func (c *compiler) comparison(op syntax.Op, left, right syntax.Expr) boolFn {
	lt, rt := c.typeOf(left), c.typeOf(right)
	var x, y numberFn
	switch {
	case lt == syntax.BooleanType || rt == syntax.BooleanType:
		x, y = c.besideBoolean(op, left), c.besideBoolean(op, right)
	case lt == syntax.NodeSetType || rt == syntax.NodeSetType:
		return c.setComparison(op, left, right)
	case isEquality(op) && lt == syntax.StringType && rt == syntax.StringType:
		a, b := c.text(left), c.text(right)
		return func(m *machine, f focus) bool { return bytes.Equal(a(m, f), b(m, f)) == (op == syntax.Equal) }
	default:
		x, y = c.number(left), c.number(right)
	}
	return func(m *machine, f focus) bool { return compareNumbers(op, x(m, f), y(m, f)) }
}

// setComparison compiles a comparison of a node-set with anything but a boolean.
func (c *compiler) setComparison(op syntax.Op, left, right syntax.Expr) boolFn {
	leftConstant, rightConstant := c.needs(left).isConstant(), c.needs(right).isConstant()
	if leftConstant && !rightConstant || leftConstant == rightConstant && c.typeOf(left) != syntax.NodeSetType {
		op, left, right = mirrored(op), right, left
	}
	digest := c.matcher(op, right, c.typeOf(left) == syntax.NumberType)
	switch v := c.compile(left); {
	case v.number != nil:
		return func(m *machine, f focus) bool { return digest(m, f).matchesNumber(v.number(m, f)) }
	case v.text != nil:
		return func(m *machine, f focus) bool { return digest(m, f).matchesText(v.text(m, f)) }
	default:
		return func(m *machine, f focus) bool {
			against := digest(m, f)
			for _, n := range v.nodes(m, f, unlimited) {
				if against.matches(m, n) {
					return true
				}
			}
			return false
		}
	}
}

// A matcher is the right side of a comparison, ready to be tried with many left sides.
type matcher struct {
	round   int
	op      syntax.Op
	form    matcherForm
	text    []byte
	number  float64
	longest int           // of the texts
	few     []fingerprint // a set while it is small,
	many    map[fingerprint]struct{}
}

type matcherForm uint8

const (
	never matcherForm = iota
	always
	oneText
	oneNumber
	textSet
	numberSet
)

// A fingerprint stands for a member of a set, so that joining long values takes
// no memory for them. Its 128 bits are keyed at random when the process starts:
// no input can be made to collide, and chance does not.
type fingerprint [2]uint64

var fingerprintSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func textFingerprint(text []byte) fingerprint {
	return fingerprint{maphash.Bytes(fingerprintSeeds[0], text), maphash.Bytes(fingerprintSeeds[1], text)}
}

func numberFingerprint(x float64) fingerprint {
	if x == 0 { // either zero
		return fingerprint{}
	}
	return fingerprint{math.Float64bits(x)}
}

func (t *matcher) drop() {
	if t.many = nil; cap(t.text) > keptElements {
		t.text = nil
	}
}

func (t *matcher) add(p fingerprint) {
	const few = 16
	if len(t.few) < few {
		t.few = append(t.few, p)
		return
	}
	if t.many == nil {
		t.many = map[fingerprint]struct{}{}
	}
	t.many[p] = struct{}{}
}

func (t *matcher) has(p fingerprint) bool {
	_, found := t.many[p]
	return found || slices.Contains(t.few, p)
}

// matcher compiles the right side of a comparison. numeric says that the left is a number.
func (c *compiler) matcher(op syntax.Op, e syntax.Expr, numeric bool) func(m *machine, f focus) *matcher {
	constant, outer := c.needs(e).isConstant(), c.scope
	if constant {
		c.scope = scope{}
	}
	v, slot := c.compile(e), c.newSlot()
	c.scope = outer
	numeric = numeric || !isEquality(op)
	if v.nodes == nil && numeric {
		v = compiled{number: v.asNumber()}
	}
	return func(m *machine, f focus) *matcher {
		t := slotOf[matcher](m, slot)
		if t.round != m.round {
			t.round, m.held = m.round, append(m.held, t)
		} else if constant {
			return t
		}
		start := m.mark()
		m.report.enter()
		switch t.op = op; {
		case v.number != nil:
			t.form, t.number = oneNumber, v.number(m, f)
		case v.text != nil:
			t.form, t.text = oneText, append(t.text[:0], v.text(m, f)...)
		case numeric:
			t.digestNumbers(m, v.nodes(m, f, unlimited))
		default:
			t.digestTexts(m, v.nodes(m, f, unlimited))
		}
		m.report.leave()
		m.release(start)
		return t
	}
}

func (t *matcher) digestTexts(m *machine, nodes []node) {
	t.form, t.few, t.many, t.longest = never, t.few[:0], nil, 0
	for i, n := range nodes {
		mark := m.texts.used
		text := m.wholeValue(n)
		switch t.longest = max(t.longest, len(text)); {
		case i == 0:
			t.form, t.text = oneText, append(t.text[:0], text...)
		case bytes.Equal(text, t.text):
		case t.op == syntax.NotEqual:
			t.form = always
			return
		default:
			if t.form == oneText {
				t.form = textSet
				t.add(textFingerprint(t.text))
			}
			t.add(textFingerprint(text))
		}
		m.texts.used = mark
	}
}

func (t *matcher) digestNumbers(m *machine, nodes []node) {
	t.form, t.few, t.many = never, t.few[:0], nil
	for _, n := range nodes {
		switch x := m.numberOf(n); {
		case t.op == syntax.NotEqual && (math.IsNaN(x) || t.form == oneNumber && x != t.number):
			t.form = always
			return
		case math.IsNaN(x):
		case t.op == syntax.Equal:
			t.form = numberSet
			t.add(numberFingerprint(x))
		case t.form == never || compareNumbers(t.op, t.number, x): // x is easier to satisfy
			t.form, t.number = oneNumber, x
		}
	}
}

func (t *matcher) matches(m *machine, n node) bool {
	limit := t.longest
	switch t.form {
	case never, always:
		return t.form == always
	case oneNumber, numberSet:
		return t.matchesNumber(m.numberOf(n))
	case oneText:
		limit = len(t.text)
	}
	mark := m.texts.used
	text := m.value(n, limit+1)
	m.texts.used = mark
	return t.matchesText(text)
}

func (t *matcher) matchesText(text []byte) bool {
	switch t.form {
	case oneText:
		return bytes.Equal(text, t.text) == (t.op == syntax.Equal)
	case textSet:
		return t.has(textFingerprint(text))
	}
	return t.matchesNumber(scalar.ParseNumber(text))
}

func (t *matcher) matchesNumber(x float64) bool {
	switch t.form {
	case oneNumber:
		return compareNumbers(t.op, x, t.number)
	case numberSet:
		return t.has(numberFingerprint(x))
	}
	return t.form == always
}
