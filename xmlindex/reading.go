package xmlindex

import (
	"io"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

// WithEncoding reads the input in the named encoding, whatever it declares. An
// empty name changes nothing, and [Decoded] comes first.
func WithEncoding(name string) Option { return func(s *settings) { s.scan.Encoding = name } }

// AsHTML parses the input as browsers parse HTML. Names are in no namespace.
func AsHTML() Option { return func(s *settings) { s.html = true } }

// A Repair is one fault that [WithRepair] has mended.
type Repair struct {
	Line, Column int    // from 1; the column counts characters
	Action       string // what was done, in the same words for all faults of a kind
	Detail       string // the character, name or text concerned; it may be empty
}

func (r Repair) String() string {
	if r.Detail == "" {
		return r.Action
	}
	return r.Action + ": " + r.Detail
}

// WithRepair mends the faults that exporters often make: control characters,
// HTML entities, a stray & or <, a broken DTD, undeclared prefixes, several
// roots, junk around the root, an early end and a wrong encoding. Any other
// fault stays an error. If report is not nil, it is called with each repair.
func WithRepair(report func(Repair)) Option {
	return func(s *settings) {
		s.scan.Repair, s.scan.Report = true, nil
		if report != nil {
			s.scan.Report = func(r xmlscan.Repair) {
				defer fault.PassPanic()
				report(Repair{r.Line, r.Column, string(r.Fault), r.Detail})
			}
		}
	}
}

// WithWarnings calls warn if the input is legal but almost surely misread, as
// UTF-8 that is declared as ISO-8859-1 is. Such a warning is like an
// [ErrSyntax]: it has a [Position], and is each of the errors that name a remedy.
// [Split] also warns of a path that gives no record.
func WithWarnings(warn func(error)) Option {
	return func(s *settings) {
		s.scan.Warn = nil
		if warn != nil {
			s.scan.Warn = func(warning error) {
				defer fault.PassPanic()
				warn(warning)
			}
		}
	}
}

// fragmentName is the element that a repair wraps several roots in.
const fragmentName = "fragment"

// A wrapper is an indexer that takes any number of roots. It cannot know of a
// second until the first is indexed, and then copies that into a new index.
type wrapper struct {
	indexer
	settings *settings
	depth    int
	roots    int
}

func buildFragment(r io.Reader, s *settings) ([]byte, error) {
	w := wrapper{settings: s}
	w.start(s)
	if err := s.read(r, &w); err != nil {
		return nil, err
	}
	if w.roots > 1 {
		w.builder.EndElement()
	}
	return w.builder.Finish(), nil
}

func (w *wrapper) StartElement(name *xmlscan.Name, attrs []xmlscan.Attr, declared []xmlscan.Namespace) error {
	if w.depth == 0 {
		w.roots++
		if w.roots == 2 {
			w.wrap()
		}
	}
	w.depth++
	if w.roots > 1 { // the documents' DTDs may disagree on what is an ID
		for i := range attrs {
			attrs[i].IsID = attrs[i].IsID && attrs[i].Name.Qualified == "xml:id"
		}
	}
	return w.indexer.StartElement(name, attrs, declared)
}

func (w *wrapper) EndElement() error {
	w.depth--
	return w.indexer.EndElement()
}

func (w *wrapper) wrap() {
	var first index.Doc
	if err := first.Reset(w.builder.Finish()); err != nil {
		fault.Fail(fault.AsBug(err))
	}
	w.start(w.settings)
	w.builder.StartElement(w.builder.Label(index.Element, fragmentName, ""))
	w.builder.Adopt(&first)
}
