package main

import (
	"regexp"
	"strings"
)

// sqlToken matches a comment, a quoted string or name, a word, or any other character but a blank.
var sqlToken = regexp.MustCompile(`(?s)--[^\n]*|/\*.*?(?:\*/|$)|'[^']*'?|"[^"]*"?|` + "`[^`]*`?" + `|\[[^\]]*\]?|[\w$[:^ascii:]]+|\S`)

// startsTrigger matches the first tokens of the one statement that has semicolons inside it.
var startsTrigger = regexp.MustCompile(`(?i)^(EXPLAIN (QUERY PLAN )?)?CREATE (TEMP |TEMPORARY )?TRIGGER `)

// statementEnd returns the offset after the statement that starts at from. As
// for sqlite3_complete, a statement ends at a semicolon, and a trigger at "; END ;".
func statementEnd(script string, from int) int {
	const longestStart = 6 // tokens
	var start, last, beforeLast string
	for count := 0; ; {
		at := sqlToken.FindStringIndex(script[from:])
		if at == nil {
			return len(script)
		}
		token := script[from+at[0] : from+at[1]]
		from += at[1]
		switch {
		case strings.HasPrefix(token, "--") || strings.HasPrefix(token, "/*"):
			continue
		case token == ";" && (!startsTrigger.MatchString(start) || beforeLast == ";" && strings.EqualFold(last, "END")):
			return from
		case count < longestStart:
			start += token + " "
			count++
		}
		last, beforeLast = token, last
	}
}
