package main

// The pipeline of load. Inputs are indexed side by side and handed over in the
// order of the command line, so the database and the messages are the same on
// every run. Jobs take their cores and their share of the memory in that order
// too, so the job that the writer waits for never waits for a later one.
// The members of an archive are jobs too, one after another on the same core.

import (
	"context"
	"io"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/xpathlite/xpathlite/internal/indexhook"
	"github.com/xpathlite/xpathlite/xmlindex"
)

const (
	// memoryBudget is how much XML may be indexed and not yet stored. An index
	// takes about as much memory as its XML to build. A larger file goes alone.
	memoryBudget = 256 << 20
	// packedRatio is about how far XML compresses.
	packedRatio = 8
	// membersAhead is how many bytes of indexes an archive may hold for the writer.
	membersAhead = 16 << 20
	// chunkSize is how many bytes of records go to the writer at once.
	chunkSize = 256 << 10
	// chunksAhead is how many chunks a job may hold for the writer.
	chunksAhead = 16
	// jobsAhead keeps the cores busy on small files while the writer commits.
	jobsAhead = 256
)

// A job is the indexing of one file, or of one member of an archive.
type job struct {
	input
	chunks  chan [][]byte // the indexes; err and notes are final once it is closed
	notes   []string      // of repairs and warnings
	release func()        // frees the job's share of the memory
}

// A task is the indexing of one input, which gives a job for each of its documents.
type task struct {
	input
	jobs chan *job
	// held has a share for each job that the writer has not released.
	held *semaphore.Weighted
	// users counts those jobs and the worker. The last of them calls free.
	users atomic.Int64
	free  func()
}

func (t *task) leave() {
	if t.users.Add(-1) == 0 {
		t.free()
	}
}

// startJobs starts to index the inputs, until ctx is cancelled.
func (a *app) startJobs(ctx context.Context, inputs []input, split string, progress io.Writer) <-chan *job {
	toWorkers, inOrder, jobs := make(chan *task), make(chan *task, jobsAhead), make(chan *job, jobsAhead)
	for range min(runtime.GOMAXPROCS(0), len(inputs)) {
		go func() {
			for t := range toWorkers {
				a.runTask(ctx, t, split, progress)
			}
		}()
	}
	go func() {
		defer close(toWorkers)
		defer close(inOrder)
		memory := semaphore.NewWeighted(memoryBudget)
		for _, in := range inputs {
			weight := in.weight(split != "")
			t := &task{input: in, jobs: make(chan *job, 1), held: semaphore.NewWeighted(membersAhead), free: func() { memory.Release(weight) }}
			if memory.Acquire(ctx, weight) != nil || send(ctx, toWorkers, t) != nil || send(ctx, inOrder, t) != nil {
				return
			}
		}
	}()
	go func() {
		defer close(jobs)
		for t := range inOrder {
			for j := range t.jobs {
				if send(ctx, jobs, j) != nil {
					return
				}
			}
		}
	}()
	return jobs
}

func (a *app) runTask(ctx context.Context, t *task, split string, progress io.Writer) {
	t.users.Add(1)
	defer t.leave()
	defer close(t.jobs)
	_ = a.eachDocument(ctx, t.input, progress, func(doc input, content io.Reader) error { // only cancellation stops it
		var share int64
		t.users.Add(1)
		j := &job{input: doc, chunks: make(chan [][]byte, chunksAhead), release: func() {
			t.held.Release(share)
			t.leave()
		}}
		defer close(j.chunks)
		if err := send(ctx, t.jobs, j); err != nil {
			return err
		}
		var size int
		if j.err == nil {
			size, j.err = a.runJob(ctx, j, content, split)
		}
		wanted := int64(min(size, membersAhead))
		if err := t.held.Acquire(ctx, wanted); err != nil {
			return err
		}
		share = wanted
		return nil
	})
}

func (in input) weight(split bool) int64 {
	size := in.size
	switch {
	case size < 0:
		size = memoryBudget
	case trimCompression(in.path) != in.path || isArchiveName(in.path):
		size *= packedRatio
	}
	if split { // its chunks take a few megabytes, and some 16 such jobs keep the writer busy
		return min(size, memoryBudget/16)
	}
	return min(size, memoryBudget)
}

// runJob sends the index of a document or, given a path to split at, that of each record. It returns their size.
func (a *app) runJob(ctx context.Context, j *job, content io.Reader, split string) (total int, err error) {
	var chunk [][]byte
	size := 0
	emit := func(blob []byte) error {
		chunk, size, total = append(chunk, blob), size+len(blob), total+len(blob)
		if size < chunkSize {
			return nil
		}
		full := chunk
		chunk, size = nil, 0
		return send(ctx, j.chunks, full)
	}
	var found findings
	content, opts := a.reading.tolerant(content, &found), a.reading.options(ctx, &found)
	if a.collection == "" { // a collection indexes its segments, and has blocks of its own
		opts = append(opts, indexhook.Paged.(xmlindex.Option))
		if a.reading.search {
			opts = append(opts, xmlindex.WithSearch())
		}
	}
	if split != "" {
		err = xmlindex.Split(content, split, emit, opts...)
	} else {
		var blob []byte
		blob, err = xmlindex.Build(content, opts...)
		if err == nil {
			err = emit(blob)
		}
	}
	if err != nil {
		return total, found.explain(err)
	}
	j.notes = found.lines(j.input)
	if len(chunk) == 0 {
		return total, nil
	}
	return total, send(ctx, j.chunks, chunk)
}

func send[T any](ctx context.Context, to chan<- T, value T) error {
	select {
	case to <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
