package verify

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// Recover is deferred by every operation that reads d, and sets *err if the
// operation is abandoned. It is fault.Recover with one difference. A panic of
// ours, such as a bounds error or an index.Inconsistent, may come from an index
// that was written wrong under valid checksums, so Recover runs the full check.
// It gives ErrCorrupt if that fails, and a *fault.Bug if it passes. If the check
// is cancelled or cannot read the index, it gives that error.
//
// The verdict stays with the document. Nothing is done unless there is a panic.
func Recover(ctx context.Context, d *index.Doc, err *error) {
	if cause := recover(); cause != nil {
		*err = Blame(ctx, fault.Recovered(cause), d)
	}
}

// Blame is Recover for an error that fault.Recover has caught, in an operation
// that reads any number of documents. Some may be nil, or not open.
func Blame(ctx context.Context, err error, documents ...*index.Doc) error {
	if !format.IsSuspicion(err) {
		return err
	}
	for _, d := range documents {
		if d == nil || d.Len() == 0 {
			continue
		}
		if damage := checkOnce(ctx, d); damage != nil {
			return damage
		}
	}
	return fault.AsBug(err)
}

func checkOnce(ctx context.Context, d *index.Doc) error {
	if verdict := d.Verdict().Load(); verdict != nil {
		return *verdict
	}
	return Check(ctx, d)
}
