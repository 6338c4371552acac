package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/errors"
	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/xmlindex"
)

type loadFlags struct {
	name, split string
	splits      []string // which split joins
	quiet       bool
}

func (a *app) loadCommand() *cobra.Command {
	var flags loadFlags
	cmd := &cobra.Command{
		Use:   "load DB PATH...",
		Short: "Index XML files and store them, making the database if need be",
		Long: `Index XML files and store them in DB, which is made if it does not exist.

A PATH is a file, a folder to search for XML files, or - for standard input. A file
may be compressed with gzip, bzip2, xz or zstd, or be a zip or tar archive. A document
is named by its path as given, without .gz or its like, and one in an archive by
ARCHIVE/MEMBER. Loading a name again replaces it atomically.

With --split, a file of any size is stored as one document for each record, named
NAME#0000000001 and so on. All of its records are stored, or none.

With --collection, the documents are indexed together in a collection, which is made if
it does not exist. For thousands of documents that is smaller, and far quicker to query.

A bad file is reported as path:line:column, the good ones are kept, and the exit
code is 1.`,
		Example: `  xpathlite load shop.db catalogue/ orders.xml.gz
  xpathlite load shop.db export-2024.xml --name auctions
  xpathlite load news.db feed.xml --split /feed/entry --collection entries
  gunzip -c feed.gz | xpathlite load news.db - --name feed --split /feed/entry`,
		Args: arguments("a database", "a file or folder to load"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.check(cmd, args[1:]); err != nil {
				return withUsage(cmd, err)
			}
			return a.load(cmd.Context(), args[0], args[1:], flags)
		},
	}
	cmd.Flags().StringVar(&flags.name, "name", "", "use this `NAME` in place of the path of a single file or folder; needed for -")
	cmd.Flags().StringArrayVar(&flags.splits, "split", nil, "store each element at this `PATH`, like /feed/entry, as its own document; may be repeated")
	cmd.Flags().BoolVar(&a.reading.search, "search", false, "add a substring index, which speeds up contains, starts-with, ends-with and matches")
	a.reading.register(cmd)
	cmd.Flags().BoolVarP(&flags.quiet, "quiet", "q", false, "print no progress and no summary")
	return cmd
}

func (f *loadFlags) check(cmd *cobra.Command, paths []string) error {
	switch {
	case cmd.Flags().Changed("name") && f.name == "":
		return errors.New("--name is empty")
	case f.name != "" && len(paths) > 1:
		return errors.Newf("--name is for a single file or folder, and there are %d", len(paths))
	case f.name == "" && slices.Contains(paths, stdinPath):
		return errors.New("standard input needs --name, and a load of its own")
	}
	f.split = strings.Join(f.splits, " | ")
	for _, path := range f.splits {
		// With a good path, the only fault here is the empty document.
		if err := xmlindex.Split(strings.NewReader(""), path, nil); !errors.Is(err, xmlindex.ErrSyntax) {
			return errors.Wrap(err, "--split")
		}
	}
	return nil
}

// checkTarget refuses a database path that is really an input.
func checkTarget(path string) error {
	switch kind, err := probe(path); {
	case err != nil:
		return err
	case path == memoryPath:
		return errors.New("documents loaded into :memory: would be lost; to query a file once, give it to xpathlite query")
	case kind == otherFile:
		return notDatabase(path + " is another kind of file")
	case kind != databaseFile && (fileChoice{}.wants(path) || hasExtension(path, ".gz")):
		return notDatabase(path + " is named like an XML file")
	}
	return nil
}

func (a *app) load(ctx context.Context, path string, paths []string, flags loadFlags) error {
	if err := checkTarget(path); err != nil {
		return err
	}
	found := finder{name: flags.name, fileChoice: a.reading.fileChoice}
	if err := found.find(ctx, paths); err != nil {
		return err
	}

	progress, clearProgress := a.progress("loading", found.inputs, flags.quiet)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	w := writer{
		app: a, path: path, split: flags.split != "",
		jobs: a.startJobs(ctx, found.inputs, flags.split, progress),
		report: func(message string) {
			clearProgress()
			a.note("%s", message)
		},
	}
	err := w.run(ctx)
	clearProgress()
	if !flags.quiet {
		fmt.Fprintln(a.stdout, w.summary(found.skipped))
		for _, hint := range w.hints() {
			a.note("hint: %s", hint)
		}
	}
	if err == nil && w.refused > 0 {
		return errNo
	}
	return errors.Wrapf(err, "%s", path)
}

// progress returns where to copy what is read of the inputs, and how to take the bar off the terminal.
func (a *app) progress(doing string, inputs []input, quiet bool) (io.Writer, func()) {
	if quiet || !isTerminal(a.stderr) {
		return io.Discard, func() {}
	}
	bar := newProgressBar(a.stderr, doing, inputs)
	return progressWriter{bar}, func() { _ = bar.Clear() }
}

func newProgressBar(w io.Writer, doing string, inputs []input) *progressbar.ProgressBar {
	total := int64(1) // never reached, so that the bar stays while the last index is stored
	for _, in := range inputs {
		if in.err != nil {
			continue
		}
		if in.size < 0 {
			total = -1 // a spinner
			break
		}
		total += in.size
	}
	return progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(doing),
		progressbar.OptionShowBytes(true), progressbar.OptionShowCount(), progressbar.OptionSetWidth(20),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0))
}

// A progressWriter drops the errors of the bar, such as that for a file that grows.
type progressWriter struct{ bar *progressbar.ProgressBar }

func (w progressWriter) Write(p []byte) (int, error) {
	_ = w.bar.Add(len(p))
	return len(p), nil
}
