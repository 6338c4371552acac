// Package xmlscan is a streaming tokeniser for XML 1.0 (fifth edition) with
// namespaces. It makes every well-formedness check, applies the internal DTD
// subset, and reads nothing external.
//
// Bytes pass from a source, through a charset.Reader, into a window of fixed
// size, where characters are checked and line ends normalised in bulk. The
// grammar then reads each byte once, from the window or from an entity's text,
// and never recurses. Time is linear in the input and its expansion. Memory is
// at most linear in the DTD, the distinct names, and the largest tag, comment or
// processing instruction. In a large document, other cores check the characters
// and find the tags ahead of the grammar; see ahead.go.
//
// The first error unwinds the grammar by a panic, which Scan recovers. With
// Options.Repair, the faults that repair.go lists are mended in passing instead.
package xmlscan

import (
	"cmp"
	"context"
	"io"
	"sync"

	"github.com/xpathlite/xpathlite/internal/xmlscan/charset"
)

// Options adjust a scan.
type Options struct {
	// Decoded says that the input is UTF-8 whatever encoding it declares.
	Decoded bool
	// Encoding overrides what the input declares, unless Decoded is set.
	Encoding string
	// Strict refuses the ill-formed documents that are otherwise read because
	// they have only one reading. docs/conformance.md lists them.
	Strict bool
	// Frozen refuses what version 0.1.0 refused, at the same place and in the same
	// words, because databases hold the answers of xml_error. Whatever the scanner
	// learns to pass over must ask [Options.lenient].
	Frozen bool
	// Several accepts root elements, or whole documents, one after another.
	// The handler is given each root in turn.
	Several bool
	// Repair mends the faults that have a [Fault]. Several roots are one of
	// them, and it is for the handler to wrap those.
	Repair bool
	// Report, if not nil, is given each repair.
	Report func(Repair)
	// Warn, if not nil, is given an [*Error] at the end of an input that is
	// legal, but almost surely not in the encoding that it declares.
	Warn func(error)

	blockSize int // for tests, in place of the constant
}

// lenient reports whether to read the harmless faults that version 0.1.0 refused.
func (o *Options) lenient() bool { return !o.Strict && !o.Frozen }

// Scan reads one document from r and reports it to h. A fault in the document
// is an [*Error]. An error from r, from h or from ctx.Err is returned as it is.
func Scan(ctx context.Context, r io.Reader, h Handler, opts Options) error {
	s := scanners.Get().(*scanner)
	err := s.run(ctx, r, h, opts)
	if s.worthKeeping() {
		s.reset()
		scanners.Put(s)
	}
	return err
}

var scanners = sync.Pool{New: func() any { return newScanner() }}

// A scanner holds the state of one scan, and buffers and symbols that outlive it.
type scanner struct {
	// buf[pos:] is the unread part of the window or of the innermost entity.
	// It holds only whole, legal characters.
	buf []byte
	pos int

	handler Handler
	opts    Options
	source  source
	charset charset.Reader
	ahead   readAhead
	window  window
	listed  []listedTag // those of the window that the grammar has not passed

	token      place  // the start of the markup being read
	item       place  // the start of the name or reference being read
	tokenStart []byte // of a token that the window has dropped
	sawMarkup  bool
	progress   progress

	open     []openElement
	tags     uint64      // start tags read by this scanner in all its scans
	attrs    []Attr      // of the current tag
	written  []attribute // parallel to attrs until namespaces are resolved
	detached int         // how many of written no longer point into the window
	declared []Namespace

	values, copies, longName spool
	encoded                  [4]byte // the character of a reference

	symbols   symbolTable
	newNames  int // names and namespaces that this scan did not find in symbols
	bindings  []binding
	dtd       dtd
	frames    []frame
	expansion extent
}

func newScanner() *scanner {
	s := &scanner{}
	s.window.own = make([]byte, windowSize)
	s.symbols.init()
	return s
}

// An abort carries the error that ends a scan up to run.
type abort struct{ err error }

func (s *scanner) run(ctx context.Context, r io.Reader, h Handler, opts Options) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	s.handler, s.opts = h, opts
	s.source = source{ctx: ctx, reader: r}
	s.charset.Reset(&s.source, charset.Options{
		Decoded: opts.Decoded, Override: opts.Encoding, Strict: !opts.lenient(), Repair: opts.Repair, Watch: opts.Warn != nil,
	})
	s.ahead = readAhead{decoder: &s.charset, size: cmp.Or(opts.blockSize, blockSize)}
	s.window = window{bytes: s.window.own, own: s.window.own, origin: place{1, 1}}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	s.input()
	return nil
}

// check ends the scan if err is not nil.
func check(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// Scanners are pooled for the sake of small documents. These bounds keep an
// idle one under a few megabytes; beyond them, setting up anew costs nothing
// in comparison with the scan.
const (
	maxPooledInput       = 1 << 20
	maxPooledSymbolBytes = 1 << 20
)

func (s *scanner) worthKeeping() bool {
	return s.source.total+s.expansion.bytes <= maxPooledInput && s.symbols.bytes <= maxPooledSymbolBytes &&
		s.symbols.crowding == firstCrowding
}

// reset forgets the document, wherever its scan stopped.
func (s *scanner) reset() {
	s.unbind(0)
	s.symbols.endScan()
	s.forgetDTD()
	s.charset.Reset(nil, charset.Options{})
	s.opts, s.progress, s.window.putBack = Options{}, progress{}, putBack{}
	s.buf, s.pos, s.handler, s.source = nil, 0, nil, source{}
	s.ahead, s.listed, s.window.bytes = readAhead{}, nil, nil
	s.token, s.item, s.sawMarkup = place{}, place{}, false
	s.open, s.written, s.detached = s.open[:0], s.written[:0], 0
	s.frames, s.expansion, s.newNames = nil, extent{}, 0
	s.values.reset()
	s.copies.reset()
	s.longName.reset()
}
