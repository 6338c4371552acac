package xmljson

import (
	"context"
	"io"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/jsontext"
)

// outputChunk is how much an output gathers before it writes.
const outputChunk = 32 << 10

// An output writes the tokens of JSON, in chunks.
type output struct {
	ctx    context.Context
	w      io.Writer
	out    []byte
	indent bool
	depth  int
	empty  bool // the innermost array or object has nothing yet
}

func (o *output) flush() {
	fault.Poll(o.ctx)
	if _, err := o.w.Write(o.out); err != nil {
		fault.Fail(err)
	}
	o.out = o.out[:0]
}

func (o *output) open(bracket byte) {
	o.out = append(o.out, bracket)
	o.depth++
	o.empty = true
}

func (o *output) close(bracket byte) {
	o.depth--
	if o.indent && !o.empty {
		o.newLine()
	}
	o.out = append(o.out, bracket)
	o.empty = false
}

// item starts an item of an array, or a member of an object.
func (o *output) item() {
	if !o.empty {
		o.out = append(o.out, ',')
	}
	o.empty = false
	if o.indent {
		o.newLine()
	} else if len(o.out) >= outputChunk {
		o.flush()
	}
}

func (o *output) newLine() {
	if len(o.out) >= outputChunk {
		o.flush()
	}
	o.out = append(o.out, '\n')
	for range o.depth {
		o.out = append(o.out, ' ', ' ')
	}
}

// member starts one whose key is a name, after an @ if it is an attribute's. No XML name needs an escape.
func (o *output) member(name string, isAttribute bool) {
	o.item()
	out := append(o.out, '"')
	if isAttribute {
		out = append(out, '@')
	}
	out = append(append(out, name...), '"', ':')
	if o.indent {
		out = append(out, ' ')
	}
	o.out = out
}

func (o *output) text(text []byte) {
	o.out = append(o.out, '"')
	for ; len(text) > outputChunk; text = text[outputChunk:] {
		o.out = jsontext.AppendEscaped(o.out, text[:outputChunk])
		o.flush()
	}
	o.out = append(jsontext.AppendEscaped(o.out, text), '"')
}
