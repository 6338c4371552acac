package main

// The pipeline of load. Inputs are indexed side by side and handed over in the
// order of the command line, so the database and the messages are the same on
// every run. Jobs take their cores and their share of the memory in that order
// too, so the job that the writer waits for never waits for a later one.

import (
	"context"
	"io"
	"runtime"
	"strings"

	"golang.org/x/sync/semaphore"
)

const (
	// memoryBudget is how much XML may be indexed and not yet stored. An index
	// takes about as much memory as its XML to build. A larger file goes alone.
	memoryBudget = 256 << 20
	// gzipRatio is about how far XML compresses.
	gzipRatio = 8
	// chunkSize is how many bytes of records go to the writer at once.
	chunkSize = 256 << 10
	// chunksAhead is how many chunks a job may hold for the writer.
	chunksAhead = 16
	// jobsAhead keeps the cores busy on small files while the writer commits.
	jobsAhead = 256
)

// A job is the indexing of one input.
type job struct {
	input
	chunks  chan [][]byte // the indexes; err is final once it is closed
	release func()        // frees the job's share of the memory
}

// startJobs starts to index the inputs, until ctx is cancelled.
func (a *app) startJobs(ctx context.Context, inputs []input, split string, progress io.Writer) <-chan *job {
	jobs := make(chan *job, jobsAhead)
	cores, memory := semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0))), semaphore.NewWeighted(memoryBudget)
	go func() {
		defer close(jobs)
		for _, in := range inputs {
			weight := in.weight(split != "")
			if memory.Acquire(ctx, weight) != nil || cores.Acquire(ctx, 1) != nil {
				return
			}
			j := &job{in, make(chan [][]byte, chunksAhead), func() { memory.Release(weight) }}
			go func() {
				defer cores.Release(1)
				defer close(j.chunks)
				if j.err == nil {
					j.err = a.runJob(ctx, j, split, progress)
				}
			}()
			if send(ctx, jobs, j) != nil {
				return
			}
		}
	}()
	return jobs
}

func (in input) weight(split bool) int64 {
	size := in.size
	switch {
	case size < 0:
		size = memoryBudget
	case strings.HasSuffix(strings.ToLower(in.path), ".gz"):
		size *= gzipRatio
	}
	if split { // its chunks take a few megabytes, and some 16 such jobs keep the writer busy
		return min(size, memoryBudget/16)
	}
	return min(size, memoryBudget)
}

func (a *app) runJob(ctx context.Context, j *job, split string, progress io.Writer) error {
	var chunk [][]byte
	size := 0
	err := a.index(ctx, j.input, split, progress, func(blob []byte) error {
		chunk = append(chunk, blob)
		if size += len(blob); size < chunkSize {
			return nil
		}
		full := chunk
		chunk, size = nil, 0
		return send(ctx, j.chunks, full)
	})
	if err != nil || len(chunk) == 0 {
		return err
	}
	return send(ctx, j.chunks, chunk)
}

func send[T any](ctx context.Context, to chan<- T, value T) error {
	select {
	case to <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
