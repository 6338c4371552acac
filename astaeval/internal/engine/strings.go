package engine

import (
	"bytes"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval/internal/scalar"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/substring"
)

// stringCall compiles a function on strings. first is its first argument or the context node.
func (c *compiler) stringCall(e *syntax.Call, first syntax.Expr) compiled {
	switch e.Name {
	case "concat":
		args := mapped(e.Args, c.text)
		return compiled{text: func(m *machine, f focus) []byte {
			return m.join(len(args), nil, func(i int) []byte { return args[i](m, f) })
		}}
	case "string-join":
		return compiled{text: c.stringJoin(e)}
	case "contains":
		return compiled{boolean: c.contains(e)}
	case "starts-with":
		return compiled{boolean: c.startsWith(e)}
	}

	s := c.text(first)
	switch e.Name {
	case "string":
		return compiled{text: s}
	case "string-length":
		return compiled{number: func(m *machine, f focus) float64 { return float64(scalar.Length(s(m, f))) }}
	case "normalize-space":
		return rewritten(s, scalar.AppendNormalized)
	case "lower-case":
		return rewritten(s, scalar.AppendLower)
	case "upper-case":
		return rewritten(s, scalar.AppendUpper)
	case "substring":
		return compiled{text: slice(s, mapped(e.Args[1:], c.number))}
	case "matches":
		pattern := c.pattern(e, 2)
		return compiled{boolean: func(m *machine, f focus) bool { return pattern(m, f).Match(s(m, f), m.poll) }}
	case "replace":
		return compiled{text: c.replace(e, s)}
	}

	t := c.text(e.Args[1])
	switch e.Name {
	case "ends-with":
		c.noteTextTest(e, t)
		return compiled{boolean: func(m *machine, f focus) bool { return bytes.HasSuffix(s(m, f), t(m, f)) }}
	case "substring-before":
		return compiled{text: func(m *machine, f focus) []byte {
			text := s(m, f)
			return text[:max(0, bytes.Index(text, t(m, f)))]
		}}
	case "substring-after":
		return compiled{text: func(m *machine, f focus) []byte {
			_, after, _ := bytes.Cut(s(m, f), t(m, f))
			return after
		}}
	case "translate":
		to := c.text(e.Args[2])
		return compiled{text: func(m *machine, f focus) []byte {
			mark := m.texts.used
			text, from, to, out := s(m, f), t(m, f), to(m, f), m.texts.take()
			*out = scalar.AppendTranslated(*out, text, from, to)
			return m.made(mark, *out)
		}}
	}
	panic(errors.AssertionFailedf("the function %s has no implementation", e.Name))
}

// made accounts for a new string, and releases the texts since mark that went into it.
func (m *machine) made(mark int, text []byte) []byte {
	m.checkLength(len(text))
	m.Work(len(text) / 16)
	return m.texts.keep(mark, text)
}

func rewritten(s textFn, rewrite func(dst, s []byte) []byte) compiled {
	return compiled{text: func(m *machine, f focus) []byte {
		mark := m.texts.used
		text, out := s(m, f), m.texts.take()
		*out = rewrite(*out, text)
		return m.made(mark, *out)
	}}
}

// slice compiles substring().
func slice(s textFn, bounds []numberFn) textFn {
	if len(bounds) == 1 {
		return func(m *machine, f focus) []byte { return scalar.Substring(s(m, f), bounds[0](m, f)) }
	}
	return func(m *machine, f focus) []byte { return scalar.SubstringN(s(m, f), bounds[0](m, f), bounds[1](m, f)) }
}

func (c *compiler) stringJoin(e *syntax.Call) textFn {
	items, separator := c.compile(e.Args[0]), textFn(func(*machine, focus) []byte { return nil })
	if len(e.Args) > 1 {
		separator = c.text(e.Args[1])
	}
	if items.nodes == nil {
		return items.asText()
	}
	return func(m *machine, f focus) []byte {
		nodes := items.nodes(m, f, unlimited)
		return m.join(len(nodes), separator(m, f), func(i int) []byte { return m.wholeValue(nodes[i]) })
	}
}

// join puts n pieces together. Once the result is large, it measures the rest
// before it goes on.
func (m *machine) join(n int, separator []byte, piece func(i int) []byte) []byte {
	out := m.texts.take()
	start, measured := m.mark(), m.measured
	for i := range n {
		if len(*out) >= largeString && !m.measured {
			size := len(*out)
			for j := i; j < n; j++ {
				size += len(separator) + len(piece(j))
				m.release(start)
				m.checkLength(size)
			}
			*out, m.measured = slices.Grow(*out, size-len(*out)), true
		}
		if i > 0 {
			*out = append(*out, separator...)
		}
		*out = append(*out, piece(i)...)
		m.release(start)
	}
	m.measured = measured
	return m.made(m.texts.used, *out)
}

