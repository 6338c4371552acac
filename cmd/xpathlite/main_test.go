package main

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// asCommand makes the test binary act as the command, for tests that need a process.
const asCommand = "XPATHLITE_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// inFolder moves to a new folder with files given as path, content, path, content.
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		write(t, files[i], files[i+1])
	}
}

func write(t *testing.T, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(content), 0o666))
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func zipped(t *testing.T, content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write([]byte(content))
	must(t, err)
	must(t, w.Close())
	return b.String()
}

func wantFiles(t *testing.T, want ...string) {
	t.Helper()
	got, err := filepath.Glob("*")
	must(t, err)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("files (-want +got):\n%s", diff)
	}
}

// An outcome is what a command line gave.
type outcome struct {
	t              *testing.T
	args           []string
	code           int
	stdout, stderr string
}

func xpathlite(t *testing.T, args ...string) outcome { return withStdin(t, "", args...) }

func withStdin(t *testing.T, stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	code := run(t.Context(), inStore(args), strings.NewReader(stdin), &stdout, &stderr)
	return outcome{t, args, code, stdout.String(), stderr.String()}
}

// exits checks the exit code, and that stderr has each part or, without parts, is empty.
func (o outcome) exits(code int, parts ...string) outcome {
	o.t.Helper()
	ok := o.code == code && (len(parts) > 0 || o.stderr == "")
	for _, part := range parts {
		ok = ok && strings.Contains(o.stderr, part)
	}
	if !ok {
		o.t.Errorf("%q: exit code %d and stderr %q, want %d and %q", o.args, o.code, o.stderr, code, parts)
	}
	return o
}

func (o outcome) prints(lines ...string) {
	o.t.Helper()
	if diff := cmp.Diff(strings.Join(append(lines, ""), "\n"), o.stdout); diff != "" {
		o.t.Errorf("%q: stdout (-want +got):\n%s", o.args, diff)
	}
}

// succeeds runs a command line that must exit with 0 and leave stderr empty.
func succeeds(t *testing.T, args ...string) outcome {
	t.Helper()
	return xpathlite(t, args...).exits(exitOK)
}

// readers are the commands that only read the database d.
func readers(d string) [][]string {
	return [][]string{{"list", d}, {"paths", d}, {"export", d}, {"check", d}, {"query", d, "/*"}, {"query", d, "/*", "--explain"}, {"sql", d, "SELECT 1"}}
}

func TestUsageErrors(t *testing.T) {
	inFolder(t, "a.xml", "<a/>")
	for line, want := range map[string]string{
		"qurey":                           "query",
		"load":                            "needs a database and a file",
		"load d.db -":                     "needs --name",
		"load d.db a.xml a.xml --name x":  "single file",
		"load d.db a.xml --name=":         "--name is empty",
		"load d.db a.xml --split //a":     "like /feed/entry",
		"load d.db a.xml --include [":     "--include",
		"load :memory: a.xml":             "would be lost",
		"load no/such/d.db a.xml":         "no/such/d.db",
		"query a.xml":                     "needs an XPath",
		"query a.xml /a /b":               `unexpected argument "/b"`,
		"query a.xml /a --format yaml":    "text, xml, json",
		"query a.xml /a --strategy quick": "topdown",
		"query a.xml /a --ns p":           "PREFIX=URI",
		"query a.xml /a --var v":          "NAME=VALUE",
		"query a.xml /a --json-var v=x":   "NAME=JSON",
		"query //a a.xml":                 "comes before the query",
		"query a.xml -1":                  "put -- before",
		"remove d.db":                     "needs the name",
	} {
		xpathlite(t, strings.Fields(line)...).exits(exitError, want)
	}
	wantFiles(t, "a.xml")
}

func TestMistypedDatabaseLeavesNoFile(t *testing.T) {
	inFolder(t)
	for _, args := range append(readers("typo.db"), []string{"remove", "typo.db", "a"}) {
		xpathlite(t, args...).exits(exitError, "typo.db: no such file").prints()
	}
	wantFiles(t)
}

func TestOddDatabasePaths(t *testing.T) {
	for _, path := range []string{"what?.db", "no#1.db", "100%.db", "a%20b.db", "a b é.db", "file:x.db", "x.db?mode=memory"} {
		inFolder(t)
		withStdin(t, "<a>text</a>", "load", path, "-", "--name", "a").exits(exitOK)
		succeeds(t, "query", path, "/a").prints("text")
		wantFiles(t, path)
	}
}

func TestReadersChangeNothing(t *testing.T) {
	inFolder(t, "a.xml", "<a/>")
	succeeds(t, "load", "d.db", "a.xml")
	// A migration would put the table back, even for a user who ignores permissions.
	succeeds(t, "sql", "d.db", "DROP TABLE xpathlite_migrations")
	before := read(t, "d.db")
	must(t, os.Chmod("d.db", 0o444))
	must(t, os.Chmod(".", 0o555))
	defer func() { must(t, os.Chmod(".", 0o755)) }()
	for _, args := range readers("d.db") {
		succeeds(t, args...)
	}
	if read(t, "d.db") != before {
		t.Error("the database has changed")
	}
	wantFiles(t, "a.xml", "d.db")
}

func TestOtherDatabases(t *testing.T) {
	inFolder(t, "a.xml", "<a/>", "app.db", "")
	succeeds(t, "list", "app.db").prints()
	succeeds(t, "sql", "app.db", "CREATE TABLE mine(x); PRAGMA user_version = 7")
	xpathlite(t, "list", "app.db").exits(exitError, "no table xml_documents")
	succeeds(t, "load", "app.db", "a.xml")
	succeeds(t, "sql", "app.db", "PRAGMA user_version; INSERT INTO xpathlite_migrations VALUES (99)").prints("7")
	xpathlite(t, "list", "app.db").exits(exitError, "newer")
	xpathlite(t, "load", "app.db", "a.xml").exits(exitError, "newer")
}

func TestHelpAndCompletion(t *testing.T) {
	inFolder(t, "apple.xml", "<a/>", "pear.xml", "<a/>")
	for _, command := range strings.Fields("load query sql list paths export remove check") {
		if help := succeeds(t, command, "--help").stdout; !strings.Contains(help, "  xpathlite "+command+" shop.db") {
			t.Errorf("%s --help has no example:\n%s", command, help)
		}
	}
	if script := succeeds(t, "completion", "bash").stdout; !strings.Contains(script, "__start_xpathlite") {
		t.Errorf("no completion script: %.200s", script)
	}
	succeeds(t, "load", "d.db", ".")
	xpathlite(t, "__complete", "export", "d.db", "a").prints("apple.xml", ":4")
	xpathlite(t, "__complete", "query", "d.db", "/a", "--doc", "p").prints("pear.xml", ":4")
	xpathlite(t, "__complete", "query", "d.db", "/a", "--format", "").prints("text", "xml", "json", ":4")
	xpathlite(t, "__complete", "export", "typo.db", "").prints(":4")
}
