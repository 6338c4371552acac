package main

import (
	"strings"
	"testing"
)

func TestLargeSequencesUnderCap(t *testing.T) {
	const (
		script = `
import sqlite3, sys
db = sqlite3.connect(":memory:")
db.enable_load_extension(True)
db.load_extension(sys.argv[1])
for query in sys.argv[2:]:
    try:
        print(*db.execute("SELECT count(*) FROM xpath_each('<a/>', ?)", (query,)).fetchone())
    except sqlite3.Error as error:
        print(error)
`
		long = "let $s := string-join((1 to 1e3) ! '0123456789'), $s := string-join((1 to 1e3) ! $s) return "
	)
	tooLarge := []string{
		"1 to 16e6",
		"for $a in 1 to 1e5, $b in 1 to 1e5 return $a",
		"let $s := 'ab'" + strings.Repeat(", $s := $s || $s", 40) + " return $s",
		"let $s := (1, 2)" + strings.Repeat(", $s := ($s, $s)", 40) + " return $s",
		"distinct-values(1 to 16e6)",
		"(1 to 16e6) = (-16e6 to -1)",
		long + "string-join((1 to 99) ! '', $s)",
		long + "replace('" + strings.Repeat("a", 90) + "', 'a', $s)",
		long + strings.Repeat("a = $s || '' or ", 100) + "false()",
	}
	out, status := underCap(t, append(append([]string{python(t), "-c", script, extension(t)}, tooLarge...), "1 to 1e6")...)
	if status != 0 || strings.Count(out, "exceeds a limit") != len(tooLarge) || !strings.HasSuffix(out, "\n1000000\n") {
		t.Errorf("status %d: %.2000s", status, out)
	}
}
