package examples_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func need(t *testing.T, program string) {
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("no %s", program)
	}
}

// TestScripts runs the scripts as their comments say, in a folder that stands in for the checkout.
func TestScripts(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the scripts load build/xpath.so")
	}
	need(t, "make")
	root := t.TempDir()
	for _, folder := range []string{"examples", "migrations"} {
		if err := os.CopyFS(filepath.Join(root, folder), os.DirFS(filepath.Join("..", folder))); err != nil {
			t.Fatal(err)
		}
	}
	if out, err := exec.Command("make", "-C", "..", "extension", "EXTENSION="+filepath.Join(root, "build/xpath.so")).CombinedOutput(); err != nil {
		t.Fatalf("make extension: %v\n%s", err, out)
	}
	prints := func(t *testing.T, command, want string) {
		cmd := exec.Command("sh", "-c", command)
		cmd.Dir = root
		got, err := cmd.CombinedOutput()
		if diff := cmp.Diff(want, string(got)); err != nil || diff != "" {
			t.Errorf("%s: %v (-want +got):\n%s", command, err, diff)
		}
	}

	t.Run("shell", func(t *testing.T) {
		need(t, "sqlite3")
		prints(t, "sqlite3 -init /dev/null < examples/shell/tour.sql", `-- The paths of a document
/catalogue|1
/catalogue/@section|1
/catalogue/product|2
/catalogue/product/@id|2
/catalogue/product/name|2
/catalogue/product/price|2
/catalogue/product/sale|1
-- One value from each document
news|0
pots|2
tea|2
-- A row for each node, over all documents
pots|Cup & saucer|8.0
tea|Sencha|12.0
-- Variables and namespaces
<name>Sencha</name>
["The spring harvest is in","Kettles are back"]
`)
	})

	t.Run("python", func(t *testing.T) {
		for _, python := range []string{"python3", "/usr/bin/python3"} {
			if exec.Command(python, "-c", "import sqlite3; sqlite3.Connection.enable_load_extension").Run() == nil {
				prints(t, python+" examples/python/products.py build/xpath.so examples/data/catalogue/*.xml", "Assam: 4.50\nCup & saucer: 8.00\n")
				return
			}
		}
		t.Skip("no python3 that can load extensions")
	})
}
