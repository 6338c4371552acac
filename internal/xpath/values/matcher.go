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
	memo    *index.Memo // of MatchBatch; nil until that has run

	// If only the values of nodes that are shorter than limit have been digested, nodes is not empty.
	nodes []index.Node
	limit int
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
	m.form, m.nodes = unset, m.nodes[:0]
	m.set.clear()
	m.memo.Clear()
	if cap(m.text)+cap(m.nodes) > frame.KeptByLocal {
		m.text, m.nodes = nil, nil
	}
}

// Size returns the bytes of m's text, and eight for each other value.
func (m *Matcher) Size() int { return len(m.text) + 8*(len(m.nodes)+len(m.set.many)) }

// SetNumber makes m match the values v for which "v op x" holds.
func (m *Matcher) SetNumber(op syntax.Op, x float64) {
	m.op, m.form, m.number = op, oneNumber, x
	m.memo.Clear()
}

// SetText is SetNumber for a text, which it copies. op is = or !=.
func (m *Matcher) SetText(op syntax.Op, text []byte) {
	m.op, m.form, m.text = op, oneText, append(m.text[:0], text...)
	m.memo.Clear()
}

// SetTexts is SetText for the value of any of some nodes.
func (m *Matcher) SetTexts(f *frame.Frame, op syntax.Op, nodes []index.Node) {
	m.digest(f, op, nodes, frame.Unlimited)
}

// SetTextsLazily is SetTexts for a right side that is used once or twice, as the
// parent's is in a[b = ..]. It reads a long value only when a left side is as long.
func (m *Matcher) SetTextsLazily(f *frame.Frame, op syntax.Op, nodes []index.Node) {
	const firstLimit = 256
	m.digest(f, op, nodes, firstLimit)
}

// readOn digests longer values, until those that are left differ from a text of some size.
func (m *Matcher) readOn(f *frame.Frame, size int) {
	const growth = 8
	m.digest(f, m.op, m.nodes, growth*max(size, m.limit))
}

func (m *Matcher) digest(f *frame.Frame, op syntax.Op, nodes []index.Node, limit int) {
	m.SetNothing(op)
	m.limit = limit
	mark, anyLong := f.Mark(), false
	for i := 0; i < len(nodes) && m.form != always; i++ {
		f.Release(mark)
		var text []byte
		if limit >= LargeString {
			text = Whole(f, nodes[i])
		} else if text = Start(f, nodes[i], limit); len(text) >= limit {
			anyLong = true
			continue
		}
		m.AddText(text)
	}
	f.Release(mark)
	if anyLong && m.form != always {
		m.nodes = append(m.nodes, nodes...)
	}
}

// SetNothing makes m match no value, until some are added.
func (m *Matcher) SetNothing(op syntax.Op) {
	m.op, m.form, m.longest, m.nodes = op, never, 0, m.nodes[:0]
	m.set.clear()
	m.memo.Clear()
}

// AddText adds a text to the right side. It reports false once m matches every value.
func (m *Matcher) AddText(text []byte) bool {
	m.longest = max(m.longest, len(text))
	switch {
	case m.form == never:
		m.SetText(m.op, text)
	case bytes.Equal(text, m.text):
	case m.op == syntax.NotEqual: // any value differs from one of two
		m.form = always
	default:
		if m.form == oneText {
			m.form = textSet
			m.set.add(FingerprintOf(m.text))
		}
		m.set.add(FingerprintOf(text))
	}
	return m.form != always
}

// AddNumber is AddText for a number.
func (m *Matcher) AddNumber(x float64) bool {
	switch {
	case m.op == syntax.NotEqual && (math.IsNaN(x) || m.form == oneNumber && x != m.number):
		m.form = always
	case math.IsNaN(x):
	case m.op == syntax.Equal:
		m.form = numberSet
		m.set.add(FingerprintOfNumber(x))
	case m.form == never || CompareNumbers(m.op, m.number, x): // x is easier to satisfy
		m.form, m.number = oneNumber, x
	}
	return m.form != always
}

// SetNumbers is SetNumber for the number() of any of some nodes.
func (m *Matcher) SetNumbers(f *frame.Frame, op syntax.Op, nodes []index.Node) {
	m.SetNothing(op)
	for _, n := range nodes {
		if !m.AddNumber(Number(f, n)) {
			return
		}
	}
}

// OnlyText returns the one string-value that m matches, if there is just one.
func (m *Matcher) OnlyText() ([]byte, bool) {
	return m.text, m.form == oneText && m.op == syntax.Equal && len(m.nodes) == 0
}

// Matches tries the value of a node. It reads no more of it than could match.
func (m *Matcher) Matches(f *frame.Frame, n index.Node) bool {
	for len(m.nodes) > 0 {
		mark := f.Mark()
		text := Start(f, n, m.limit)
		short := len(text) < m.limit
		matches := short && m.MatchesText(f, text)
		f.Release(mark)
		if short {
			return matches
		}
		m.readOn(f, 0)
	}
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
	if len(m.nodes) > 0 && len(text) >= m.limit {
		m.readOn(f, len(text))
	}
	if len(m.nodes) > 0 && m.op == syntax.NotEqual {
		return true
	}
	switch m.form {
	case never, always:
		return m.form == always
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
		return m.set.has(FingerprintOfNumber(x))
	}
	return m.form == always
}
