package result

import (
	"context"
	"io"

	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// Stream sets the result to what write writes, in the way of Nodes. So write is called twice
// for a very large result, and it and Stream fail through fault.Fail.
func (w *Writer) Stream(ctx context.Context, call capi.Call, format capi.Format, write func(io.Writer)) {
	o := &w.output
	o.ctx, o.limit, o.mode, o.escaping = ctx, call.MaxLength(), storing, false
	o.staged, o.flushed = o.staged[:0], 0
	defer o.reset()
	write(o)
	if o.flushed == 0 && len(o.staged) <= o.limit {
		call.Copy(o.staged, format)
		return
	}
	o.flush()
	if o.mode == measuring {
		must(o.buffer.Reserve(o.flushed))
		o.mode, o.flushed = measured, 0
		write(o)
		o.flush()
	}
	call.Take(&o.buffer, format)
}

// Printer returns one whose buffers are kept for the next call.
func (w *Writer) Printer() *serialize.Printer { return &w.output.printer }
