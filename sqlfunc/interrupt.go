package sqlfunc

import (
	"time"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// askEvery is the least time between two questions to SQLite, each of which
// takes up to a microsecond.
const askEvery = time.Millisecond

var started = time.Now()

// An interrupt is the context of a call. Its Err reports sqlite3_interrupt,
// which both a cancelled Go context and Ctrl-C in the shell come down to.
// Err must be called on the goroutine that SQLite called.
type interrupt struct {
	db     capi.DB
	polled bool          // in this call
	asked  time.Duration // since started
	err    error
}

func (i *interrupt) reset() { i.polled, i.err = false, nil }

func (i *interrupt) Err() error {
	// SQLite looks for an interrupt between rows, so a short call need not read the clock.
	if i.polled && i.err == nil {
		if now := time.Since(started); now-i.asked >= askEvery {
			if i.asked = now; i.db.Interrupted() {
				i.err = capi.ErrInterrupted
			}
		}
	}
	i.polled = true
	return i.err
}

func (*interrupt) Deadline() (time.Time, bool) { return time.Time{}, false }
func (*interrupt) Done() <-chan struct{}       { return nil }
func (*interrupt) Value(any) any               { return nil }
