//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// child returns the command as a process of its own.
func child(t *testing.T, args ...string) *exec.Cmd {
	self, err := os.Executable()
	must(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asCommand+"=1")
	return cmd
}

// shell returns a script that has the command on its PATH.
func shell(t *testing.T, script string) *exec.Cmd {
	command, bin := child(t), t.TempDir()
	must(t, os.Symlink(command.Path, filepath.Join(bin, "xpathlite")))
	cmd := exec.CommandContext(t.Context(), "sh", "-c", script)
	cmd.Env = append(command.Env, "PATH="+bin+string(filepath.ListSeparator)+os.Getenv("PATH"))
	return cmd
}

func TestInterruptedLoadLeavesNothingPartial(t *testing.T) {
	inFolder(t)
	withStdin(t, feed(1, 2)+"</feed>", "load", "d.db", "-", "--name", "f", "--split", "/feed/entry").exits(exitOK)
	cmd := child(t, "load", "d.db", "-", "--name", "f", "--split", "/feed/entry")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdin, err := cmd.StdinPipe()
	must(t, err)
	must(t, cmd.Start())
	// This is more than the pipeline holds, so the writer is at work when it returns.
	_, err = io.WriteString(stdin, feed(2, 40_000))
	must(t, err)
	must(t, cmd.Process.Signal(syscall.SIGINT))
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || stderr.String() != "xpathlite: interrupted\n" {
		t.Errorf("%v, with %q", cmd.ProcessState, stderr.String())
	}
	wantFiles(t, "d.db")
	succeeds(t, "query", "d.db", "//@*:version").prints("1", "1")
}

// endless starts a statement that never ends, and returns once it has printed.
func endless(t *testing.T) (cmd *exec.Cmd, stdout io.ReadCloser, stderr *strings.Builder) {
	cmd = child(t, "sql", ":memory:", "WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n) SELECT i FROM n")
	stderr = new(strings.Builder)
	cmd.Stderr = stderr
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	_, err = bufio.NewReader(stdout).ReadString('\n')
	must(t, err)
	return cmd, stdout, stderr
}

func TestTerminatedStatement(t *testing.T) {
	cmd, stdout, stderr := endless(t)
	must(t, cmd.Process.Signal(syscall.SIGTERM))
	_, err := io.Copy(io.Discard, stdout)
	must(t, err)
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 143 || stderr.String() != "xpathlite: interrupted\n" {
		t.Errorf("%v, with %q", cmd.ProcessState, stderr.String())
	}
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	cmd, stdout, stderr := endless(t)
	must(t, stdout.Close())
	_ = cmd.Wait()
	status := cmd.ProcessState.Sys().(syscall.WaitStatus)
	if status.Signal() != syscall.SIGPIPE && status.ExitStatus() != 141 || stderr.Len() > 0 {
		t.Errorf("%v, with %q", cmd.ProcessState, stderr.String())
	}
}

func TestLoadsThatStartAtOnce(t *testing.T) {
	inFolder(t, "a.xml", "<a/>")
	names := strings.Fields("1 2 3 4 5 6")
	var loads []*exec.Cmd
	for _, name := range names {
		cmd := child(t, "load", "d.db", "a.xml", "--name", name)
		cmd.Stderr = os.Stderr
		must(t, cmd.Start())
		loads = append(loads, cmd)
	}
	for _, cmd := range loads {
		must(t, cmd.Wait())
	}
	succeeds(t, "list", "d.db").prints(names...)
}

// TestManual runs the console blocks of the manual in one folder, and compares what they print.
func TestManual(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(read(t, "../../docs/cli.md"), -1)
	if len(blocks) == 0 {
		t.Fatal("the manual has no console block")
	}
	samples, err := filepath.Abs("../../examples/data")
	must(t, err)
	inFolder(t)
	must(t, os.CopyFS(".", os.DirFS(samples)))
	for _, block := range blocks {
		var script, want strings.Builder
		for line := range strings.Lines(block[1]) {
			if strings.HasPrefix(line, "$ ") || strings.HasPrefix(line, "> ") {
				script.WriteString(line[2:])
			} else {
				want.WriteString(line)
			}
		}
		got, _ := shell(t, script.String()).CombinedOutput()
		if diff := cmp.Diff(want.String(), string(got)); diff != "" {
			t.Errorf("%s(-manual +got):\n%s", script.String(), diff)
		}
	}
}
