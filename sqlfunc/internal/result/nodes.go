package result

import (
	"context"
	"slices"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/jsontext"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// An output makes a result from nodes. A small one is copied from a buffer that
// is reused. A large one grows in SQLite's memory and is handed over. One that
// may not fit is first measured without being stored.
type output struct {
	ctx   context.Context
	limit int

	staged   []byte // the end of the result
	flushed  int    // bytes before staged
	buffer   capi.Buffer
	mode     outputMode
	escaping bool // for JSON

	printer serialize.Printer
	piece   []byte
}

type outputMode uint8

const (
	storing   outputMode = iota
	measuring            // the result passed maxUnmeasured
	measured             // it fits, and is being stored
)

const (
	// stageSize is how much gathers in Go between two appends to the buffer.
	stageSize = 64 << 10
	// minEstimated is the size from which a pass over the document to find a
	// least size costs little beside the result.
	minEstimated = 16 << 20
	// maxUnmeasured is the most memory that a refused result takes. Larger
	// results that fit are written twice.
	maxUnmeasured = 128 << 20
	// pollNodes is how many nodes are written between two polls. One element
	// without text can take a millisecond.
	pollNodes = 32
)

// A Style is a way to write nodes.
type Style uint8

// The styles.
const (
	AsValue Style = iota // the string-value of one node
	AsArray              // a JSON array of string-values
	AsXML
)

// result sets the result of call to what write writes. It fails through fault.Fail.
func (o *output) result(ctx context.Context, call capi.Call, s Style, write func()) {
	format := capi.AsText
	if s == AsArray {
		format = capi.AsJSON
	}
	o.deliver(ctx, call, format, s == AsArray, write)
}

func (o *output) deliver(ctx context.Context, call capi.Call, format capi.Format, escaping bool, write func()) {
	o.ctx, o.limit, o.mode = ctx, call.MaxLength(), storing
	defer o.reset()
	o.staged, o.flushed, o.escaping = o.staged[:0], 0, escaping
	write()
	if o.flushed == 0 && len(o.staged) <= o.limit {
		call.Copy(o.staged, format)
		return
	}
	o.flush()
	if o.mode == measuring {
		must(o.buffer.Reserve(o.flushed))
		o.mode = measured
		o.staged, o.flushed, o.escaping = o.staged[:0], 0, escaping
		write()
		o.flush()
	}
	call.Take(&o.buffer, format)
}

func (o *output) reset() {
	o.buffer.Free()
	if o.flushed > maxIdleBytes || cap(o.piece) > maxIdleBytes {
		*o = output{}
	}
}

func must(err error) {
	if err != nil {
		fault.Fail(err)
	}
}

func (o *output) write(d *index.Doc, nodes []index.Node, s Style) {
	estimated, inTag := o.mode == measured, false
	if s == AsArray {
		o.staged = append(o.staged, '[')
	}
	for i, n := range nodes {
		if i%pollNodes == pollNodes-1 {
			fault.Poll(o.ctx)
		}
		if !estimated && o.flushed >= minEstimated {
			estimated = true
			if o.flushed+leastSize(o.ctx, d.Tree(), nodes[i:], s, o.limit) > o.limit {
				fault.Fail(TooLargeError{o.limit})
			}
		}
		switch s {
		case AsValue:
			o.value(d, n)
		case AsArray:
			if i > 0 {
				o.staged = append(o.staged, ',')
			}
			o.staged = append(o.staged, '"')
			o.value(d, n)
			o.staged = append(o.staged, '"')
		case AsXML:
			kind, afterAttribute := d.KindOf(n), inTag
			inTag = kind == index.Attribute || kind == index.Namespace
			if inTag && afterAttribute {
				o.staged = append(o.staged, ' ')
			}
			o.printer.XML(o, d, n)
		}
	}
	if s == AsArray {
		o.staged = append(o.staged, ']')
	}
}

// writeItems writes a JSON array.
func (o *output) writeItems(d *index.Doc, s sequence.Sequence) {
	o.staged = append(o.staged, '[')
	for i, it := range s.Items {
		if i%pollNodes == pollNodes-1 {
			fault.Poll(o.ctx)
		}
		if i > 0 {
			o.staged = append(o.staged, ',')
		}
		if it.Kind.Only(sequence.Number | sequence.Boolean) {
			o.staged = s.Atomic(i).AppendJSON(o.staged)
			o.add(nil)
			continue
		}
		o.staged = append(o.staged, '"')
		if it.Kind == sequence.Node {
			o.value(d, it.Node())
		} else {
			for piece := range slices.Chunk(s.Atomic(i).Text, stageSize) {
				o.add(piece)
			}
		}
		o.staged = append(o.staged, '"')
		o.add(nil)
	}
	o.staged = append(o.staged, ']')
}

func (o *output) value(d *index.Doc, n index.Node) {
	o.piece = d.AppendValue(o.piece[:0], n, stageSize)
	if len(o.piece) < stageSize {
		o.add(o.piece)
	} else {
		o.printer.Value(o, d, n)
	}
}

// Write is for the printer. It fails through fault.Fail.
func (o *output) Write(piece []byte) (int, error) {
	o.add(piece)
	return len(piece), nil
}

func (o *output) add(piece []byte) {
	if o.escaping {
		o.staged = jsontext.AppendEscaped(o.staged, piece)
	} else {
		o.staged = append(o.staged, piece...)
	}
	if len(o.staged) >= stageSize {
		o.flush()
	}
}

func (o *output) flush() {
	fault.Poll(o.ctx)
	o.flushed += len(o.staged)
	if o.flushed > o.limit {
		fault.Fail(TooLargeError{o.limit})
	}
	if o.mode == storing && o.flushed > maxUnmeasured {
		o.mode = measuring
		o.buffer.Free()
	}
	if o.mode != measuring {
		must(o.buffer.Append(o.staged))
	}
	o.staged = o.staged[:0]
}
