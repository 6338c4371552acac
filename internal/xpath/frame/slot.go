package frame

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
type Local[T any] int

// NewLocal adds a local to a layout.
func NewLocal[T any](l *Layout) Local[T] { return Local[T](NewSlot[local[T]](l)) }

// Get returns the evaluation's T.
func (s Local[T]) Get(f *Frame) *T {
	state, ok := f.slots[s].(*local[T])
	if !ok {
		state = new(local[T])
		state.resetter, _ = any(&state.value).(interface{ Reset() })
		f.slots[s] = state
	}
	if !state.inUse {
		state.inUse, f.locals = true, append(f.locals, state)
	}
	return &state.value
}

func (f *Frame) resetLocals() {
	for _, local := range f.locals {
		local.reset()
	}
	f.locals = f.locals[:0]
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
