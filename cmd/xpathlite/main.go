// Command xpathlite loads XML into an SQLite database and queries it with XPath
// and SQL. Run it with --help, or see docs/cli.md.
package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	_ "github.com/xpathlite/xpathlite/cmd/internal/addressspace" // fits the process under ulimit -v
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/sqlfunc"
)

// Exit codes, as grep has them.
const (
	exitOK     = 0
	exitNo     = 1
	exitError  = 2
	exitSignal = 128 // plus the number of the signal
)

// errNo ends a command that ran to its end and has said why the answer is no:
// nothing matched, an input was refused, or a document is damaged.
var errNo = errors.New("the answer is no")

// stopGrace is how long a command has to stop by itself after a signal. One that
// waits for a full pipe cannot, and SQLite's journal makes it safe to leave.
const stopGrace = 2 * time.Second

// A signalled is the cause of a context that a signal has cancelled.
type signalled struct{ syscall.Signal }

func (s signalled) Error() string { return s.String() }

func main() {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	go func() {
		received := (<-signals).(syscall.Signal)
		cancel(signalled{received})
		select {
		case <-signals:
		case <-time.After(stopGrace):
		}
		os.Exit(exitSignal + int(received))
	}()
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// An app is the streams and the flags that all commands share.
type app struct {
	stdin      io.Reader
	stdout     *bufio.Writer // keeps its first error, so only the last write of a line is checked
	stderr     io.Writer
	toTerminal bool // stdout is one
	wait       time.Duration
	collection string
	reading    reading
	nan        engine.Warnings // of all connections
}

// run runs a command line and returns its exit code.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: bufio.NewWriterSize(escapingOnTerminal(stdout), 64<<10), stderr: stderr, toTerminal: isTerminal(stdout)}
	root := a.rootCommand()
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	if flushErr := a.stdout.Flush(); flushErr != nil && (err == nil || errors.Is(err, errNo)) {
		err = flushErr
	}

	var stop signalled
	switch {
	case err == nil:
		return exitOK
	case errors.As(context.Cause(ctx), &stop):
		fmt.Fprintln(stderr, "xpathlite: interrupted")
		return exitSignal + int(stop.Signal)
	case errors.Is(err, errNo):
		return exitNo
	case errors.Is(err, syscall.EPIPE):
		return exitSignal + int(syscall.SIGPIPE)
	}
	a.note("xpathlite: %v", err)
	for _, hint := range errors.GetAllHints(err) {
		a.note("hint: %s", hint)
	}
	return exitError
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "xpathlite",
		Short: "Query XML with XPath and SQL, from an SQLite database",
		Long: `xpathlite stores XML documents as indexes in an SQLite database, and queries
them with XPath and SQL.

Exit codes:
  0  success
  1  query or table matched nothing, load refused some input, or check found damage
  2  an error: bad arguments, a bad query, or a database that cannot be used`,
		Example: `  xpathlite load shop.db catalogue/
  xpathlite paths shop.db
  xpathlite query shop.db '//product[price < 10]/name'
  xpathlite query feed.xml 'count(//entry)' --ns '*'
  xpathlite table feed.xml > feed.csv`,
		Version:       sqlfunc.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		var unknown *pflag.NotExistError
		var malformed *pflag.InvalidSyntaxError
		if errors.As(err, &unknown) && unknown.GetSpecifiedShortnames() != "" || errors.As(err, &malformed) {
			err = errors.WithHint(err, "put -- before an argument that starts with -")
		}
		return withUsage(cmd, err)
	})
	root.PersistentFlags().DurationVar(&a.wait, "wait", 30*time.Second, "how long to wait for a database that another process has locked")
	a.collectionFlag(root)
	root.AddCommand(a.loadCommand(), a.queryCommand(), a.sqlCommand(), a.tableCommand(), a.importCommand(), a.listCommand(),
		a.pathsCommand(), a.exportCommand(), a.removeCommand(), a.checkCommand())
	return root
}

func withUsage(cmd *cobra.Command, err error) error {
	return errors.WithHintf(err, "usage: %s; see %s --help", cmd.UseLine(), cmd.CommandPath())
}

// arguments checks that there is one for each name, at least.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < len(names) {
			return withUsage(cmd, errors.Newf("%s needs %s", cmd.Name(), strings.Join(names[len(args):], " and ")))
		}
		return nil
	}
}

// note writes a line to stderr, after all that has gone to stdout.
func (a *app) note(format string, args ...any) {
	a.stdout.Flush()
	fmt.Fprintf(escapingOnTerminal(a.stderr), format+"\n", args...)
}

func isTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// plural returns "1 file" or "2 files".
func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
