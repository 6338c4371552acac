package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

type tokenKind uint8

const (
	endToken      tokenKind = iota
	symbolToken             // punctuation, or a character that XPath has no use for
	nameToken               // a name test, "*" included; also a function, axis or operator name
	numberToken             // digits with an optional point and exponent
	literalToken            // a string with its quotes
	variableToken           // "$" and a name
)

// A token does not say whether "*" or "div" is an operator. The recommendation
// decides that by the token before, which comes to asking whether the parser
// expects an operand or an operator there.
type token struct {
	kind tokenKind
	pos  Pos
	text string   // as written
	test NodeTest // of a nameToken; a variableToken has its name in Local

	// op is what the token means if it isOperator, and the parser expects one.
	op         Op
	isOperator bool
}

// String describes the token in an error message.
func (t token) String() string {
	switch t.kind {
	case endToken:
		return "the end of the query"
	case literalToken:
		return fmt.Sprintf("the string %q", shorten(t.text[1:len(t.text)-1]))
	default:
		return fmt.Sprintf("%q", shorten(t.text))
	}
}

// A lexer holds one token of a query. After the first error it holds endToken
// for good, so the parser unwinds without checking each call.
type lexer struct {
	query string
	tok   token
	err   *Error
}

// stop records err, unless there is an earlier error.
func (l *lexer) stop(err *Error) {
	if l.err == nil {
		l.err = err
	}
	l.tok = token{pos: Pos(len(l.query))}
}

func (l *lexer) failf(at Pos, format string, args ...any) {
	if l.err == nil {
		l.stop(Errorf(l.query, at.Offset(), format, args...))
	}
}

// rest returns the query from the start of the token after the current one.
func (l *lexer) rest() string { return skipBlanks(l.query[l.tok.pos.Offset()+len(l.tok.text):]) }

// skipBlanks drops whitespace and comments, but not a comment that has no end.
func skipBlanks(s string) string {
	for {
		s = strings.TrimLeftFunc(s, isSpace)
		size := commentSize(s)
		if size == 0 {
			return s
		}
		s = s[size:]
	}
}

// commentSize measures the comment with which s starts, with those inside it. It is 0 for none.
func commentSize(s string) int {
	if !strings.HasPrefix(s, "(:") {
		return 0
	}
	for i, open := 2, 1; i+2 <= len(s); i++ {
		switch s[i : i+2] {
		case "(:":
			i, open = i+1, open+1
		case ":)":
			i, open = i+1, open-1
		}
		if open == 0 {
			return i + 1
		}
	}
	return 0
}

// next moves to the next token.
func (l *lexer) next() {
	s := l.rest()
	l.tok = token{pos: Pos(len(l.query) - len(s))}
	switch {
	case s == "":
	case strings.HasPrefix(s, "(:"):
		l.failf(l.tok.pos, `the comment that starts here has no closing ":)"`)
	case isDigit(s, 0), s[0] == '.' && isDigit(s, 1):
		l.scanNumber(s)
	case s[0] == '"', s[0] == '\'':
		l.scanLiteral(s)
	case s[0] == '$':
		l.scanVariable(s)
	case strings.HasPrefix(s, "Q{"):
		l.scanBracedName(s)
	case s[0] == '*', xmlchar.LeadingNCName(s) != "":
		l.scanName(s)
	default:
		l.scanSymbol(s)
	}
	l.tok.op, l.tok.isOperator = operatorNamed[l.tok.text]
}

func (l *lexer) scanNumber(s string) {
	n := skipDigits(s, 0)
	if strings.HasPrefix(s[n:], ".") {
		n = skipDigits(s, n+1)
	}
	if isExponent(s[n:]) {
		n = skipDigits(s, n+2)
	}
	l.tok.kind, l.tok.text = numberToken, s[:n]
}

// scanLiteral scans a string, in which a doubled quote stands for one.
func (l *lexer) scanLiteral(s string) {
	end := 0
	for end < len(s) && s[end] == s[0] {
		n := strings.IndexByte(s[end+1:], s[0])
		if n < 0 {
			l.failf(l.tok.pos, "the string that starts here has no closing %c", s[0])
			return
		}
		end += n + 2
	}
	l.tok.kind, l.tok.text = literalToken, s[:end]
}

