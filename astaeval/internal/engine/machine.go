package engine

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval/internal/automata"
	"github.com/xpathlite/xpathlite/astaeval/internal/scalar"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
)

type node = index.Node

// A focus is the context node, position and size.
type focus struct {
	node           node
	position, size int
}

// The compiled forms of an expression. What they return is valid until the
// scratch memory is released, and is never modified by the caller. A nodesFn
// may stop after the first limit nodes.
type (
	nodesFn  func(m *machine, f focus, limit int) []node
	textFn   func(m *machine, f focus) []byte
	numberFn func(m *machine, f focus) float64
	boolFn   func(m *machine, f focus) bool
)

const unlimited = math.MaxInt

// A plan is a program compiled for variables of certain types.
type plan struct {
	*Program
	types  []syntax.Type
	result syntax.Type

	nodes   nodesFn // nil unless the result is a node-set
	text    textFn
	number  numberFn
	boolean boolFn

	tests    []*nodeTest
	anyNode  *nodeTest
	checks   []*check
	prefixes []prefixUse
	slots    int

	// One machine is held for good, so that its memo tables survive garbage
	// collections. Concurrent evaluations get theirs from the pool.
	idle  atomic.Pointer[machine]
	spare sync.Pool
}

// A machine is the changing state of one evaluation.
type machine struct {
	automata.Env
	*scratch
	plan *plan
	ctx  context.Context
	poll func() // Poll, as a value that is made once

	round     int // counts evaluations
	variables []*variable
	maxString int
	measured  bool // the strings being built are known to fit
	// hasNamespaceNodes says that sets may have namespace nodes, which are no
	// part of the tree that automata run on.
	hasNamespaceNodes bool

	labelling
	slots  []any // state that belongs to one part of the plan
	pieces int   // among the slots
	report *report
}

// slotOf returns the machine's state for one part of the plan.
func slotOf[T any](m *machine, slot int) *T {
	state, ok := m.slots[slot].(*T)
	if !ok {
		state = new(T)
		m.slots[slot] = state
	}
	return state
}

func newMachine(pl *plan) *machine {
	m := &machine{plan: pl, slots: make([]any, pl.slots), variables: make([]*variable, len(pl.variables))}
	m.Host, m.poll = m, m.Poll
	m.tests = make([]boundTest, len(pl.tests))
	m.uris = make([]string, len(pl.prefixes))
	return m
}

func (pl *plan) acquire() *machine {
	if m := pl.idle.Swap(nil); m != nil {
		return m
	}
	if m, ok := pl.spare.Get().(*machine); ok {
		return m
	}
	return newMachine(pl)
}

// release keeps a machine for the next evaluation, unless its memo tables are full.
func (pl *plan) release(m *machine) {
	if m.MemoEntries < automata.MaxMemoEntries && !pl.idle.CompareAndSwap(nil, m) {
		pl.spare.Put(m)
	}
}

func (m *machine) run(ctx context.Context, in Input, use func(m *machine, f focus)) (err error) {
	defer verify.Recover(ctx, in.Doc, &err)
	fault.Poll(ctx)
	switch {
	case in.Doc == nil || in.Doc.Len() == 0:
		return errors.New("no document is open")
	case !in.Doc.Contains(in.Node):
		return errors.Newf("the document has no node %#x", uint64(in.Node))
	}
	m.Doc, m.ctx, m.maxString, m.hasNamespaceNodes = in.Doc, ctx, in.MaxString, in.Node.IsNamespace()
	m.round++
	for i, v := range m.plan.variables {
		m.variables[i] = in.Bindings.variable(v.Name)
	}
	m.label(in.Bindings)
	m.scratch = takeScratch()
	use(m, focus{in.Node, 1, 1})
	m.giveBack()
	m.scratch, m.Doc, m.ctx = nil, nil, nil
	return nil
}

// Poll abandons the evaluation if it is cancelled.
func (m *machine) Poll() { fault.Poll(m.ctx) }

// bytesPerWork is how much text takes as long to go through as a node to visit.
const bytesPerWork = 64

// handle counts the work that the caller is about to do on a text.
func (m *machine) handle(text []byte) []byte {
	m.Work(len(text) / bytesPerWork)
	return text
}

// read counts the work of reading a value. An element may have cost a scan of
// many nodes without text, so in a large document each counts for more.
func (m *machine) read(size int) { m.Work(1 + size/bytesPerWork + m.Doc.Len()>>16) }

// value returns the string-value of n, or a start of it with at least limit bytes.
func (m *machine) value(n node, limit int) []byte {
	out := m.texts.take()
	*out = m.Doc.AppendValue(*out, n, limit)
	m.read(len(*out))
	return *out
}

func (m *machine) wholeValue(n node) []byte {
	out := m.texts.take()
	*out = m.appendValue(*out, n)
	return *out
}

// largeString is the size from which a string is measured before it is built,
// so that one over the limit is refused without taking the memory.
const largeString = 8 << 20

// appendValue appends the string-value of n, within the limit on strings.
func (m *machine) appendValue(dst []byte, n node) []byte {
	start := len(dst)
	dst = m.Doc.AppendValue(dst, n, largeString)
	if len(dst)-start >= largeString {
		out := sizer{m: m}
		m.printValue(&out, n)
		out.bytes = append(make([]byte, 0, start+out.size), dst[:start]...)
		m.printValue(&out, n)
		return out.bytes
	}
	m.checkLength(len(dst) - start)
	m.read(len(dst) - start)
	return dst
}

func (m *machine) printValue(w *sizer, n node) {
	serialize.WriteValue(w, m.Doc, n)
}

// A sizer counts what is written to it or, once it has room, keeps it.
type sizer struct {
	m     *machine
	size  int
	bytes []byte
}

func (s *sizer) Write(p []byte) (int, error) {
	s.m.Work(len(p) / bytesPerWork)
	if s.bytes != nil {
		s.bytes = append(s.bytes, p...)
	} else {
		s.size += len(p)
		s.m.checkLength(s.size)
	}
	return len(p), nil
}

func (m *machine) checkLength(size int) {
	if size > m.maxString {
		m.tooLong()
	}
}

func (m *machine) tooLong() {
	fault.Fail(errors.Newf("%w: it would pass the limit of %d bytes; take the nodes one at a time, with xpath_each", ErrTooLong, m.maxString))
}

// numberOf returns the number() of a node. It reads only the start of a long
// value that is no number.
func (m *machine) numberOf(n node) float64 {
	const usual = 32
	mark := m.texts.used
	text := m.value(n, usual)
	if len(text) >= usual && couldBeNumber(text) {
		text = m.wholeValue(n)
	}
	m.texts.used = mark
	return scalar.ParseNumber(text)
}

func couldBeNumber(start []byte) bool {
	for _, c := range start {
		if c > '9' {
			return false
		}
	}
	return true
}
