package collection

import (
	"context"
	"slices"
)

// A connection that commits one write after another has a merge built on another
// goroutine, and installs it a fixed number of commits later. Until then nothing of it
// is written: one that is never installed is still due, for whoever tidies next.

// A backgroundMerge works on copies of its segments, and touches nothing shared.
type backgroundMerge struct {
	group  []*segment
	dueAt  int64 // in the writer's commits
	cancel func()
	done   chan struct{}
	drafts []*draft // nil if it has failed
}

const (
	// documentsPerCommit is about how many are merged in the time of one small commit.
	documentsPerCommit = 8
	maxDelay           = 256 // commits
)

// mayDeferMerge reports whether none is deferred yet, and later commits can be counted on.
func (w *writer) mayDeferMerge() bool { return w.merging == nil && w.commits >= Limits.TailRows }

func (w *writer) hasMergeToInstall() bool { return w.merging != nil && w.commits >= w.merging.dueAt }

func (t *Table) startMerge(group []*segment) {
	inputs := t.liveDocuments(group)
	ctx, cancel := context.WithCancel(context.Background())
	m := &backgroundMerge{
		group: group, dueAt: t.writer.commits + int64(min(1+len(inputs)/documentsPerCommit, maxDelay)), cancel: cancel, done: make(chan struct{}),
	}
	t.writer.merging = m
	go func() {
		defer close(m.done)
		defer cancel()
		_ = attempt(func() { m.drafts = draftsOf(ctx, inputs, true) }) // installMerge sees a failure
	}()
}

// has reports whether s is being merged, and has not changed since. m may be nil.
func (m *backgroundMerge) has(s *segment) bool {
	return m != nil && slices.ContainsFunc(m.group, func(own *segment) bool { return own.id == s.id && own.checksum == s.checksum })
}

// installMerge waits for the merge, which is bounded, and installs it if its segments are just as it read them.
func (t *Table) installMerge() {
	m := t.writer.merging
	t.writer.merging = nil
	<-m.done
	hasChanged := func(s *segment) bool {
		now := t.readSegment(s.id)
		return now == nil || !m.has(now)
	}
	if m.drafts == nil || slices.ContainsFunc(m.group, hasChanged) {
		t.writer.commits = 0 // so that the next try is within one commit, where nothing comes between
		return
	}
	t.replace(m.group, m.drafts)
}

func (w *writer) abandonMerge() {
	if m := w.merging; m != nil {
		m.cancel()
		<-m.done
		w.merging = nil
	}
}
