package format

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
)

// The reasons for which bytes cannot be read as an index.
var (
	ErrNotIndex = errors.New("not an xpathlite index")
	ErrVersion  = errors.New("index of a newer format")
	ErrCorrupt  = errors.New("damaged index")
)

func damaged(format string, args ...any) error {
	return errors.Newf("%w: "+format, append([]any{ErrCorrupt}, args...)...)
}

// An Inconsistency is a contradiction that a reader has met in the named part
// of an index whose checksums hold. Either the index was written wrong or the
// reader is wrong, and only the full check can tell which.
type Inconsistency struct{ Part string }

func (e *Inconsistency) Error() string { return "inconsistent " + e.Part }

// Inconsistent abandons the current operation with an *Inconsistency.
func Inconsistent(part string) { fault.Fail(&Inconsistency{part}) }

// IsSuspicion reports whether err is how an index that was written wrong would
// show: an *Inconsistency, or a *fault.Bug such as a bounds error.
func IsSuspicion(err error) bool {
	return errors.As(err, new(*Inconsistency)) || errors.As(err, new(*fault.Bug))
}

// AsDamage returns ErrCorrupt in place of a suspicion, and any other error as it
// is. It is for the code that decides whether an index is sound: opening it,
// and the full check.
func AsDamage(err error) error {
	var inconsistency *Inconsistency
	var bug *fault.Bug
	switch {
	case errors.As(err, &inconsistency):
		return damaged("inconsistent %s", inconsistency.Part)
	case errors.As(err, &bug):
		return damaged("its sections contradict each other (%v)", bug.Cause)
	}
	return err
}
