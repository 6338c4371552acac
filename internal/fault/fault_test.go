package fault_test

import (
	"context"
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/fault"
)

func recovering(work func()) (err error) {
	defer fault.Recover(&err)
	work()
	return nil
}

func callBack(callback func()) {
	defer fault.PassPanic()
	callback()
}

func panicOf(work func()) (cause any) {
	defer func() { cause = recover() }()
	work()
	return nil
}

func outOfRange() { _ = []int{}[len(runtime.GOOS)] }

var panics = map[string]func(){
	"a string":          func() { panic("stop") },
	"an error":          func() { panic(io.EOF) },
	"an index":          outOfRange,
	"a nil dereference": func() { _ = (*fault.Bug)(nil).Error() },
}

func TestFailGivesItsOwnError(t *testing.T) {
	for _, work := range []func(){
		func() { fault.Fail(io.EOF) },
		func() { callBack(func() { fault.Fail(io.EOF) }) },
	} {
		if err := recovering(work); !errors.Is(err, io.EOF) || errors.As(err, new(*fault.Bug)) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAPanicOfOursIsABug(t *testing.T) {
	if err := recovering(func() { fault.Fail(nil) }); !errors.As(err, new(*fault.Bug)) {
		t.Errorf("an operation abandoned with no error gives %v", err)
	}
	for name, work := range panics {
		var bug *fault.Bug
		err := recovering(work)
		if !errors.As(err, &bug) || bug.Cause != panicOf(work) || errors.Is(err, io.EOF) {
			t.Fatalf("%s: got %v", name, err)
		}
		if !strings.Contains(err.Error(), "internal error of xpathlite, not a fault of the input") ||
			!strings.Contains(string(bug.Stack), "fault_test.go") {
			t.Errorf("%s: got %v at %s", name, err, bug.Stack)
		}
	}
}

func TestTheCallersPanicPassesEveryRecovery(t *testing.T) {
	raisingAgain := func(work func()) {
		defer func() { panic(recover()) }()
		work()
	}
	for name, callback := range panics {
		work := func() { callBack(callback) }
		for depth := range 100 {
			inner := work
			work = func() { t.Errorf("%s became %v", name, recovering(inner)) }
			if depth%3 == 1 {
				work = func() { raisingAgain(inner) }
			}
			if got, want := panicOf(work), panicOf(callback); got != want {
				t.Fatalf("%s at depth %d: got %v, want %v", name, depth, got, want)
			}
		}
	}
}

func TestOurPanicUnderACallbackIsStillABug(t *testing.T) {
	var inCallback, whilePassing error
	panicOf(func() {
		defer func() { whilePassing = recovering(outOfRange) }()
		callBack(func() {
			inCallback = recovering(outOfRange)
			panic("stop")
		})
	})
	if !errors.As(inCallback, new(*fault.Bug)) || !errors.As(whilePassing, new(*fault.Bug)) {
		t.Errorf("got %v and %v", inCallback, whilePassing)
	}
}

type panickingContext struct {
	context.Context
	work func()
}

func (c panickingContext) Err() error {
	c.work()
	return nil
}

func TestPoll(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if err := recovering(func() { fault.Poll(ctx) }); err != nil {
		t.Errorf("before the cancellation: %v", err)
	}
	cancel()
	if err := recovering(func() { fault.Poll(ctx) }); !errors.Is(err, context.Canceled) {
		t.Errorf("after it: %v", err)
	}
	for name, work := range panics {
		got := panicOf(func() { _ = recovering(func() { fault.Poll(panickingContext{ctx, work}) }) })
		if got != panicOf(work) {
			t.Errorf("%s in Err: got %v", name, got)
		}
	}
}

func BenchmarkPoll(b *testing.B) {
	ctx := context.Background()
	for b.Loop() {
		fault.Poll(ctx)
	}
}
