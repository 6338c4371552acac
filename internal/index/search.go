package index

import "github.com/xpathlite/xpathlite/internal/substring"

// A Searcher finds a string in the text of a range of nodes. It decodes the
// text nodes one after another into a window and searches that in bulk, so a
// match may span any number of them. The zero value is ready.
type Searcher struct {
	window []byte
	spans  []windowSpan
}

// A windowSpan is the part of the window, up to end, that comes from one text node.
type windowSpan struct{ node, end int }

// SearchWindow stays in the first-level cache, and is soon enough to stop after a match.
const SearchWindow = 8 << 10

// Find returns the text nodes among from..to-1 in which the first match of a
// needle, which is not empty, starts and ends. It calls poll once a window.
func (s *Searcher) Find(t Tree, needle []byte, from, to int, poll func()) (first, last int, found bool) {
	s.window, s.spans = s.window[:0], s.spans[:0]
	full := SearchWindow + 2*len(needle)
	var seg *segment
	for n := t.NextText(from, to); n < to; n = t.NextText(n+1, to) {
		if seg == nil || n >= seg.end {
			seg = t.segmentOf(n)
		}
		start, end := seg.span(n)
		if start == end {
			s.window = append(s.window, t.LabelName(t.Label(n))...)
		}
		for more := true; more; more = start < end {
			if start < end {
				s.window = seg.appendSpan(s.window, start, end, SearchWindow)
				start += SearchWindow
			}
			s.spans = append(s.spans, windowSpan{n, len(s.window)})
			if len(s.window) >= full {
				first, last, found = s.search(needle)
				if found {
					return first, last, true
				}
				s.window, s.spans = slide(s.window, s.spans, len(needle)-1)
				poll()
			}
		}
	}
	return s.search(needle)
}

func (s *Searcher) search(needle []byte) (first, last int, found bool) {
	at := substring.Index(s.window, needle)
	if at < 0 {
		return 0, 0, false
	}
	i := 0
	for s.spans[i].end <= at {
		i++
	}
	for first = s.spans[i].node; s.spans[i].end < at+len(needle); {
		i++
	}
	return first, s.spans[i].node, true
}

// slide drops all but the last keep bytes of a window.
func slide(window []byte, spans []windowSpan, keep int) ([]byte, []windowSpan) {
	dropped, kept := len(window)-keep, spans[:0]
	for _, span := range spans {
		if span.end > dropped {
			kept = append(kept, windowSpan{span.node, span.end - dropped})
		}
	}
	return window[:copy(window, window[dropped:])], kept
}
