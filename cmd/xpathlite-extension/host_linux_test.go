package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/cockroachdb/errors"
)

var buildHost = sync.OnceValues(func() (string, error) {
	compiler, err := exec.Command("go", "env", "CC").Output()
	if err != nil {
		return "", err
	}
	path := filepath.Join(scratch, "host")
	words := append(strings.Fields(string(compiler)), "-O1", "-pthread", "-o", path, "testdata/host.c", "-ldl")
	out, err := exec.Command(words[0], words[1:]...).CombinedOutput()
	return path, errors.Wrapf(err, "%s", out)
})

// host returns testdata/host.c as a program, and the system's SQLite.
func host(t *testing.T) (program, sqlite string) {
	t.Helper()
	program, err := buildHost()
	if err != nil {
		t.Fatal(err)
	}
	path, err := exec.Command(program, "libsqlite3.so.0", "", "find").Output()
	if err != nil {
		t.Skip("no libsqlite3.so.0 that loads extensions")
	}
	return program, string(path)
}

func TestHost(t *testing.T) {
	const sum, storm = "300000.0\n", "300000.0\n300000.0\nhandled during the call: yes; on other threads: 0\n"
	program, sqlite := host(t)
	for name, want := range map[string]string{
		"automatic":                     "later 0 1,2\nlater 0 1,2\n",
		"stays-loaded":                  "1,2\npresent\n1,2\npresent\n",
		"file-limit":                    "100\n",
		"signals SIGUSR2":               storm,
		"signals SIGCHLD":               storm,
		"signals-on-new-thread SIGUSR2": storm,
		"signals-on-new-thread SIGCHLD": storm,
		"waits":                         sum + "received\n",
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, want, program, append([]string{sqlite, extension(t)}, strings.Fields(name)...)...)
		})
	}
}

func TestSecondCopyOfSQLiteIsRefused(t *testing.T) {
	program, sqlite := host(t)
	second := filepath.Join(t.TempDir(), "second.so")
	library, err := os.ReadFile(sqlite)
	if err := errors.Join(err, os.WriteFile(second, library, 0o600)); err != nil {
		t.Fatal(err)
	}
	expect(t, "loaded\nrefused\nno such table: xpath_each\n1,2\nloaded\n", program, sqlite, extension(t), "second-copy", second)
}
