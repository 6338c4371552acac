package xmlscan

import "strings"

// rootElement reads the root element, from its '<'.
func (s *scanner) rootElement() {
	repair := s.opts.Repair
	s.wholeStartTag()
	for len(s.open) > 0 {
		if len(s.listed) > 0 && len(s.frames) == 0 {
			if s.followList(); len(s.open) == 0 {
				return
			}
		}
		buf, start := s.buf, s.pos
		end := start
		// In markup-heavy documents most runs of text end within one word.
		var mask uint64
		if start+8 <= len(buf) {
			mask = textStops(word(buf, start))
		}
		if mask != 0 {
			end += firstMarked(mask)
		} else {
			end = textEnd(buf, start)
		}
		for end+2 < len(buf) && buf[end] == ']' && (buf[end+1] != ']' || buf[end+2] != '>') {
			end = textEnd(buf, end+1)
		}
		if end > start {
			s.pos = end
			check(s.handler.Text(buf[start:end]))
		}
		if end+1 < len(buf) && buf[end] == '<' {
			switch buf[end+1] {
			case '/':
				if !repair {
					s.endTag()
					continue
				}
			case '!', '?':
			default:
				if !repair {
					s.startTag()
					continue
				}
			}
		}
		s.otherContent()
	}
}

// otherContent handles what stops a run of text, unless that is plainly a tag.
func (s *scanner) otherContent() {
	switch s.peek() {
	case '<':
		s.markup()
	case '&':
		if text := s.reference(); len(text) > 0 {
			s.text(text)
		}
	case ']':
		if s.at("]]>") {
			s.fail(s.here(), `"]]>" is not allowed in text; write ">" as &gt;`)
		}
		s.pos++
		s.text(s.buf[s.pos-1 : s.pos])
	case endOfText:
		innermost := s.open[len(s.open)-1].symbol
		if len(s.frames) == 0 {
			s.token = s.here()
			s.progress.cutBetweenTokens = true
			s.fail(s.token, "the input ends before <%s> is closed", innermost)
		}
		if s.frames[len(s.frames)-1].depth != len(s.open) {
			s.fail(s.here(), "<%s> is not closed in the entity that opens it", innermost)
		}
		s.leaveEntity()
	}
}

func (s *scanner) text(piece []byte) { check(s.handler.Text(piece)) }

// markup reads whatever starts with '<' inside an element.
func (s *scanner) markup() {
	s.token = s.here()
	switch next := s.peekAt(1); {
	case s.opts.Repair && len(s.frames) == 0 && !startsMarkup(s.peekAt):
		s.repaired(s.token, StrayLessThan, "")
		s.pos++
		s.text(s.buf[s.pos-1 : s.pos])
	case next == '/':
		s.endTag()
	case next == '?':
		check(s.handler.ProcessingInstruction(s.processingInstruction()))
	case next != '!':
		s.wholeStartTag()
	case s.at("<!--"):
		check(s.handler.Comment(s.comment()))
	case s.skip("<![CDATA["):
		if !s.until("]]>", s.text) {
			s.progress.cutBetweenTokens = len(s.frames) == 0
			s.unclosed("CDATA section", "]]>")
		}
	case s.at("<!DOCTYPE"):
		s.fail(s.token, "a DOCTYPE must come before the root element")
	default:
		s.fail(s.token, `"<!" must begin a comment ("<!--") or a CDATA section ("<![CDATA[")`)
	}
}

// comment reads a comment, from its '<', and returns its text.
func (s *scanner) comment() []byte {
	s.pos += len("<!--")
	s.values.reset()
	if !s.until("--", s.values.add) || s.peek() == endOfText {
		s.unclosed("comment", "-->")
	}
	if !s.skip(">") {
		at := s.window.placeOf(s.here())
		if len(s.frames) == 0 {
			at.column -= len("--")
		}
		s.fail(at, `"--" is not allowed inside a comment`)
	}
	return s.values.finish(&s.source)
}

const misplacedDeclaration = `the XML declaration, <?xml version="1.0"?>, is allowed only at the very start of the document`

// processingInstruction reads a processing instruction, from its '<'.
func (s *scanner) processingInstruction() (target string, data []byte) {
	s.pos += len("<?")
	target = s.intern(s.colonlessName("a processing instruction target")).text
	switch {
	case target == "xml":
		s.fail(s.token, misplacedDeclaration)
	case strings.EqualFold(target, "xml"):
		s.fail(s.token, "processing instruction target %q is reserved", target)
	case s.skip("?>"):
		return target, nil
	}
	s.requireSpace(`or "?>" after a processing instruction target`)
	s.values.reset()
	if !s.until("?>", s.values.add) {
		s.unclosed("processing instruction", "?>")
	}
	return target, s.values.finish(&s.source)
}
