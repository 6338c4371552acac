//go:build unix

package sqlfunc_test

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// python returns a Python that can load extensions, which many builds cannot.
func python(t *testing.T) string {
	for _, name := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(name, "-c", "import sqlite3; sqlite3.connect(':memory:').enable_load_extension(True)").Run() == nil {
			return name
		}
	}
	t.Skip("no python3 that loads extensions")
	return ""
}

func TestExtensionInPython(t *testing.T) {
	const script = `
import sqlite3, sys, threading
from concurrent.futures import ThreadPoolExecutor

def connect() -> sqlite3.Connection:
    db = sqlite3.connect(":memory:")
    db.enable_load_extension(True)
    db.load_extension(sys.argv[1])
    db.execute("SELECT load_extension(?)", sys.argv[1:2]).fetchall()
    return db

def work(n: int) -> int:
    db = connect()
    db.execute("CREATE TABLE t AS SELECT xml_index(?) AS doc", (f"<a>{n}</a>",))
    (handle,) = db.execute("SELECT xml_doc('t', 'doc', 1)").fetchone()
    (value,) = db.execute("SELECT value FROM xpath_each(?, '/a')", (handle,)).fetchone()
    db.close()
    return int(value)

print(sum(ThreadPoolExecutor(4).map(work, range(100))))
db = connect()
threading.Timer(0.2, db.interrupt).start()
try:
    db.execute(sys.argv[2])
except sqlite3.OperationalError as error:
    print(error)
print(*db.execute("SELECT xpath_text('<a>on</a>', '/')").fetchone())
try:
    sqlite3.connect(":memory:").execute("SELECT xpath_version()")
except sqlite3.OperationalError as error:
    print(error)
`
	out, err := exec.Command(python(t), "-c", script, extension(t), "SELECT "+slowCalls["query"]).CombinedOutput()
	if want := "4950\ninterrupted\non\nno such function: xpath_version\n"; err != nil || string(out) != want {
		t.Errorf("%v: %s", err, out)
	}
}

// startShell runs statements, and returns when the shell is about to run the first.
func startShell(t *testing.T, statements ...string) (shell *exec.Cmd, stdout *os.File, stderr *strings.Builder) {
	shell = exec.Command("sqlite3", append([]string{":memory:", loadCommand(t), ".shell echo ready"}, statements...)...)
	stdout, pipe, err := os.Pipe()
	check(t, err)
	t.Cleanup(func() { stdout.Close() })
	stderr = new(strings.Builder)
	shell.Stdout, shell.Stderr = pipe, stderr
	check(t, shell.Start())
	check(t, pipe.Close())
	_, err = bufio.NewReader(stdout).ReadString('\n')
	check(t, err)
	return shell, stdout, stderr
}

func TestControlCInTheShell(t *testing.T) {
	for name, call := range slowCalls {
		shell, stdout, stderr := startShell(t, "SELECT "+call)
		time.Sleep(150 * time.Millisecond)
		check(t, shell.Process.Signal(os.Interrupt))
		sent := time.Now()
		_ = shell.Wait() // it reports the error below
		t.Logf("%s stopped after %v", name, time.Since(sent))
		step{name, "error: interrupted"}.compare(t, stderr.String())
		if row, _ := io.ReadAll(stdout); len(row) > 0 {
			t.Errorf("%s ran to its end", name)
		}
	}
}

func TestShellStillDiesOfABrokenPipe(t *testing.T) {
	shell, stdout, stderr := startShell(t, series(10_000_000)+`SELECT xpath_text('<a>x</a>', 'concat(/a, $i)', json_object('$i', i)) FROM n`)
	check(t, stdout.Close())
	_ = shell.Wait()
	if status := shell.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGPIPE || stderr.Len() > 0 {
		t.Errorf("%v: %s", shell.ProcessState, stderr)
	}
}
