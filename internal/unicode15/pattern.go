package unicode15

import (
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Pattern returns a regular expression in Go's syntax that means under every
// toolchain what source means in Unicode 15.0. It spells out each \p class, and
// each letter whose case is ignored. An error is a *syntax.Error about source.
func Pattern(source string) (string, error) {
	if !mayNeedUnicode(source) {
		return source, nil
	}
	// Only Go's parser judges the syntax, so the rewriter can take it for sound.
	if _, err := syntax.Parse(source, syntax.Perl); err != nil {
		return "", err
	}
	w := rewriter{rest: source}
	for w.rest != "" && w.err == nil {
		w.token()
	}
	return string(w.out), w.err
}

func mayNeedUnicode(source string) bool {
	for rest, found := source, true; found; {
		_, rest, found = strings.Cut(rest, "(?")
		if strings.HasPrefix(strings.TrimLeft(rest, "msU-"), "i") {
			return true
		}
	}
	return strings.Contains(source, `\p`) || strings.Contains(source, `\P`)
}

type rewriter struct {
	rest  string
	out   []byte
	fold  bool   // the flag i
	outer []bool // fold outside each open group
	err   error
}

func (w *rewriter) take(size int) string {
	taken := w.rest[:size]
	w.rest = w.rest[size:]
	return taken
}

func (w *rewriter) takeThrough(ends string) string { return w.take(strings.IndexAny(w.rest, ends) + 1) }

func (w *rewriter) at(text string) bool { return strings.HasPrefix(w.rest, text) }

// atEscape reports whether a backslash and one of letters come next.
func (w *rewriter) atEscape(letters string) bool {
	return w.at(`\`) && strings.IndexByte(letters, w.rest[1]) >= 0
}

func (w *rewriter) copy(text string) { w.out = append(w.out, text...) }

func (w *rewriter) token() {
	switch {
	case w.at("("):
		w.openGroup()
	case w.at(")"):
		last := len(w.outer) - 1
		w.fold, w.outer = w.outer[last], w.outer[:last]
		w.copy(w.take(1))
	case w.at("["):
		w.writeSet(w.brackets())
	case w.atEscape("pPdDsSwW"):
		w.writeSet(w.classEscape())
	case w.atEscape("AbBz"):
		w.copy(w.take(2))
	case w.atEscape("Q"):
		var quoted string
		quoted, w.rest, _ = strings.Cut(w.rest[2:], `\E`)
		w.copy(`\Q\E`) // even with nothing in it, it parts two operators
		for _, r := range quoted {
			w.writeSet(w.cased(set{{r, r}}))
		}
	case w.at(`\`) || w.rest[0] >= utf8.RuneSelf || w.fold && isLetter(w.rest[0]):
		r := w.character()
		w.writeSet(w.cased(set{{r, r}}))
	default:
		w.copy(w.take(1))
	}
}

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

// openGroup copies an opening parenthesis with its name or flags, and keeps the flag i off.
func (w *rewriter) openGroup() {
	w.outer = append(w.outer, w.fold)
	switch {
	case w.at("(?P<") || w.at("(?<"):
		w.copy(w.takeThrough(">"))
	case w.at("(?"):
		group := w.takeThrough(":)")
		end := group[len(group)-1:]
		on, off, _ := strings.Cut(group[:len(group)-1], "-")
		w.fold = (w.fold || strings.Contains(on, "i")) && !strings.Contains(off, "i")
		w.copy(on + "-i" + off + end)
		if end == ")" {
			w.outer = w.outer[:len(w.outer)-1]
		}
	default:
		w.copy(w.take(1))
	}
}

// cased returns s as the flag i has it.
func (w *rewriter) cased(s set) set {
	if w.fold {
		return s.folded()
	}
	return s
}

// brackets reads a class in square brackets.
func (w *rewriter) brackets() set {
	w.take(1)
	negated := w.at("^")
	w.rest = strings.TrimPrefix(w.rest, "^")
	var s set
	for first := true; first || !w.at("]"); first = false {
		switch {
		case w.at("[:") && strings.Contains(w.rest[2:], ":]"):
			name := w.takeThrough("]")
			s = append(s, w.asciiClass("["+strings.Replace(name, "^", "", 1)+"]", strings.Contains(name, "^"))...)
		case w.atEscape("pPdDsSwW"):
			s = append(s, w.classEscape()...)
		default:
			lo := w.character()
			hi := lo
			if w.at("-") && !w.at("-]") {
				w.take(1)
				hi = w.character()
			}
			s = append(s, w.cased(set{{lo, hi}})...)
		}
	}
	w.take(1)
	return complementIf(negated, s)
}

func complementIf(negated bool, s set) set {
	if negated {
		return s.complement()
	}
	return s
}

// classEscape reads \d, \s, \w, \p or one of their opposites.
func (w *rewriter) classEscape() set {
	negated := w.rest[1] < 'a'
	if !w.atEscape("pP") {
		return w.asciiClass(strings.ToLower(w.take(2)), negated)
	}
	size := len(`\pL`)
	if w.rest[2] == '{' {
		size = strings.IndexByte(w.rest, '}') + 1
	}
	escape := w.take(size)
	name, negatedAgain := strings.CutPrefix(strings.Trim(escape[2:], "{}"), "^")
	class, known := classes[strings.ToLower(separators.Replace(name))]
	if !known {
		w.err = &syntax.Error{Code: syntax.ErrInvalidCharRange, Expr: escape}
	}
	s := readSet(class.members)
	if w.fold {
		s = append(s, readSet(class.otherCases)...)
	}
	return complementIf(negated != negatedAgain, s)
}

var separators = strings.NewReplacer("_", "", "-", "", " ", "")

// A class is the sets behind a name in \p{name}.
type class struct{ members, otherCases string }

// asciiClass returns a class such as \w or [[:alpha:]], or its opposite.
func (w *rewriter) asciiClass(source string, negated bool) set {
	var s set
	for pair := range slices.Chunk(parsedRunes(source), 2) {
		s = append(s, span{pair[0], pair[1]})
	}
	return complementIf(negated, w.cased(s))
}

// character reads a character, which may be escaped.
func (w *rewriter) character() rune {
	size := len(`\n`)
	switch {
	case !w.at(`\`):
		r, size := utf8.DecodeRuneInString(w.rest)
		w.take(size)
		return r
	case w.at(`\x{`):
		size = strings.IndexByte(w.rest, '}') + 1
	case w.at(`\x`):
		size = len(`\x00`)
	case w.atEscape(octal):
		size = min(len(w.rest)-len(strings.TrimLeft(w.rest[1:], octal)), len(`\000`))
	}
	return parsedRunes(w.take(size))[0]
}

const octal = "01234567"

// parsedRunes returns the character or the spans of a piece of a sound pattern.
func parsedRunes(source string) []rune {
	tree, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		panic(err)
	}
	return tree.Rune
}

// writeSet writes a class. Go's parser makes a literal of one that has only a
// character, or only the two cases of a letter.
func (w *rewriter) writeSet(s set) {
	if len(s) == 0 {
		w.copy(`[^\x00-\x{10FFFF}]`)
		return
	}
	w.copy("[")
	for _, member := range s {
		w.writeCharacter(member.lo)
		if member.hi > member.lo {
			w.copy("-")
			w.writeCharacter(member.hi)
		}
	}
	w.copy("]")
}

func (w *rewriter) writeCharacter(r rune) {
	if r >= utf8.RuneSelf && utf8.ValidRune(r) || r < utf8.RuneSelf && isLetter(byte(r)) {
		w.out = utf8.AppendRune(w.out, r)
		return
	}
	w.out = append(strconv.AppendInt(append(w.out, `\x{`...), int64(r), 16), '}')
}
