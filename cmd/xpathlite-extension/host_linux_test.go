package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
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

// host returns the command that runs testdata/host.c, and the system's SQLite.
// In a cross build, XPATHLITE_EMULATOR names the program that runs it.
func host(t *testing.T) (command []string, sqlite string) {
	t.Helper()
	program, err := buildHost()
	if err != nil {
		t.Fatal(err)
	}
	emulator := strings.Fields(os.Getenv("XPATHLITE_EMULATOR"))
	command = slices.Concat(emulator, []string{program})
	path, err := exec.Command(command[0], slices.Concat(command[1:], []string{"libsqlite3.so.0", "", "find"})...).Output()
	switch {
	case err != nil && len(emulator) > 0:
		t.Fatalf("%v: %s", err, path)
	case err != nil:
		t.Skip("no libsqlite3.so.0 that loads extensions")
	}
	return command, string(path)
}

func TestHost(t *testing.T) {
	const sum, storm = "300000.0\n", "300000.0\n300000.0\nhandled during the call: yes; on other threads: 0\n"
	command, sqlite := host(t)
	for name, want := range map[string]string{
		"automatic":                     "later 0 1,2\nlater 0 1,2\n",
		"stays-loaded":                  "1,2\npresent\n1,2\npresent\n",
		"file-limit":                    "100\n",
		"signals SIGUSR2":               storm,
		"signals SIGCHLD":               storm,
		"signals-on-new-thread SIGUSR2": storm,
		"signals-on-new-thread SIGCHLD": storm,
		"new-handlers":                  "20000.0\n",
		"interrupts":                    "interrupted\n",
		"waits":                         sum + "received\n",
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, want, command[0], slices.Concat(command[1:], []string{sqlite, extension(t)}, strings.Fields(name))...)
		})
	}
}

func TestSecondCopyOfSQLiteIsRefused(t *testing.T) {
	command, sqlite := host(t)
	second := filepath.Join(t.TempDir(), "second.so")
	library, err := os.ReadFile(sqlite)
	if err := errors.Join(err, os.WriteFile(second, library, 0o600)); err != nil {
		t.Fatal(err)
	}
	expect(t, "loaded\nrefused\nno such table: xpath_each\n1,2\nloaded\n",
		command[0], slices.Concat(command[1:], []string{sqlite, extension(t), "second-copy", second})...)
}
