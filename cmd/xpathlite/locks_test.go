package main

import (
	"context"
	"database/sql"
	"io"
	"syscall"
	"testing"
	"time"

	"github.com/xpathlite/xpathlite/driver"
)

func TestSignalEndsTheWaitForALock(t *testing.T) {
	writers := [][]string{
		{"load", "d.db", "a.xml", "--name", "b"}, {"remove", "d.db", "a.xml"}, {"sql", "d.db", "DELETE FROM xml_documents"},
	}
	all := append([][]string{{"query", "d.db", "/a"}, {"list", "d.db"}}, writers...)
	for lock, commands := range map[string][][]string{
		"BEGIN EXCLUSIVE": all, "BEGIN IMMEDIATE": writers, "BEGIN; SELECT * FROM xml_documents": writers,
	} {
		inFolder(t, "a.xml", "<a/>")
		succeeds(t, "load", "d.db", "a.xml")
		holder, err := sql.Open(driver.Name, "d.db")
		must(t, err)
		_, err = holder.Exec(lock)
		must(t, err)
		for _, args := range commands {
			ctx, cancel := context.WithTimeoutCause(t.Context(), 100*time.Millisecond, signalled{syscall.SIGINT})
			if code := run(ctx, append(args, "--wait", "1h"), nil, io.Discard, io.Discard); code != 130 {
				t.Errorf("%s: %q exits with %d", lock, args, code)
			}
			cancel()
			xpathlite(t, append(args, "--wait", "30ms")...).exits(exitError, "locked")
		}
		must(t, holder.Close())
		succeeds(t, "list", "d.db").prints("a.xml")
	}
}
