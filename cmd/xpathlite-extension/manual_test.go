//go:build unix

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestManual runs the manual's program, which must print what its comments say.
func TestManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/extension.md")
	block := regexp.MustCompile("(?s)```python\n(.*?)```").FindSubmatch(manual)
	if err != nil || block == nil {
		t.Fatalf("no Python in the manual: %v", err)
	}
	var want strings.Builder
	for _, comment := range regexp.MustCompile(`  # (.*\n)`).FindAllSubmatch(block[1], -1) {
		want.Write(comment[1])
	}
	interpreter, script := python(t), filepath.Join(t.TempDir(), "workers.py")
	if err := os.WriteFile(script, []byte(strings.ReplaceAll(string(block[1]), "build/xpath", extension(t))), 0o600); err != nil {
		t.Fatal(err)
	}
	expect(t, want.String(), interpreter, script)
}
