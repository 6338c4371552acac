package frame

import "github.com/xpathlite/xpathlite/internal/xpath/ir"

// A Slot is where each frame keeps a T for one part of the query, from one
// evaluation to the next. The T starts as its zero value.
type Slot[T any] int

// NewSlot adds a slot to a layout.
func NewSlot[T any](l *Layout) Slot[T] {
	l.slots++
	return Slot[T](l.slots - 1)
}

// Get returns the frame's T.
func (s Slot[T]) Get(f *Frame) *T {
	state, ok := f.slots[s].(*T)
	if !ok {
		state = new(T)
		f.slots[s] = state
	}
	return state
}

// IsEmpty reports whether Get has not been called on the frame.
func (s Slot[T]) IsEmpty(f *Frame) bool { return f.slots[s] == nil }

// A Local is a [Slot] that each evaluation finds empty. At the end of one, and when
// it goes on to another document of a forest, the T
// becomes its zero value or, if it would rather keep some memory, has its method
// Reset called.
type Local[T any] struct {
	slot     Slot[local[T]]
	lifetime int
}

// NewLocal adds a local to a layout.
func NewLocal[T any](l *Layout) Local[T] { return Local[T]{slot: NewSlot[local[T]](l)} }

// NewLocalFor is NewLocal for what is worked out from some expressions. It is
// also emptied each time that a variable of theirs is bound.
func NewLocalFor[T any](l *Layout, from ...ir.Expr) Local[T] {
	return Local[T]{NewSlot[local[T]](l), l.Lifetime(ir.Innermost(from...))}
}

// Get returns the evaluation's T.
func (s Local[T]) Get(f *Frame) *T {
	state, ok := f.slots[s.slot].(*local[T])
	if !ok {
		state = new(local[T])
		state.resetter, _ = any(&state.value).(interface{ Reset() })
		f.slots[s.slot] = state
	}
	if !state.inUse {
		state.inUse, f.locals[s.lifetime] = true, append(f.locals[s.lifetime], state)
	}
	return &state.value
}

// Lifetime numbers the locals that last while a variable keeps its value or, if it is nil, for the evaluation.
func (l *Layout) Lifetime(v *ir.Binding) int {
	if v == nil {
		return 0
	}
	if l.lifetimes[v] == 0 {
		if l.lifetimes == nil {
			l.lifetimes = map[*ir.Binding]int{}
		}
		l.lifetimes[v] = len(l.lifetimes) + 1
	}
	return l.lifetimes[v]
}

// EndLifetime empties the locals of one.
func (f *Frame) EndLifetime(lifetime int) {
	for _, local := range f.locals[lifetime] {
		local.reset()
	}
	f.locals[lifetime] = f.locals[lifetime][:0]
}

func (f *Frame) resetLocals() {
	for lifetime := range f.locals {
		f.EndLifetime(lifetime)
	}
}

// KeptByLocal is how many nodes or bytes a Reset may keep room for.
const KeptByLocal = 256

type local[T any] struct {
	inUse    bool
	value    T
	resetter interface{ Reset() }
}

type resetter interface{ reset() }

func (l *local[T]) reset() {
	l.inUse = false
	if l.resetter != nil {
		l.resetter.Reset()
		return
	}
	var zero T
	l.value = zero
}
