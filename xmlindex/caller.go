package xmlindex

import (
	"context"
	"io"

	"github.com/xpathlite/xpathlite/internal/fault"
)

// The types here stand between our code and the caller's, so that a panic in
// the caller's is not recovered as if it were ours. See fault.PassPanic.

type callerReader struct{ r io.Reader }

func (c *callerReader) Read(p []byte) (int, error) {
	defer fault.PassPanic()
	return c.r.Read(p)
}

type callerWriter struct{ w io.Writer }

func (c *callerWriter) Write(p []byte) (int, error) {
	defer fault.PassPanic()
	return c.w.Write(p)
}

// A callerContext covers only Err, since nothing else is called.
type callerContext struct{ context.Context }

func (c *callerContext) Err() error {
	defer fault.PassPanic()
	return c.Context.Err()
}

type callerRecord func(blob []byte) error

func (record callerRecord) call(blob []byte) error {
	defer fault.PassPanic()
	return record(blob)
}

type callerKeep func(uri, local string) bool

func (keep callerKeep) call(uri, local string) bool {
	defer fault.PassPanic()
	return keep(uri, local)
}
