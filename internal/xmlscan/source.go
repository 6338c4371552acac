package xmlscan

import (
	"context"
	"io"
)

const (
	// pollInterval is how many bytes are handled between two looks at the
	// context: well under a millisecond of work.
	pollInterval = 64 << 10
	// unpolledReads is how many reads a small document takes. Later ones may
	// each have waited for long, so each looks at the context.
	unpolledReads = 2
	// maxEmptyReads is how often a reader may return nothing, as in package bufio.
	maxEmptyReads = 100
)

// A source is the caller's reader. It counts the input, can read ahead to
// learn how large the input is, and watches the context.
type source struct {
	ctx       context.Context
	reader    io.Reader
	err       error    // what follows ahead
	ahead     [][]byte // read from reader but not yet from the source
	total     int64    // bytes read from reader
	delivered int64    // bytes read from the source
	reads     int
	work      int // bytes handled since the last poll
}

// Read returns either bytes or an error.
func (in *source) Read(p []byte) (int, error) {
	if len(in.ahead) == 0 {
		if n := in.fetch(p); n > 0 {
			in.delivered += int64(n)
			return n, nil
		}
		return 0, in.err
	}
	n := copy(p, in.ahead[0])
	if in.ahead[0] = in.ahead[0][n:]; len(in.ahead[0]) == 0 {
		in.ahead[0], in.ahead = nil, in.ahead[1:]
	}
	in.delivered += int64(n)
	in.spend(n)
	return n, nil
}

// fetch reads from the caller's reader. If it returns 0, in.err is set.
func (in *source) fetch(p []byte) (n int) {
	for tries := 0; n == 0 && in.err == nil; tries++ {
		if in.reads++; in.reads > unpolledReads {
			check(in.ctx.Err())
		}
		if tries == maxEmptyReads {
			in.err = io.ErrNoProgress
			break
		}
		n, in.err = in.reader.Read(p)
	}
	in.total += int64(n)
	return n
}

// reaches reports whether the whole input has at least size bytes.
func (in *source) reaches(size int64) bool {
	for in.total < size && in.err == nil {
		block, n := make([]byte, windowSize), 0
		for n < len(block) && in.err == nil {
			n += in.fetch(block[n:])
		}
		if n > 0 {
			in.ahead = append(in.ahead, block[:n])
		}
	}
	if in.total < size && !atEOF(in.err) {
		check(in.err)
	}
	return in.total >= size
}

// spend accounts for work that reads nothing, and ends the scan if the context is done.
func (in *source) spend(bytes int) {
	if in.work += bytes; in.work >= pollInterval {
		in.poll()
	}
}

// poll is kept out of line so that spend is small enough to be inlined.
//
//go:noinline
func (in *source) poll() {
	in.work = 0
	check(in.ctx.Err())
}

// atEOF tells the end of the input from a failure that wraps io.EOF.
func atEOF(err error) bool {
	return err == io.EOF //nolint:errorlint // io.Reader promises the bare value
}
