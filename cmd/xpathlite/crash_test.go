//go:build unix

package main

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A corpus is files that say which version they are, and how many records they
// have. Their sizes vary with the version, so that loads free and reuse pages.
type corpus struct {
	t      *testing.T
	random *rand.Rand
	stored map[string]int // the version of each file in the database
}

const corpusFiles = 6

func newCorpus(t *testing.T) *corpus {
	inFolder(t)
	return &corpus{t, rand.New(rand.NewPCG(7, 11)), map[string]int{}}
}

// write makes files that add up to more than SQLite's cache, so that a load
// changes the database file well before it commits.
func (c *corpus) write(version int) {
	padding := make([]byte, 1500)
	source := rand.NewChaCha8([32]byte{byte(version)})
	for file := range corpusFiles {
		var b strings.Builder
		records := 200 + c.random.IntN(400)
		for n := 1; n <= records; n++ {
			_, _ = source.Read(padding)
			fmt.Fprintf(&b, "<r version='%d' of='%d'>%s</r>", version, records, hex.EncodeToString(padding))
		}
		write(c.t, fmt.Sprintf("in/%d.xml", file), "<file>"+b.String()+"</file>")
	}
}

func loadArgs(split bool) []string {
	args := []string{"load", "d.db", "in"}
	if split {
		args = append(args, "--split", "/file/r")
	}
	return args
}

// verify checks that each file is there whole, either as it was or in the version
// just loaded, and returns how many are in that version.
func (c *corpus) verify(version int) (fresh int) {
	t := c.t
	t.Helper()
	if _, err := os.Stat("d.db"); err != nil && len(c.stored) == 0 {
		return 0
	}
	// A reader comes first: it must be able to recover the database.
	if succeeds(t, "check", "d.db").stdout == "checked 0 documents: ok\n" && len(c.stored) == 0 {
		return 0
	}
	succeeds(t, "sql", "d.db", "PRAGMA integrity_check").prints("ok")
	rows := succeeds(t, "sql", "d.db", `
		SELECT substr(name, 1, 8), min(version), max(version), sum(records), min(expected) FROM (
			SELECT name, xpath_text(doc, '//@version') + 0 AS version, xpath_eval(doc, 'count(//r)') AS records,
				xpath_text(doc, '//@of') + 0 AS expected
			FROM xml_documents)
		GROUP BY 1`).stdout
	now := map[string]int{}
	for row := range strings.Lines(rows) {
		f := strings.Fields(row)
		if f[1] != f[2] || f[3] != f[4] {
			t.Fatalf("version %d: %s has versions %s to %s, and %s of %s records", version, f[0], f[1], f[2], f[3], f[4])
		}
		now[f[0]], _ = strconv.Atoi(f[1])
		if now[f[0]] == version {
			fresh++
		}
	}
	for file, was := range c.stored {
		if now[file] != was && now[file] != version {
			t.Fatalf("version %d: %s was at version %d and is now at %d", version, file, was, now[file])
		}
	}
	c.stored = now
	return fresh
}

func TestKilledLoad(t *testing.T) {
	wanted := 6
	if os.Getenv("XPATHLITE_LONG") == "1" {
		wanted = 300
	}
	c := newCorpus(t)
	c.write(0)
	start := time.Now()
	must(t, child(t, inStore(loadArgs(true))...).Run())
	span := time.Since(start)

	kills, journals, partly := 0, 0, 0
	for version := 1; kills < wanted; version++ {
		if version%20 == 1 { // some kills hit the making of the database
			_ = os.Remove("d.db")
			_ = os.Remove("d.db-journal")
			clear(c.stored)
		}
		c.write(version)
		cmd := child(t, inStore(loadArgs(c.random.IntN(2) == 0))...)
		must(t, cmd.Start())
		time.Sleep(time.Duration(c.random.Float64() * float64(span)))
		_ = cmd.Process.Kill()
		err := cmd.Wait()
		_, noJournal := os.Stat("d.db-journal")
		fresh := c.verify(version)

		if cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != syscall.SIGKILL {
			if err != nil || fresh != corpusFiles {
				t.Fatalf("version %d: a load that ran to its end gave %v and %d files", version, err, fresh)
			}
			span -= span / 20
			continue
		}
		kills++
		span += span / 100
		if noJournal == nil {
			journals++
		}
		if 0 < fresh && fresh < corpusFiles {
			partly++
		}
	}
	t.Logf("%d kills: %d inside a transaction, %d with some of the files committed", kills, journals, partly)
}

func TestCrashesOfACollection(t *testing.T) { runOnCollection(t, TestKilledLoad, TestFullDisk) }

func TestFullDisk(t *testing.T) {
	c := newCorpus(t)
	withStdin(t, "<r version='0' of='1'/>", "load", "d.db", "-", "--name", "in/0.xml").exits(exitOK)
	c.verify(0)
	c.write(1)
	// The shell counts in blocks of 512 or 1024 bytes. Either way the corpus does not fit.
	for i, blocks := range []int{200, 1000, 3000} {
		var words []string
		for _, arg := range inStore(loadArgs(i%2 == 0)) {
			words = append(words, "'"+strings.ReplaceAll(arg, "'", `'\''`)+"'")
		}
		cmd := shell(t, fmt.Sprintf("ulimit -f %d; exec xpathlite %s", blocks, strings.Join(words, " ")))
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != exitError || !strings.Contains(string(out), "disk") {
			t.Errorf("%d blocks: %v, with %q", blocks, cmd.ProcessState, out)
		}
		if fresh := c.verify(1); fresh == corpusFiles {
			t.Errorf("%d blocks: everything was stored", blocks)
		}
	}
	succeeds(t, loadArgs(true)...)
	if fresh := c.verify(1); fresh != corpusFiles {
		t.Errorf("with room again, %d files were stored", fresh)
	}
}
