// Package fault has the typed errors that cross the layers of xpathlite, and
// the way in which deep code gives up.
//
// Code that runs once a node returns no errors. It calls [Fail], which panics,
// and whoever starts the operation defers [Recover], or verify.Recover if the
// operation reads an index. Any other panic is a [Bug], unless it comes from
// the caller's own code; see [PassPanic].
package fault

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/cockroachdb/errors"
)

// PollEvery is how many nodes of work, some tens of nanoseconds each, may pass
// between two calls of Poll.
const PollEvery = 1 << 14

// A Bug is a fault in xpathlite itself.
type Bug struct {
	// Cause is what went wrong: the value of a panic, an error or a description.
	// A Bug does not wrap it, so that it is never taken for a fault of the input.
	Cause any
	// Stack is the stack of the goroutine at that moment, if it is known.
	Stack []byte
}

func (b *Bug) Error() string {
	return fmt.Sprintf("internal error of xpathlite, not a fault of the input: %v", b.Cause)
}

// AsBug returns the *Bug in err, or a new one with err as its cause.
func AsBug(err error) *Bug {
	var bug *Bug
	if errors.As(err, &bug) {
		return bug
	}
	return &Bug{Cause: err, Stack: debug.Stack()}
}

// failure carries an error from Fail to Recover.
type failure struct{ err error }

// Fail abandons the current operation, which then returns err. A nil err is a Bug.
func Fail(err error) { panic(failure{err}) }

// Poll abandons the current operation if ctx is cancelled. It calls only
// ctx.Err, because SQLite's interrupt has no channel to wait on.
func Poll(ctx context.Context) {
	// This is PassPanic, without the cost of calling recover at every evaluation.
	returned := false
	defer func() {
		if returned {
			return
		}
		if cause := recover(); cause != nil {
			pass(cause)
		}
	}()
	err := ctx.Err()
	returned = true
	if err != nil {
		Fail(err)
	}
}

// Recover is deferred by an operation that reads no index, such as a build. It
// sets *err to the error of a Fail, or to a *Bug for a panic of ours.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = Recovered(cause)
	}
}

// Recovered is Recover for a deferred function that has called recover itself
// and got cause. It does not return if the panic is the caller's.
func Recovered(cause any) error {
	if f, ok := cause.(failure); ok && f.err != nil {
		return f.err
	}
	if isPassing() {
		pass(cause)
	}
	return &Bug{Cause: cause, Stack: debug.Stack()}
}
