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
	w.output.deliver(ctx, call, format, false, func() { write(&w.output) })
}

// Printer returns one whose buffers are kept for the next call.
func (w *Writer) Printer() *serialize.Printer { return &w.output.printer }
