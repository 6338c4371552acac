package values

import (
	"bytes"
	"math"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// CompareNumbers applies a comparison.
func CompareNumbers(op syntax.Op, x, y float64) bool {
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

// A Matcher is the right side of a comparison, digested so that many left sides
// can be tried against it. In //a[@ref = //b/@id] it is a hash set of the ids,
// and in //a[@n < //b] the greatest b; so two node-sets are joined in linear time.
type Matcher struct {
	op      syntax.Op
	form    matcherForm
	text    []byte
	number  float64
	longest int // of the texts
	set     fingerprintSet
}

type matcherForm uint8

const (
	unset matcherForm = iota
	never
	always
	oneText
	oneNumber
	textSet
	numberSet
)

// IsSet reports whether m has been given a right side since Reset.
func (m *Matcher) IsSet() bool { return m.form != unset }

// Reset forgets the right side.
func (m *Matcher) Reset() {
	m.form = unset
	m.set.clear()
	if cap(m.text) > frame.KeptByLocal {
		m.text = nil
	}
}

// SetNumber makes m match the values v for which "v op x" holds.
func (m *Matcher) SetNumber(op syntax.Op, x float64) { m.op, m.form, m.number = op, oneNumber, x }

// SetText is SetNumber for a text, which it copies. op is = or !=.
func (m *Matcher) SetText(op syntax.Op, text []byte) {
	m.op, m.form, m.text = op, oneText, append(m.text[:0], text...)
}

// SetTexts is SetText for the value of any of some nodes.
func (m *Matcher) SetTexts(f *frame.Frame, op syntax.Op, nodes []index.Node) {
	m.op, m.form, m.longest = op, never, 0
	m.set.clear()
	mark := f.Mark()
	for i := 0; i < len(nodes) && m.form != always; i++ {
		text := Whole(f, nodes[i])
		m.longest = max(m.longest, len(text))
		switch {
		case i == 0:
			m.SetText(op, text)
		case bytes.Equal(text, m.text):
		case op == syntax.NotEqual: // any value differs from one of two
			m.form = always
		default:
			if m.form == oneText {
				m.form = textSet
				m.set.add(FingerprintOf(m.text))
			}
			m.set.add(FingerprintOf(text))
		}
		f.Release(mark)
	}
}

// SetNumbers is SetNumber for the number() of any of some nodes.
func (m *Matcher) SetNumbers(f *frame.Frame, op syntax.Op, nodes []index.Node) {
	m.op, m.form = op, never
	m.set.clear()
	for _, n := range nodes {
		x := Number(f, n)
		switch {
		case op == syntax.NotEqual && (math.IsNaN(x) || m.form == oneNumber && x != m.number):
			m.form = always
			return
		case math.IsNaN(x):
		case op == syntax.Equal:
			m.form = numberSet
			m.set.add(numberFingerprint(x))
		case m.form == never || CompareNumbers(op, m.number, x): // x is easier to satisfy
			m.form, m.number = oneNumber, x
		}
	}
}

// OnlyText returns the one string-value that m matches, if there is just one.
func (m *Matcher) OnlyText() ([]byte, bool) { return m.text, m.form == oneText && m.op == syntax.Equal }

// Matches tries the value of a node. It reads no more of it than could match.
func (m *Matcher) Matches(f *frame.Frame, n index.Node) bool {
	limit := m.longest
	switch m.form {
	case never, always:
		return m.form == always
	case oneNumber, numberSet:
		return m.MatchesNumber(Number(f, n))
	case oneText:
		limit = len(m.text)
	}
	mark := f.Mark()
	matches := m.MatchesText(f, Start(f, n, limit+1))
	f.Release(mark)
	return matches
}

// MatchesText tries a text.
func (m *Matcher) MatchesText(f *frame.Frame, text []byte) bool {
	switch m.form {
	case oneText:
		return bytes.Equal(text, m.text) == (m.op == syntax.Equal)
	case textSet:
		return m.set.has(FingerprintOf(text))
	}
	return m.MatchesNumber(f.ParseNumber(text))
}

// MatchesNumber tries a number. m must have been set from numbers.
func (m *Matcher) MatchesNumber(x float64) bool {
	switch m.form {
	case oneNumber:
		return CompareNumbers(m.op, x, m.number)
	case numberSet:
		return m.set.has(numberFingerprint(x))
	}
	return m.form == always
}