func (l *lexer) scanVariable(s string) {
	name := skipBlanks(s[1:])
	if strings.HasPrefix(name, "Q{") {
		l.scanBracedVariable(s, len(s)-len(name))
		return
	}
	n := len(xmlchar.LeadingNCName(name))
	if n == 0 {
		l.failf(l.tok.pos, `expected a variable name after "$"`)
		return
	}
	if after, ok := strings.CutPrefix(name[n:], ":"); ok && xmlchar.LeadingNCName(after) != "" {
		n += 1 + len(xmlchar.LeadingNCName(after))
	}
	l.tok.kind, l.tok.text, l.tok.test.Local = variableToken, s[:len(s)-len(name)+n], name[:n]
}

// scanBracedVariable scans $Q{uri}name, whose Q is at an offset in s. $Q{}name is $name.
func (l *lexer) scanBracedVariable(s string, at int) {
	l.scanBracedName(s[at:])
	name := l.tok.test
	if name.Local == "" {
		l.failf(l.tok.pos, `expected a variable name after "$"`)
		return
	}
	if name.Qualifier != "" {
		name.Local = "Q{" + name.Qualifier + "}" + name.Local
	}
	l.tok.kind, l.tok.text, l.tok.test = variableToken, s[:at+len(l.tok.text)], NodeTest{Local: name.Local}
}

// scanName scans name, *, prefix:name, prefix:* or *:name.
func (l *lexer) scanName(s string) {
	first := leadingNameOrStar(s)
	second := ""
	if after, ok := strings.CutPrefix(s[len(first):], ":"); ok {
		second = leadingNameOrStar(after)
	}
	l.tok.kind, l.tok.text = nameToken, first
	switch {
	case first == "*" && (second == "" || second == "*"):
		l.tok.test = NodeTest{Space: AnySpace}
		return
	case second == "":
		l.tok.test = NodeTest{Local: first}
		return
	case first == "*":
		l.tok.test = NodeTest{Space: AnySpace, Local: second}
	default:
		l.tok.test = NodeTest{Space: Prefixed, Qualifier: first, Local: strings.TrimPrefix(second, "*")}
	}
	l.tok.text = s[:len(first)+1+len(second)]
}

// scanBracedName scans Q{uri}name or Q{uri}*. As in XPath 3.0, whitespace in
// the namespace name is collapsed.
func (l *lexer) scanBracedName(s string) {
	const open = len("Q{")
	end := open + strings.IndexAny(s[open:], "{}")
	if end < open || s[end] != '}' {
		l.failf(l.tok.pos, `the namespace name after "Q{" has no closing "}"`)
		return
	}
	local := leadingNameOrStar(s[end+1:])
	if local == "" {
		l.failf(l.tok.pos+Pos(end+1), `expected a name or "*" right after "Q{...}"`)
		return
	}
	l.tok.kind, l.tok.text = nameToken, s[:end+1+len(local)]
	l.tok.test = NodeTest{
		Space:     Braced,
		Qualifier: strings.Join(strings.FieldsFunc(s[open:end], isSpace), " "),
		Local:     strings.TrimPrefix(local, "*"),
	}
}

func (l *lexer) scanSymbol(s string) {
	_, n := utf8.DecodeRuneInString(s)
	switch s[:min(2, len(s))] {
	case "//", "::", "..", "!=", "<=", ">=", "||", "=>", "<<", ">>", ":=":
		n = 2
	case "==", "<>", "&&":
		n = 2 // never valid, and kept whole so that the message can help
	}
	l.tok.kind, l.tok.text = symbolToken, s[:n]
}

func isSpace(r rune) bool { return r < 0x80 && xmlchar.IsSpace(byte(r)) }

func isDigit(s string, i int) bool { return i < len(s) && '0' <= s[i] && s[i] <= '9' }

func skipDigits(s string, i int) int {
	for isDigit(s, i) {
		i++
	}
	return i
}

func isExponent(s string) bool {
	if len(s) < 2 || s[0] != 'e' && s[0] != 'E' {
		return false
	}
	return isDigit(s, 1) || (s[1] == '+' || s[1] == '-') && isDigit(s, 2)
}

func leadingNameOrStar(s string) string {
	if strings.HasPrefix(s, "*") {
		return "*"
	}
	return xmlchar.LeadingNCName(s)
}
