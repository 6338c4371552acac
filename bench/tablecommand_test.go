package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestSameCells(t *testing.T) {
	file := func(content string) string {
		path := filepath.Join(t.TempDir(), "t.csv")
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		return path
	}
	ours := file("a,b\n1,\"\"\n")
	if rows, err := sameCells(ours, file("a,b\n\"1\",\n")); rows != 1 || err != nil {
		t.Errorf("the same cells: %d rows, %v", rows, err)
	}
	if _, err := sameCells(ours, file("a,b\n1,2\n")); err == nil {
		t.Error("a different cell was accepted")
	}
}
