package xmljson

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/jsontext"
	"github.com/xpathlite/xpathlite/internal/wellformed"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// This file reads JSON. encoding/json does not serve: it turns bad UTF-8 and lone
// surrogates into U+FFFD in silence, and gives keys in order only at a tenth of the speed.

// ErrJSON is JSON that is malformed, or that describes no XML document.
var ErrJSON = errors.New("bad JSON")

// maxNesting is that of the deepest document in which every element is an object in an array.
const maxNesting = 2*format.MaxDepth + 1

// A token is a value or a key. Those in an array or an object follow it.
type token struct {
	at int32 // in the text, where the first byte tells its type
	// end is the first token after all that is in an array or an object, and
	// otherwise the first byte after the token.
	end int32
}

// A tape is JSON text that has been checked, and its tokens.
type tape struct {
	ctx    context.Context
	text   []byte
	tokens []token
	at     int
}

func parse(ctx context.Context, text []byte) *tape {
	if len(text) > math.MaxInt32 {
		fault.Fail(errors.Newf("%w: the JSON has over %d bytes", build.ErrTooLarge, math.MaxInt32))
	}
	p := &tape{ctx: ctx, text: text, tokens: make([]token, 0, len(text)/16+4)}
	p.at = len(text) - len(bytes.TrimPrefix(text, []byte("\uFEFF")))
	p.value(1)
	if p.peek(); p.at < len(text) {
		p.expected("the end")
	}
	return p
}

// place describes where a byte of the text is.
func (p *tape) place(at int) string {
	before := p.text[:at]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("line %d, column %d", 1+bytes.Count(before, []byte("\n")), 1+utf8.RuneCount(line))
}

func (p *tape) fail(at int, format string, args ...any) {
	fault.Fail(errors.Newf("%w: %s: %s", ErrJSON, p.place(at), fmt.Sprintf(format, args...)))
}

func (p *tape) failTooDeep(at int) { fault.Fail(errors.Wrap(wellformed.ErrTooDeep, p.place(at))) }

func (p *tape) expected(what string) {
	if p.at >= len(p.text) {
		p.fail(len(p.text), "expected %s, found the end", what)
	}
	_, size := utf8.DecodeRune(p.text[p.at:])
	p.fail(p.at, "expected %s, found %q", what, p.text[p.at:p.at+size])
}

// peek passes whitespace, which is XML's, and returns the next byte or 0.
func (p *tape) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; !xmlchar.IsSpace(c) {
			return c
		}
	}
	return 0
}

// take passes the next byte if it is c.
func (p *tape) take(c byte) bool {
	if p.at < len(p.text) && p.text[p.at] == c {
		p.at++
		return true
	}
	return false
}

func (p *tape) value(nesting int) {
	c, i := p.peek(), len(p.tokens)
	if i%fault.PollEvery == fault.PollEvery-1 {
		fault.Poll(p.ctx)
	}
	p.tokens = append(p.tokens, token{at: int32(p.at)})
	switch c {
	case '{', '[':
		p.container(c, nesting)
		p.tokens[i].end = int32(len(p.tokens))
		return
	case '"':
		p.string()
	case 't':
		p.word("true")
	case 'f':
		p.word("false")
	case 'n':
		p.word("null")
	default:
		p.number()
	}
	p.tokens[i].end = int32(p.at)
}

func (p *tape) container(opener byte, nesting int) {
	if nesting > maxNesting {
		p.failTooDeep(p.at)
	}
	closer := byte(']')
	if opener == '{' {
		closer = '}'
	}
	p.at++
	if p.peek(); p.take(closer) {
		return
	}
	for {
		if opener == '{' {
			p.key()
		}
		p.value(nesting + 1)
		if p.peek(); p.take(closer) {
			return
		}
		if !p.take(',') {
			p.expected(`"," or "` + string(closer) + `"`)
		}
	}
}

func (p *tape) key() {
	if p.peek() != '"' {
		p.expected("a key")
	}
	p.value(0)
	if p.peek(); !p.take(':') {
		p.expected(`":"`)
	}
}

func (p *tape) word(word string) {
	if !bytes.HasPrefix(p.text[p.at:], []byte(word)) {
		p.expected("a value")
	}
	p.at += len(word)
}

func (p *tape) number() {
	p.take('-')
	if !p.take('0') {
		p.digits("a value")
	}
	if p.take('.') {
		p.digits("a digit")
	}
	if p.take('e') || p.take('E') {
		_ = p.take('+') || p.take('-')
		p.digits("a digit")
	}
}

func (p *tape) digits(what string) {
	start := p.at
	for p.at < len(p.text) && p.text[p.at]-'0' < 10 {
		p.at++
	}
	if p.at == start {
		p.expected(what)
	}
}

// string passes one. Its escapes are checked when it is read.
func (p *tape) string() {
	for at := p.at + 1; at < len(p.text); at++ {
		switch c := p.text[at]; {
		case !jsontext.NeedsEscape(c):
		case c == '"':
			p.at = at + 1
			return
		case c == '\\':
			at++
		default:
			p.fail(at, "%U in a string must be escaped", c)
		}
	}
	p.fail(p.at, "the string is not closed")
}

// first returns the byte that token i starts with.
func (p *tape) first(i int) byte { return p.text[p.tokens[i].at] }

func (p *tape) isContainer(i int) bool { return p.first(i) == '{' || p.first(i) == '[' }

// after returns the token after value i and all that is in it.
func (p *tape) after(i int) int {
	if p.isContainer(i) {
		return int(p.tokens[i].end)
	}
	return i + 1
}

// scalar returns the content of a string, or any other scalar as it is written. It may decode into *buffer.
func (p *tape) scalar(i int, buffer *[]byte) []byte {
	from, to := int(p.tokens[i].at), int(p.tokens[i].end)
	if p.first(i) != '"' {
		return p.text[from:to]
	}
	from, to = from+1, to-1
	plain := bytes.IndexByte(p.text[from:to], '\\')
	if plain < 0 {
		return p.text[from:to]
	}
	out := (*buffer)[:0]
	for ; plain >= 0; plain = bytes.IndexByte(p.text[from:to], '\\') {
		r, size := p.escape(from+plain, to)
		out = utf8.AppendRune(append(out, p.text[from:from+plain]...), r)
		from += plain + size
	}
	*buffer = append(out, p.text[from:to]...)
	return *buffer
}

// escape reads the one that starts the bytes at..end-1.
func (p *tape) escape(at, end int) (r rune, size int) {
	if i := bytes.IndexByte([]byte(`"\/bfnrt`), p.text[at+1]); i >= 0 {
		return rune("\"\\/\b\f\n\r\t"[i]), 2
	}
	r, ok := codeUnit(p.text[at:end])
	if !ok {
		p.fail(at, "the escape is none that JSON has")
	}
	if !utf16.IsSurrogate(r) {
		return r, codeUnitSize
	}
	low, _ := codeUnit(p.text[at+codeUnitSize : end])
	pair := utf16.DecodeRune(r, low)
	if pair == utf8.RuneError {
		p.fail(at, "%U is half of a surrogate pair, which XML forbids", r)
	}
	return pair, 2 * codeUnitSize
}

const codeUnitSize = len(`\u0000`)

func codeUnit(text []byte) (rune, bool) {
	if len(text) < codeUnitSize || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	unit, err := strconv.ParseUint(string(text[2:codeUnitSize]), 16, 16)
	return rune(unit), err == nil
}
