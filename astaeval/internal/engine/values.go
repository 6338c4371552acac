package engine

import (
	"bytes"
	"math/bits"

	"github.com/xpathlite/xpathlite/astaeval/internal/scalar"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/substring"
)

// The values of many nodes. The commonest checks compare a value with a constant, or ask
// whether it has one at its start, at its end or anywhere. Those, and sums, read
// the values a batch at a time, and go a node at a time only for one that the
// batch has too little of.

// A textTest is a call of contains, starts-with or ends-with with a constant.
type textTest struct {
	function string
	constant textFn
	// subject is the path whose first node is tested, or nil for the node itself.
	subject *operand
}

// batchLimit is how much of a value is read to find a string or a number in it:
// all of most values, and little beside the rest of a long one.
const batchLimit = 96

// noteTextTest tells the check that is being compiled if the call is all of it.
func (c *compiler) noteTextTest(e *syntax.Call, constant textFn) {
	ck, subject := c.check, e.Args[0]
	if ck == nil || ck.expr != syntax.Expr(e) || !c.needs(e.Args[1]).isConstant() {
		return
	}
	if _, relative := relativePath(subject); isContextNode(subject) {
		ck.textTest = &textTest{e.Name, constant, nil}
	} else if relative && len(ck.operands) == 1 {
		ck.textTest = &textTest{e.Name, constant, ck.operands[0]}
	}
}

// isBatched reports whether k is a check that is cheaper on a set than during a run.
func (k *cond) isBatched() bool {
	ck := k.check
	return ck != nil && (ck.against != nil || ck.textTest != nil && ck.textTest.subject == nil)
}

// checkBatch returns a bit for each of at most BatchSize nodes that passes a
// check. depth is that of all the nodes, or -1.
func (m *machine) checkBatch(ck *check, nodes []node, depth int) uint64 {
	passed, undecided := uint64(0), ^uint64(0)>>(64-len(nodes))
	switch {
	case len(nodes) < minColumn:
	case ck.against != nil:
		passed, undecided = m.compareBatch(ck.against(m, focus{}), nodes, depth)
	case ck.textTest != nil:
		passed, undecided = m.testBatch(ck.textTest, nodes, depth)
	}
	for ; undecided != 0; undecided &= undecided - 1 {
		if i := bits.TrailingZeros64(undecided); ck.holds(m, focus{node: nodes[i]}) {
			passed |= 1 << i
		}
	}
	m.Visit(len(nodes))
	return passed
}

func (m *machine) compareBatch(t *matcher, nodes []node, depth int) (passed, undecided uint64) {
	b, limit := &m.batch, batchLimit
	if t.form == oneText {
		limit = min(limit, len(t.text)+1)
	}
	m.Doc.ReadBatch(b, nodes, depth, limit)
	for i := range nodes {
		value := b.Value(i)
		if b.Partial>>i&1 == 1 && (t.form != oneText || len(value) <= len(t.text)) {
			undecided |= 1 << i
		} else {
			passed |= uint64(oneIf(t.matchesText(value))) << i
		}
	}
	return passed, undecided
}

func (m *machine) testBatch(t *textTest, nodes []node, depth int) (passed, undecided uint64) {
	start := m.mark()
	defer m.release(start)
	all, want := ^uint64(0)>>(64-len(nodes)), t.constant(m, focus{})
	present := all
	if t.subject != nil {
		col := slotOf[column](m, t.subject.slot)
		if !col.fetched {
			return 0, all
		}
		nodes, present = col.firsts(m.sets.sized(len(nodes)), nodes)
		depth = -1
	}
	if len(want) == 0 {
		return all, 0
	}
	b := &m.batch
	switch t.function {
	case "contains":
		m.Doc.ReadBatch(b, nodes, depth, batchLimit)
		passed = findInBatch(b, len(nodes), want)
		undecided = b.Partial &^ passed
	case "starts-with":
		m.Doc.ReadBatch(b, nodes, depth, min(len(want), batchLimit))
		for i := range nodes {
			value := b.Value(i)
			passed |= uint64(oneIf(bytes.HasPrefix(value, want))) << i
			undecided |= b.Partial & (uint64(oneIf(len(value) < len(want))) << i)
		}
	default:
		m.Doc.ReadBatch(b, nodes, depth, batchLimit)
		for i := range nodes {
			passed |= uint64(oneIf(bytes.HasSuffix(b.Value(i), want))) << i
		}
		passed, undecided = passed&^b.Partial, b.Partial
	}
	return passed & present, undecided & present
}

// findInBatch searches all the values as one text, and returns those in which a match lies whole.
func findInBatch(b *index.Batch, count int, needle []byte) (found uint64) {
	for i, from := 0, 0; i < count; i++ {
		at := substring.Index(b.Text[from:], needle)
		if at < 0 {
			break
		}
		for at += from; b.End(i) <= at; {
			i++
		}
		// If this match runs over the end of its value, so would any later one in it.
		found |= uint64(oneIf(at+len(needle) <= b.End(i))) << i
		from = b.End(i)
	}
	return found
}

// eachNumber calls visit with the number() of each node, in order.
func (m *machine) eachNumber(nodes []node, visit func(float64)) {
	if len(nodes) < minColumn {
		for _, n := range nodes {
			visit(m.numberOf(n))
		}
		return
	}
	for b := &m.batch; len(nodes) > 0; {
		some := nodes[:min(len(nodes), index.BatchSize)]
		m.Doc.ReadBatch(b, some, -1, batchLimit)
		for i, n := range some {
			if b.Partial>>i&1 == 0 {
				visit(scalar.ParseNumber(b.Value(i)))
			} else {
				visit(m.numberOf(n))
			}
		}
		nodes = nodes[len(some):]
		m.Work(len(some))
	}
}
