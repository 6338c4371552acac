package index

import (
	"context"
	"runtime"

	"github.com/cockroachdb/errors"
)

// The kinds of failure.
var (
	ErrNotIndex = errors.New("not an xpathlite index")
	ErrVersion  = errors.New("index of a newer format")
	ErrCorrupt  = errors.New("damaged index")
	ErrTooLarge = errors.New("index too large")
)

func damaged(format string, args ...any) error {
	return errors.Newf("%w: "+format, append([]any{ErrCorrupt}, args...)...)
}

// failure carries an error from Fail to Recover.
type failure struct{ err error }

// Fail abandons the current operation. Reading methods return no errors, as
// they run once a node; whoever starts an operation defers Recover instead.
func Fail(err error) { panic(failure{err}) }

// Poll abandons the current operation if ctx is cancelled.
func Poll(ctx context.Context) {
	if err := ctx.Err(); err != nil {
		Fail(err)
	}
}

// Inconsistent abandons the current operation because the named part of the
// index contradicts another.
func Inconsistent(part string) { Fail(damaged("inconsistent %s", part)) }

// Recover turns a Fail into *err, when it is deferred. It does the same for a
// bounds error, which is how an index that is inconsistent under valid
// checksums shows.
func Recover(err *error) {
	switch cause := recover().(type) {
	case nil:
	case failure:
		*err = cause.err
	case runtime.Error:
		*err = damaged("its sections contradict each other (%v)", cause)
	default:
		panic(cause)
	}
}

// RecoverFailure is Recover for work that reads no index, such as a build: it
// lets every other panic through, since that is a fault of the caller's code or ours.
func RecoverFailure(err *error) {
	if cause := recover(); cause != nil {
		f, ok := cause.(failure)
		if !ok {
			panic(cause)
		}
		*err = f.err
	}
}
