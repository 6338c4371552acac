package xmltable

import (
	"regexp"
	"strings"
)

type tokenKind uint8

const (
	end tokenKind = iota
	word
	quotedName
	text
	number
	symbol
)

// A token is one of SQL. Its value is without quotes.
type token struct {
	kind  tokenKind
	value string
}

// tokenSyntax has a group for each kind of token, after one for what is skipped.
var tokenSyntax = regexp.MustCompile(`^(?s:(\s+|--[^\n]*|/\*.*?\*/)` +
	`|([A-Za-z_[:^ascii:]][\w$[:^ascii:]]*)` +
	`|("(?:[^"]|"")*"|` + "`(?:[^`]|``)*`" + `|\[[^\]]*\])` +
	`|('(?:[^']|'')*')` +
	`|([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)` +
	`|(.))`)

// tokens are what is left of an argument.
type tokens []token

func tokenize(sql string) (all tokens) {
	for sql != "" {
		groups := tokenSyntax.FindStringSubmatch(sql)
		sql = sql[len(groups[0]):]
		for kind := word; kind <= symbol; kind++ {
			value := groups[kind+1]
			if value == "" {
				continue
			}
			if kind == quotedName || kind == text {
				quote := value[len(value)-1:]
				value = strings.ReplaceAll(value[1:len(value)-1], quote+quote, quote)
			}
			all = append(all, token{kind, value})
		}
	}
	return all
}

func (t tokens) peek() token {
	if len(t) == 0 {
		return token{}
	}
	return t[0]
}

func (t *tokens) next() token {
	first := t.peek()
	*t = (*t)[min(1, len(*t)):]
	return first
}

// accept takes a keyword or a symbol, if that comes next.
func (t *tokens) accept(spelling string) bool {
	found := t.peek().is(spelling)
	if found {
		t.next()
	}
	return found
}

func (t token) is(spelling string) bool {
	return (t.kind == word || t.kind == symbol) && strings.EqualFold(t.value, spelling)
}

// Quote returns a name as SQL writes it.
func Quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// Literal returns a text as SQL writes it.
func Literal(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
