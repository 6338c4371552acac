// This file reads what lies outside the root element: the prolog, what trails
// the root, and further roots and documents.

package xmlscan

import (
	"fmt"
	"strings"
)

const (
	byteOrderMark = "\uFEFF"
	controlZ      = 0x1A
)

// progress is where a scan stands, as far as repairs and remedies depend on it.
type progress struct {
	roots      int  // how many root elements have started
	deepest    int  // the greatest depth of an element, once that nears the limit
	inProlog   bool // of a later document, whose root has not come yet
	hasDoctype bool // in the current prolog
	inDoctype  bool
	inStartTag bool // with Repair: the innermost of the open elements may not have reached the handler
	tagDepth   int  // how many elements were open before that tag

	between  bool // outside all markup and elements, where the text stops at an illegal character
	skipping bool // what is read is dropped, so its characters need no report
	inJunk   bool // the last thing read was junk

	sawEnd           bool // the grammar has looked for a byte after the last
	cutBetweenTokens bool // and nothing unfinished was dropped
	saw1252          bool // some byte was invalid UTF-8
	html             bool
	remedy           error // of the error that is about to be raised
}

// input reads the whole input.
func (s *scanner) input() {
	s.opening()
	if s.opts.Repair {
		s.closingIfCutShort(s.topLevel)
	} else {
		s.topLevel()
	}
	if declared := s.charset.Misdeclared(); declared != "" {
		s.opts.Warn(&Error{
			Line: 1, Column: 1, kind: ErrSyntax, remedies: []error{ErrEncoding, ErrRepairable},
			Msg: fmt.Sprintf("the document declares %s but is valid UTF-8, so its text is probably garbled", declared),
		})
	}
}

// opening reads up to the first markup, and the XML declaration if that is one.
func (s *scanner) opening() {
	s.progress.between = true
	spaced := s.skipSpace()
	s.progress.between = false
	s.token = s.here()
	if s.opts.Repair && (s.pos < len(s.buf) || s.window.illegal) {
		return // the declaration may follow junk
	}
	switch c := s.peek(); {
	case c == endOfText && spaced:
		s.fail(s.token, "the input is empty but for blank space")
	case c == endOfText:
		s.fail(s.token, "the input is empty")
	case c != '<':
		sample := s.sample()
		s.failFor(s.repairableIfMarkupFollows(), s.token, `the input is not XML: it starts with %q where "<" should be`, sample)
	}
	s.sawMarkup = true
	label := ""
	if s.atDeclaration() {
		if spaced && s.opts.Strict {
			s.fail(s.token, "blank space is not allowed before the XML declaration")
		}
		label = s.xmlDeclaration()
	}
	s.checkEncoding(s.token, s.charset.Declare(label))
}

// topLevel reads all that follows the opening.
func (s *scanner) topLevel() {
	p := &s.progress
	for s.skipBlank() {
		s.token = s.here()
		switch {
		case s.opts.Repair && s.atJunk():
			s.skipJunk()
			continue
		case s.atDeclaration():
			s.laterDeclaration()
		case s.at("<?"):
			check(s.handler.ProcessingInstruction(s.processingInstruction()))
		case s.at("<!--"):
			check(s.handler.Comment(s.comment()))
		case s.at("<!DOCTYPE"):
			s.documentType()
		case s.peek() != '<' || s.at("</") || s.at("<!"):
			s.failOnJunk()
		default:
			s.root()
		}
		p.inJunk, s.sawMarkup = false, true
	}
	switch {
	case p.roots == 0:
		s.fail(s.here(), "the document has no root element")
	case p.inProlog:
		p.cutBetweenTokens = true
		s.token = s.here()
		s.fail(s.token, "the last document has no root element")
	}
}

