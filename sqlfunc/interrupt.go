package sqlfunc

import (
	"time"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

const (
	// askEvery is the least time between two looks for sqlite3_interrupt, each of
	// which takes up to a microsecond.
	askEvery = time.Millisecond
	// beatEvery is the work between two turns of the progress handler, each of
	// which takes about a hundredth of that.
	beatEvery = 20 * time.Millisecond
)

var started = time.Now()

// An interrupt is the context of a call. Its Err reports a stop by the progress
// handler or by sqlite3_interrupt, which both a cancelled Go context and Ctrl-C in
// the shell come down to. Err must be called on the goroutine that SQLite called.
type interrupt struct {
	db    capi.DB
	pulse capi.Pulse
	polls int // in this call
	err   error

	polled, asked time.Duration // since started
	// worked adds up over calls, so that many short ones are stopped as one long one is.
	worked time.Duration
}

func (i *interrupt) reset() {
	if i.polls > 1 {
		i.pulse.Close()
	}
	i.polls, i.err = 0, nil
}

func (i *interrupt) Err() error {
	i.polls++
	// SQLite looks for a stop between rows, so a short call need not read the clock.
	if i.polls == 1 || i.err != nil {
		return i.err
	}
	now := time.Since(started)
	if i.polls > 2 {
		i.worked += now - i.polled
	}
	i.polled = now
	if now-i.asked >= askEvery {
		i.asked = now
		i.ask()
	}
	return i.err
}

func (i *interrupt) ask() {
	if i.db.Interrupted() {
		i.err = capi.ErrInterrupted
	} else if i.worked >= beatEvery {
		i.err = i.pulse.Beat(i.db)
		i.worked, i.polled = 0, time.Since(started) // the handler's own time is not work
	}
}

func (*interrupt) Deadline() (time.Time, bool) { return time.Time{}, false }
func (*interrupt) Done() <-chan struct{}       { return nil }
func (*interrupt) Value(any) any               { return nil }
