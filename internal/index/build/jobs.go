package build

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/xpathlite/xpathlite/internal/fault"
)

// jobs runs parts of a build on other goroutines. A cancelled build does not
// wait for them: they touch only the builder's memory, and end by themselves.
type jobs struct {
	ctx     context.Context
	running sync.WaitGroup
	failed  atomic.Pointer[fault.Bug]
}

// awaitPoll is well within the time in which a cancellation must show.
const awaitPoll = 10 * time.Millisecond

func (j *jobs) start(job func()) {
	j.running.Go(func() {
		defer func() {
			if cause := recover(); cause != nil {
				// A job sees only what the builder has made, so any failure is ours.
				j.failed.CompareAndSwap(nil, fault.AsBug(fault.Recovered(cause)))
			}
		}()
		job()
	})
}

// poll abandons the build if it is cancelled or a job has failed.
func (j *jobs) poll() {
	fault.Poll(j.ctx)
	if bug := j.failed.Load(); bug != nil {
		fault.Fail(bug)
	}
}

// wait returns when every job is over.
func (j *jobs) wait() {
	done := make(chan struct{})
	go func() {
		j.running.Wait()
		close(done)
	}()
	await(j, done)
	j.poll()
}

// await receives from ready. It asks the context by Err, not Done, because
// SQLite's interrupt can only be polled.
func await[T any](j *jobs, ready <-chan T) T {
	ticker := time.NewTicker(awaitPoll)
	defer ticker.Stop()
	for {
		select {
		case v := <-ready:
			return v
		case <-ticker.C:
			j.poll()
		}
	}
}
