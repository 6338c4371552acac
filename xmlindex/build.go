package xmlindex

import (
	"context"
	"io"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/htmlscan"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

// DefaultMaxSize is the largest index that Build makes unless told otherwise.
// It is SQLite's default limit on the length of a blob.
const DefaultMaxSize = 1_000_000_000

// An Option changes how XML is read or indexed.
type Option func(*settings)

type settings struct {
	ctx     context.Context
	maxSize int
	scan    xmlscan.Options
	html    bool
	search  bool
	// These are set through package indexhook.
	throwaway, paged bool

	// What the scanner is given. They are here to share an allocation.
	scanContext callerContext
	scanReader  callerReader
}

func newSettings(opts []Option) *settings {
	s := &settings{ctx: context.Background(), maxSize: DefaultMaxSize}
	for _, opt := range opts {
		opt(s)
	}
	return s
}

// read scans the caller's XML into h.
func (s *settings) read(r io.Reader, h xmlscan.Handler) error {
	s.scanContext, s.scanReader = callerContext{s.ctx}, callerReader{r}
	if s.html {
		return htmlscan.Scan(&s.scanContext, &s.scanReader, h, s.scan)
	}
	return xmlscan.Scan(&s.scanContext, &s.scanReader, h, s.scan)
}

// WithContext stops the work when ctx is cancelled. Only ctx.Err is called,
// and only from the calling goroutine.
func WithContext(ctx context.Context) Option { return func(s *settings) { s.ctx = ctx } }

// WithMaxSize refuses an index of more than size bytes. The format allows up to 2^31-1.
func WithMaxSize(size int) Option { return func(s *settings) { s.maxSize = size } }

// Decoded says that the XML is UTF-8 whatever its declaration says, as it is
// in a Go string or in SQL TEXT.
func Decoded() Option { return func(s *settings) { s.scan.Decoded = true } }

// WithSearch adds a substring index, from which contains, starts-with, ends-with and
// matches then start. It takes about 0.3 bytes for each byte of text, and changes no answer.
func WithSearch() Option { return func(s *settings) { s.search = true } }

// Build reads an XML document and returns its index. The same input gives the
// same bytes. Nothing external is read.
func Build(r io.Reader, opts ...Option) (blob []byte, err error) {
	s := newSettings(opts)
	defer fault.Recover(&err)
	plain, err := s.index(r)
	if err != nil {
		return nil, err
	}
	return s.finish(plain), nil
}

// finish adds the substring index, if that was asked for.
func (s *settings) finish(plain []byte) []byte {
	if !s.search {
		return plain
	}
	return build.FinishWithSearch(s.ctx, plain, s.maxSize)
}

func (s *settings) index(r io.Reader) ([]byte, error) {
	if s.scan.Repair && !s.html {
		return buildFragment(r, s)
	}
	var w indexer
	w.start(s)
	if err := s.read(r, &w); err != nil {
		return nil, err
	}
	return w.builder.Finish(), nil
}

// Validate reports why r is not strictly well-formed XML with namespaces, or
// nil. It refuses the harmless faults that Build passes over, such as blank space
// before the XML declaration, and it ignores [WithRepair] and [AsHTML].
func Validate(r io.Reader, opts ...Option) (err error) {
	s := newSettings(opts)
	defer fault.Recover(&err)
	s.scan.Strict, s.scan.Repair, s.html = true, false, false
	return s.read(r, discard{})
}

type discard struct{}

func (discard) StartElement(*xmlscan.Name, []xmlscan.Attr, []xmlscan.Namespace) error { return nil }
func (discard) EndElement() error                                                     { return nil }
func (discard) Text([]byte) error                                                     { return nil }
func (discard) Comment([]byte) error                                                  { return nil }
func (discard) ProcessingInstruction(string, []byte) error                            { return nil }

// An indexer hands the events of a scan to a builder.
type indexer struct {
	builder *build.Builder
	round   int         // counts the documents that one scan has started
	known   []nameLabel // by the ID of a name
}

// A nameLabel has the labels of a name, if they were made in the current round.
type nameLabel struct {
	round                  int
	element, attribute, id index.Label
}

func (w *indexer) start(s *settings) {
	w.builder = build.New(s.ctx, s.maxSize)
	if s.throwaway {
		w.builder.Throwaway()
	}
	if s.paged {
		w.builder.Paged()
	}
	w.round++
}

func (w *indexer) labelsOf(name *xmlscan.Name) *nameLabel {
	if name.ID >= len(w.known) {
		w.known = append(w.known, make([]nameLabel, name.ID+32-len(w.known))...)
	}
	known := &w.known[name.ID]
	if known.round != w.round {
		*known = nameLabel{round: w.round}
	}
	return known
}

func (w *indexer) StartElement(name *xmlscan.Name, attrs []xmlscan.Attr, declared []xmlscan.Namespace) error {
	known := w.labelsOf(name)
	if known.element == 0 {
		known.element = w.builder.Label(index.Element, name.Qualified, name.URI)
	}
	w.builder.StartElement(known.element)
	for _, d := range declared {
		w.builder.Declare(d.Prefix, d.URI)
	}
	for i := range attrs {
		a := &attrs[i]
		known := w.labelsOf(a.Name)
		label, kind := &known.attribute, index.Attribute
		if a.IsID {
			label, kind = &known.id, index.IDAttribute
		}
		if *label == 0 {
			*label = w.builder.Label(kind, a.Name.Qualified, a.Name.URI)
		}
		w.builder.Leaf(*label, a.Value)
	}
	return nil
}

func (w *indexer) EndElement() error {
	w.builder.EndElement()
	return nil
}

func (w *indexer) Text(chunk []byte) error {
	w.builder.Text(chunk)
	return nil
}

func (w *indexer) Comment(text []byte) error {
	w.builder.Leaf(w.builder.Label(index.Comment, "", ""), text)
	return nil
}

func (w *indexer) ProcessingInstruction(target string, data []byte) error {
	w.builder.Leaf(w.builder.Label(index.ProcessingInstruction, target, ""), data)
	return nil
}
