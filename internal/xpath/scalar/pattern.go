package scalar

import (
	"bytes"
	"io"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/unicode15"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// A Pattern is the regular expression of matches() or replace(). Its syntax
// is Go's, with Unicode 15.0. It is safe for concurrent use.
type Pattern struct {
	re *regexp.Regexp

	// resumed is re behind one character of context, for searches that start
	// within a string. It is nil unless re looks back, as ^ and \b do.
	resumed *regexp.Regexp

	literal      []byte // if not nil, all that re matches
	quoted       bool   // flag q: the replacement is literal as well
	matchesEmpty bool
	quickLength  int // of a text that is searched without polling
}

// CompilePattern compiles a pattern with XPath's flags: s (a dot matches a
// newline), m (^ and $ match at each line), i (ignore case), x (ignore
// whitespace outside character classes) and q (no special characters).
func CompilePattern(pattern, flags string) (*Pattern, error) {
	source, err := goSyntax(pattern, flags)
	if err != nil {
		return nil, err
	}
	source, err = unicode15.Pattern(source)
	if err != nil {
		return nil, patternError(pattern, err)
	}
	tree, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, patternError(pattern, err)
	}
	p := &Pattern{quoted: strings.Contains(flags, "q")}
	if p.re, err = regexp.Compile(source); err != nil {
		return nil, patternError(pattern, err)
	}
	if looksBack(tree) {
		if p.resumed, err = regexp.Compile("(?s:.)(?:" + tree.String() + ")"); err != nil {
			return nil, patternError(pattern, err)
		}
	}
	if tree.Op == syntax.OpLiteral && tree.Flags&syntax.FoldCase == 0 {
		p.literal = []byte(string(tree.Rune))
	}
	program, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, patternError(pattern, err)
	}
	p.matchesEmpty, p.quickLength = p.re.Match(nil), quickSteps/len(program.Inst)
	return p, nil
}

// patternError words an error of package regexp, which would quote a pattern
// of any length in full.
func patternError(pattern string, err error) error {
	var bad *syntax.Error
	if errors.As(err, &bad) {
		err = errors.Newf("%s: `%.40s`", bad.Code, bad.Expr)
	}
	return errors.Wrapf(err, "invalid regular expression `%.40s` (the syntax is Go's)", pattern)
}

// goSyntax returns the pattern with its flags worked in.
func goSyntax(pattern, flags string) (string, error) {
	for _, flag := range flags {
		if !strings.ContainsRune("smixq", flag) {
			return "", errors.Newf("unknown regular expression flag %q; the flags are s, m, i, x and q", flag)
		}
	}
	prefix := ""
	for _, flag := range []string{"s", "m", "i"} {
		if strings.Contains(flags, flag) {
			prefix += "(?" + flag + ")"
		}
	}
	if strings.Contains(flags, "q") {
		return prefix + regexp.QuoteMeta(pattern), nil
	}
	body, err := scanPattern(pattern, strings.Contains(flags, "x"))
	return prefix + body, err
}

// scanPattern copies a pattern, without the whitespace outside character
// classes if dropSpace is set. It refuses XPath's class subtraction,
// [a-z-[aeiou]], which Go would accept with another meaning.
func scanPattern(pattern string, dropSpace bool) (string, error) {
	out := make([]byte, 0, len(pattern))
	inClass, escaped := false, false
	for i := 0; i < len(pattern); i++ {
		c, rest := pattern[i], pattern[i:]
		size := 1
		switch {
		case dropSpace && !inClass && xmlchar.IsSpace(c):
			continue
		case escaped:
			escaped = false
		case c == '\\':
			escaped = true
		case !inClass:
			if inClass = c == '['; inClass {
				size = classOpeningSize(rest)
			}
		case c == ']':
			inClass = false
		case c == '[':
			size = max(1, len(namedClass.FindString(rest)))
		case strings.HasPrefix(rest, "-[") && !strings.HasPrefix(rest, "-[]") && !namedClass.MatchString(rest[1:]):
			return "", patternError(pattern, errors.New("character classes cannot be subtracted"))
		}
		out = append(out, rest[:size]...)
		i += size - 1
	}
	return string(out), nil
}

var namedClass = regexp.MustCompile(`^\[:\^?[a-z]+:\]`)

// classOpeningSize measures "[" or "[^", and a "]" right after it, which is a
// member of the class.
func classOpeningSize(class string) int {
	return len(class) - len(strings.TrimPrefix(strings.TrimPrefix(class[1:], "^"), "]"))
}

func looksBack(re *syntax.Regexp) bool {
	switch re.Op {
	case syntax.OpBeginLine, syntax.OpBeginText, syntax.OpWordBoundary, syntax.OpNoWordBoundary:
		return true
	default:
		return slices.ContainsFunc(re.Sub, looksBack)
	}
}

// Match is matches(): whether the pattern matches some part of s. During a long
// search it calls poll, which may panic, now and then.
func (p *Pattern) Match(s []byte, poll func()) bool {
	switch {
	case p.literal != nil:
		return bytes.Contains(s, p.literal)
	case len(s) > p.quickLength:
		return p.re.MatchReader(&pollingReader{s, p.quickLength, p.quickLength, poll})
	}
	return p.re.Match(s)
}

// quickSteps is the instructions times bytes that package regexp, which cannot
// be interrupted, gets through in some milliseconds.
const quickSteps = 1 << 21

// A pollingReader feeds a long text to a search and polls as it goes.
type pollingReader struct {
	text        []byte
	left, every int
	poll        func()
}

func (r *pollingReader) ReadRune() (c rune, size int, err error) {
	if len(r.text) == 0 {
		return 0, 0, io.EOF
	}
	if r.left--; r.left < 0 {
		r.left = r.every
		r.poll()
	}
	c, size = utf8.DecodeRune(r.text)
	r.text = r.text[size:]
	return c, size, nil
}

// find returns the bounds in s of the first match at or after from, and of its
// groups, or nil. It may reuse buf. Package regexp can only list all matches
// at once, which takes many times the memory of s.
func (p *Pattern) find(buf []int, s []byte, from int, poll func()) []int {
	if p.literal != nil {
		i := bytes.Index(s[from:], p.literal)
		if i < 0 {
			return nil
		}
		return append(buf[:0], from+i, from+i+len(p.literal))
	}
	re := p.re
	if from > 0 && p.resumed != nil {
		_, size := utf8.DecodeLastRune(s[:from])
		re, from = p.resumed, from-size
	}
	var match []int
	if len(s)-from > p.quickLength {
		match = re.FindReaderSubmatchIndex(&pollingReader{s[from:], p.quickLength, p.quickLength, poll})
	} else {
		match = re.FindSubmatchIndex(s[from:])
	}
	for i := range match {
		if match[i] >= 0 {
			match[i] += from
		}
	}
	if match != nil && re == p.resumed {
		_, size := utf8.DecodeRune(s[match[0]:])
		match[0] += size
	}
	return match
}
