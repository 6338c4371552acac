package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// underCap runs a program in 2 GB of addresses, and returns what it prints and its status.
func underCap(t *testing.T, program ...string) (string, int) {
	cmd := exec.CommandContext(t.Context(), "sh", append([]string{"-c", `ulimit -v 2000000 && exec "$@"`, "sh"}, program...)...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS=2", "GOMEMLIMIT=")
	out, _ := cmd.CombinedOutput()
	return string(out), cmd.ProcessState.ExitCode()
}

func TestMillionNamesUnderCap(t *testing.T) {
	const (
		limit  = "do not fit under the cap"
		script = `
import sqlite3, sys
db = sqlite3.connect(":memory:")
db.enable_load_extension(True)
db.load_extension(sys.argv[1])
print(*db.execute("SELECT xpath_text(?, ?)", (open(sys.argv[3], "rb").read(), sys.argv[2])).fetchone())
`
	)
	file, command := filepath.Join(t.TempDir(), "names.xml"), filepath.Join(t.TempDir(), "xpathlite")
	if out, err := exec.Command("go", "build", "-o", command, "../xpathlite").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for _, c := range []struct{ name, start, each, end, query, want string }{
		{"prefixes on one tag", `<a`, ` xmlns:p%[1]d="urn:u%[1]d"`, `><p999999:b/></a>`, "namespace-uri(/a/*)", "urn:u999999\n"},
		{"prefixed attributes", `<a xmlns:p="u"`, ` p:b%[1]d="v"`, `/>`, "count(/a/@*)", "1000000\n"},
		{"a prefix on each tag", `<a>`, `<p%[1]d:e xmlns:p%[1]d="urn:u%[1]d"/>`, `</a>`, "count(/a/*)", "1000000\n"},
		{"a prefix for each attribute", `<a`, ` xmlns:p%[1]d="urn:u%[1]d" p%[1]d:b="v"`, `/>`, "count(/a/@*)", limit},
	} {
		doc := bytes.NewBufferString(c.start)
		for i := range 1_000_000 {
			fmt.Fprintf(doc, c.each, i)
		}
		doc.WriteString(c.end)
		if err := os.WriteFile(file, doc.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		try := func(t *testing.T, program ...string) {
			out, status := underCap(t, program...)
			if c.want == limit && (status == 0 || strings.Contains(out, "fatal error") || !strings.Contains(out, limit)) || c.want != limit && out != c.want {
				t.Errorf("status %d: %.500s", status, out)
			}
		}
		t.Run(c.name+"/command", func(t *testing.T) { try(t, command, "query", file, c.query) })
		t.Run(c.name+"/extension", func(t *testing.T) { try(t, python(t), "-c", script, extension(t), c.query, file) })
	}
}