// skipBlank passes over blank space and, after a root, over the padding that
// some programs write there. It reports whether anything follows.
func (s *scanner) skipBlank() bool {
	p, w := &s.progress, &s.window
	for {
		p.between = true
		s.skipSpace()
		p.between = false
		switch {
		case s.pos < len(s.buf):
			if p.roots == 0 || !s.takesSeveral() || !s.skip(byteOrderMark) {
				return true
			}
		case !w.illegal:
			return false
		case p.roots > 0 && s.opts.lenient() && (w.pending[0] == 0 || w.pending[0] == controlZ):
			s.dropPadding()
		case s.opts.Repair:
			s.token = s.here()
			s.skipJunk()
		default:
			s.progress.remedy = ErrRepairable
			s.failOnPending()
		}
	}
}

func (s *scanner) takesSeveral() bool { return s.opts.Several || s.opts.Repair }

// laterDeclaration reads an XML declaration that is not at the start of the input.
func (s *scanner) laterDeclaration() {
	p := &s.progress
	switch {
	case p.roots > 0 && !s.takesSeveral():
		s.failFor(ErrSeveralRoots, s.token, misplacedDeclaration)
	case (p.roots == 0 || p.inProlog) && !s.opts.Repair:
		s.failFor(ErrRepairable, s.token, misplacedDeclaration)
	case p.roots == 0 && s.sawMarkup, p.inProlog:
		s.repaired(s.token, MisplacedDeclaration, "")
	}
	s.startDocument()
	label := s.xmlDeclaration()
	s.checkEncoding(s.token, s.charset.Declare(label))
}

// startDocument forgets the prolog of the document before, if a root has ended that.
func (s *scanner) startDocument() {
	if p := &s.progress; p.roots > 0 && !p.inProlog {
		s.forgetDTD()
		p.inProlog, p.hasDoctype = true, false
	}
}

func (s *scanner) documentType() {
	p := &s.progress
	if p.roots > 0 && !s.takesSeveral() {
		sample := s.sample()
		s.failFor(ErrSeveralRoots, s.token, "only comments and processing instructions may follow the root element: %q", sample)
	}
	s.startDocument()
	if p.hasDoctype {
		s.fail(s.token, "a document may have only one DOCTYPE")
	}
	s.checkEncoding(s.token, s.charset.Declare(""))
	p.hasDoctype, p.inDoctype = true, true
	if s.opts.Repair {
		s.skippingIfBroken(s.doctype)
	} else {
		s.doctype()
	}
	p.inDoctype = false
}

func (s *scanner) root() {
	p := &s.progress
	if p.roots > 0 && !s.takesSeveral() {
		sample := s.sample()
		s.failFor(ErrSeveralRoots, s.token, "a document may have only one root element, but another follows: %q", sample)
	}
	s.checkEncoding(s.token, s.charset.Declare(""))
	p.roots++
	p.inProlog = false
	s.checkDepth()
	s.rootElement()
}

// failOnJunk ends the scan because what comes next has no place outside the root.
func (s *scanner) failOnJunk() {
	isText, isEndTag, before := s.peek() != '<', s.at("</"), s.progress.roots == 0
	if before && !isText && !isEndTag {
		const doctype = "<!doctype html"
		s.progress.html = len(s.buf)-s.pos >= len(doctype) && strings.EqualFold(string(s.buf[s.pos:s.pos+len(doctype)]), doctype)
		s.failFor(ErrRepairable, s.token, `before the root element, "<!" must begin a comment ("<!--") or "<!DOCTYPE", in capitals`)
	}
	remedy := ErrRepairable
	if !before && s.at(byteOrderMark) {
		remedy = ErrSeveralRoots
	}
	switch sample := s.sample(); {
	case isEndTag:
		s.failFor(remedy, s.token, "end tag has no start tag: %q", sample)
	case before:
		s.failFor(remedy, s.token, "text is not allowed before the root element: %q", sample)
	case isText:
		s.failFor(remedy, s.token, "text is not allowed after the root element: %q", sample)
	default:
		s.failFor(remedy, s.token, "only comments and processing instructions may follow the root element: %q", sample)
	}
}
