// Package result sets the result of an SQL function, within SQLite's length
// limit and with as few copies as its size allows.
package result

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A TooLargeError is a result that was refused.
type TooLargeError struct{ Limit int }

func (e TooLargeError) Error() string {
	return fmt.Sprintf("the result is too large for SQLite's length limit of %d bytes", e.Limit)
}

// Buffers up to maxIdleBytes stay with a Writer, so that ordinary results cost no
// allocation and an idle connection holds little.
const maxIdleBytes = 256 << 10

// A Writer has the buffers of one connection. The zero value is ready.
type Writer struct {
	text   []byte
	output output
}

// Buffer returns an empty slice to append to and pass to Text.
func (w *Writer) Buffer() []byte { return w.text[:0] }

// Text sets the result to what has been appended to Buffer.
func (w *Writer) Text(call capi.Call, text []byte) error {
	if cap(text) > maxIdleBytes {
		w.text = nil
		return Give(call, text, capi.AsText)
	}
	w.text = text
	return Copy(call, text, capi.AsText)
}

// Nodes sets the result to nodes of d. Like the reading of d, it fails through fault.Fail.
func (w *Writer) Nodes(ctx context.Context, call capi.Call, d *index.Doc, nodes []index.Node, s Style) {
	w.output.result(ctx, call, s, func() { w.output.write(d, nodes, s) })
}

// Items is Nodes for a sequence, as a JSON array.
func (w *Writer) Items(ctx context.Context, call capi.Call, d *index.Doc, s sequence.Sequence) {
	w.output.result(ctx, call, AsArray, func() { w.output.writeItems(d, s) })
}

// Path sets the result to an XPath that selects just n.
func (w *Writer) Path(call capi.Call, locator *serialize.Locator, d *index.Doc, n index.Node) error {
	if pathMayPass(d.Tree(), n.Pre(), call.MaxLength()) {
		return TooLargeError{call.MaxLength()}
	}
	return w.Text(call, locator.AppendPath(w.Buffer(), d, n))
}

// JSON sets the result to the encoding of value.
func JSON(call capi.Call, value any) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	if err != nil {
		return err
	}
	return Give(call, bytes.TrimSpace(text.Bytes()), capi.AsJSON)
}

// Give sets the result to memory that nothing else refers to.
func Give(call capi.Call, data []byte, format capi.Format) error {
	if len(data) > call.MaxLength() {
		return TooLargeError{call.MaxLength()}
	}
	call.Give(data, format)
	return nil
}

// Copy sets the result to a copy of data.
func Copy(call capi.Call, data []byte, format capi.Format) error {
	if len(data) > call.MaxLength() {
		return TooLargeError{call.MaxLength()}
	}
	call.Copy(data, format)
	return nil
}
