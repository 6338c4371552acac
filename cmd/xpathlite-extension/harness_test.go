//go:build unix

package main

import (
	"context"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/cockroachdb/errors"
)

var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "extension-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

var buildExtension = sync.OnceValues(func() (string, error) {
	// go test reuses a result until a file changes that the test itself has looked at.
	err := filepath.Walk("../..", func(_ string, info fs.FileInfo, err error) error {
		if err == nil && info.IsDir() && (info.Name() == ".git" || info.Name() == "node_modules") {
			return filepath.SkipDir
		}
		return nil
	})
	if err != nil {
		return "", err
	}
	path := filepath.Join(scratch, "xpath.so")
	out, err := exec.Command("make", "-C", "../..", "extension", "EXTENSION="+path).CombinedOutput()
	return path, errors.Wrapf(err, "%s", out)
})

func extension(t *testing.T) string {
	t.Helper()
	if _, err := exec.LookPath("make"); err != nil {
		t.Skip("no make")
	}
	path, err := buildExtension()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// python returns a Python that can load extensions, which many builds cannot.
func python(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(name, "-c", "import sqlite3; sqlite3.connect(':memory:').enable_load_extension(True)").Run() == nil {
			return name
		}
	}
	t.Skip("no python3 that loads extensions")
	return ""
}

// expect runs a host, which must succeed and print want. One that hangs is killed.
func expect(t *testing.T, want, host string, args ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, host, args...)
	cmd.WaitDelay = time.Second
	if out, err := cmd.CombinedOutput(); err != nil || string(out) != want {
		t.Errorf("%v\n got: %.2000s\nwant: %s", err, out, want)
	}
}