func (c *compiler) startsWith(e *syntax.Call) boolFn {
	v, start := c.compile(e.Args[0]), c.text(e.Args[1])
	c.noteTextTest(e, start)
	if v.nodes == nil {
		text := v.asText()
		return func(m *machine, f focus) bool { return bytes.HasPrefix(text(m, f), start(m, f)) }
	}
	return func(m *machine, f focus) bool {
		nodes, want := v.nodes(m, f, 1), start(m, f)
		return len(want) == 0 || len(nodes) > 0 && bytes.HasPrefix(m.value(nodes[0], len(want)), want)
	}
}

// A search is the last scan for a constant needle: the first match from node
// from on, if there is one before node to. It answers for every element that
// starts between from and the match, so that nested candidates, which come in
// document order, have their text scanned once and not once for each ancestor.
type search struct {
	round       int
	from, to    int
	first, last int
	found       bool
}

func (c *compiler) contains(e *syntax.Call) boolFn {
	v, needleOf := c.compile(e.Args[0]), c.text(e.Args[1])
	c.noteTextTest(e, needleOf)
	if v.nodes == nil {
		text := v.asText()
		return func(m *machine, f focus) bool { return substring.Index(text(m, f), needleOf(m, f)) >= 0 }
	}
	constant, slot := c.needs(e.Args[1]).isConstant(), c.newSlot()
	return func(m *machine, f focus) bool {
		nodes, needle := v.nodes(m, f, 1), needleOf(m, f)
		if len(needle) == 0 || len(nodes) == 0 {
			return len(needle) == 0
		}
		d, n := m.Doc, nodes[0].Pre()
		if kind := d.KindOf(nodes[0]); kind != index.Element && kind != index.Root {
			return substring.Index(m.wholeValue(nodes[0]), needle) >= 0
		}
		s, end := slotOf[search](m, slot), d.Tree().End(n)
		if !constant || s.round != m.round || n < s.from || end > s.to || s.found && n > s.first {
			s.round, s.from, s.to = m.round, n, end
			s.first, s.last, s.found = m.searcher.Find(d.Tree(), needle, n+1, end, m.searched)
			m.Work((end - n) / 8)
		}
		return s.found && s.last < end
	}
}

// searched accounts for one window of a search.
func (m *machine) searched() { m.Work(index.SearchWindow / bytesPerWork) }

// patterns are the regular expressions that one call has compiled.
type patterns struct{ byText map[string]*scalar.Pattern }

// maxPatterns covers a pattern that is taken from a small set of values.
const maxPatterns = 32

// pattern compiles the second argument of e, with the flags at the given place.
func (c *compiler) pattern(e *syntax.Call, flagsAt int) func(m *machine, f focus) *scalar.Pattern {
	source, flags, slot := c.text(e.Args[1]), textFn(func(*machine, focus) []byte { return nil }), c.newSlot()
	if flagsAt < len(e.Args) {
		flags = c.text(e.Args[flagsAt])
	}
	return func(m *machine, f focus) *scalar.Pattern {
		text, modes, key := source(m, f), flags(m, f), m.texts.take()
		*key = append(append(append(*key, modes...), 0xff), text...)
		known := slotOf[patterns](m, slot)
		p := known.byText[string(*key)]
		if p == nil {
			if known.byText == nil || len(known.byText) >= maxPatterns {
				known.byText = map[string]*scalar.Pattern{}
			}
			p = m.plan.compilePattern(e, string(text), string(modes))
			known.byText[string(*key)] = p
			m.Work(100 + len(text))
		}
		return p
	}
}

func (p *Program) compilePattern(e *syntax.Call, source, flags string) *scalar.Pattern {
	pattern, err := scalar.CompilePattern(source, flags)
	if err != nil {
		p.fail(e.Args[1].Offset(), "%s(): %v", e.Name, err)
	}
	return pattern
}

// checkLiteralPattern refuses a bad pattern, flags or replacement that is
// written out, whether or not the call would be reached.
func (p *Program) checkLiteralPattern(e *syntax.Call) {
	if e.Name != "matches" && e.Name != "replace" {
		return
	}
	var texts []string
	for _, arg := range e.Args[1:] {
		literal, ok := arg.(*syntax.Literal)
		if !ok {
			return
		}
		texts = append(texts, literal.Value)
	}
	if texts = append(texts, ""); e.Name == "matches" {
		p.compilePattern(e, texts[0], texts[1])
	} else if _, err := p.compilePattern(e, texts[0], texts[2]).AppendReplaced(nil, nil, []byte(texts[1]), 0, func() {}); err != nil {
		p.fail(e.Offset(), "replace(): %v", err)
	}
}

func (c *compiler) replace(e *syntax.Call, s textFn) textFn {
	pattern, replacement := c.pattern(e, 3), c.text(e.Args[2])
	return func(m *machine, f focus) []byte {
		mark := m.texts.used
		p, text, with, out := pattern(m, f), s(m, f), replacement(m, f), m.texts.take()
		var err error
		switch *out, err = p.AppendReplaced(*out, text, with, m.maxString, m.poll); {
		case errors.Is(err, ErrTooLong):
			m.tooLong()
		case err != nil:
			m.plan.fail(e.Offset(), "replace(): %v", err)
		}
		return m.made(mark, *out)
	}
}
