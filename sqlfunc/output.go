package sqlfunc

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/byteset"
	"github.com/xpathlite/xpathlite/internal/index"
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

	printer index.Printer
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

// A style is a way to write nodes.
type style uint8

const (
	asValue style = iota // the string-value of one node
	asArray              // a JSON array of string-values
	asXML
)

// result sets the result of call. It fails through index.Fail.
func (o *output) result(ctx context.Context, call capi.Call, d *index.Doc, nodes []index.Node, s style) {
	o.ctx, o.limit, o.mode = ctx, call.MaxLength(), storing
	defer o.reset()
	format := capi.AsText
	if s == asArray {
		format = capi.AsJSON
	}
	if o.write(d, nodes, s); o.flushed == 0 && len(o.staged) <= o.limit {
		call.Copy(o.staged, format)
		return
	}
	if o.flush(); o.mode == measuring {
		must(o.buffer.Reserve(o.flushed))
		o.mode = measured
		o.write(d, nodes, s)
		o.flush()
	}
	call.Take(&o.buffer, format)
}

func (o *output) reset() {
	if o.buffer.Free(); o.flushed > maxIdleBytes || cap(o.piece) > maxIdleBytes {
		*o = output{}
	}
}

func must(err error) {
	if err != nil {
		index.Fail(err)
	}
}

func (o *output) write(d *index.Doc, nodes []index.Node, s style) {
	o.staged, o.flushed, o.escaping = o.staged[:0], 0, s == asArray
	estimated, inTag := o.mode == measured, false
	if s == asArray {
		o.staged = append(o.staged, '[')
	}
	for i, n := range nodes {
		if i%pollNodes == pollNodes-1 {
			index.Poll(o.ctx)
		}
		if !estimated && o.flushed >= minEstimated {
			if estimated = true; o.flushed+leastSize(o.ctx, d, nodes[i:], s, o.limit) > o.limit {
				index.Fail(tooLarge(o.limit))
			}
		}
		switch s {
		case asValue:
			o.value(d, n)
		case asArray:
			if i > 0 {
				o.staged = append(o.staged, ',')
			}
			o.staged = append(o.staged, '"')
			o.value(d, n)
			o.staged = append(o.staged, '"')
		case asXML:
			kind, afterAttribute := d.KindOf(n), inTag
			if inTag = kind == index.Attribute || kind == index.Namespace; inTag && afterAttribute {
				o.staged = append(o.staged, ' ')
			}
			must(o.printer.XML(o, d, n))
		}
	}
	if s == asArray {
		o.staged = append(o.staged, ']')
	}
}

func (o *output) value(d *index.Doc, n index.Node) {
	if o.piece = d.AppendValue(o.piece[:0], n, stageSize); len(o.piece) < stageSize {
		o.add(o.piece)
	} else {
		must(o.printer.Value(o, d, n))
	}
}

// Write is for the printer, which recovers from index.Fail.
func (o *output) Write(piece []byte) (int, error) {
	o.add(piece)
	return len(piece), nil
}

func (o *output) add(piece []byte) {
	if o.escaping {
		o.staged = appendJSON(o.staged, piece)
	} else {
		o.staged = append(o.staged, piece...)
	}
	if len(o.staged) >= stageSize {
		o.flush()
	}
}

func (o *output) flush() {
	index.Poll(o.ctx)
	if o.flushed += len(o.staged); o.flushed > o.limit {
		index.Fail(tooLarge(o.limit))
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

// leastSize returns a lower bound on what writing nodes takes, or a number over
// limit. Nested nodes make a result that is quadratic in the document, yet this
// reads each node once, and counts it for all the selected nodes around it.
func leastSize(ctx context.Context, d *index.Doc, nodes []index.Node, s style, limit int) int {
	var ends []int // of the selected nodes around at
	var leaf []byte
	size, at := 0, 0
	if s == asXML {
		size = declarationsSize(ctx, d, nodes, limit)
	}
	advance := func(to int) {
		for ; at < to && size <= limit; at++ {
			for len(ends) > 0 && ends[len(ends)-1] <= at {
				ends = ends[:len(ends)-1]
			}
			if len(ends) < 2 { // what is written once is at most the document
				break
			}
			if at%4096 == 0 {
				index.Poll(ctx)
			}
			switch kind := d.Kind(at); {
			case kind == index.Element && s == asXML:
				name := len(d.LabelName(d.Label(at)))
				if size += len(ends) * (name + len("</>")); d.AttributesEnd(at) < d.End(at) {
					size += len(ends) * (name + len("<>"))
				}
			case kind == index.Text || kind != index.Root && s == asXML:
				leaf = d.AppendLeaf(leaf[:0], at, minEstimated)
				size += len(ends) * len(leaf)
			}
		}
		at = to
	}
	for i, n := range nodes {
		if i%4096 == 0 {
			index.Poll(ctx)
		}
		if kind := d.KindOf(n); kind == index.Root || kind == index.Element {
			advance(n.Pre())
			for len(ends) > 0 && ends[len(ends)-1] <= at {
				ends = ends[:len(ends)-1]
			}
			ends = append(ends, d.End(at))
		}
	}
	advance(d.Len())
	return size
}

// declarationsSize returns a lower bound on the namespace declarations that the
// elements among nodes carry, or a number over limit. Each repeats all that it inherits.
func declarationsSize(ctx context.Context, d *index.Doc, nodes []index.Node, limit int) int {
	if d.Declarations() == 0 {
		return 0
	}
	var inScope []int
	size, latest, ofLatest := 0, -1, 0
	for i := 0; i < len(nodes) && size <= limit; i++ {
		if i%pollNodes == 0 {
			index.Poll(ctx)
		}
		if d.KindOf(nodes[i]) != index.Element {
			continue
		}
		if scope := d.Scope(nodes[i].Pre()); scope != latest {
			latest, ofLatest, inScope = scope, 0, d.AppendInScope(inScope[:0], scope)
			for _, declaration := range inScope {
				prefix, uri := d.Declaration(declaration)
				ofLatest += len(` xmlns=""`) + len(prefix) + len(uri)
			}
		}
		size += ofLatest
	}
	return size
}

var needsEscape = func() (set byteset.Set) {
	for c := range byte(' ') {
		set.Add(c)
	}
	set.Add('"')
	set.Add('\\')
	return set
}()

// appendJSON appends text as it stands between the quotes of a JSON string.
func appendJSON(dst, text []byte) []byte {
	const hex = "0123456789abcdef"
	for len(text) > 0 {
		if !needsEscape.Has(text[0]) {
			plain := needsEscape.Index(text)
			if plain < 0 {
				return append(dst, text...)
			}
			dst, text = append(dst, text[:plain]...), text[plain:]
		}
		switch c := text[0]; c {
		case '"', '\\':
			dst = append(dst, '\\', c)
		case '\n':
			dst = append(dst, '\\', 'n')
		case '\t':
			dst = append(dst, '\\', 't')
		case '\r':
			dst = append(dst, '\\', 'r')
		default:
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
		text = text[1:]
	}
	return dst
}
