package main

import (
	"context"
	"io"
	"os"
	"slices"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/internal/records/stream"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// groupSize is large enough for the index of a group to get a summary,
// and small enough to stay in the processor's cache.
const groupSize = 1 << 20

// sources are the files and databases that table and import read, once or several times.
type sources struct {
	*app
	docs  []string
	quiet bool

	inputs    []input
	databases map[string]bool // the paths of inputs that are
	files     map[string]bool // the names of the files and members that have been read
}

func (s *sources) register(cmd *cobra.Command) {
	s.reading.register(cmd)
	s.docFlag(cmd, &s.docs)
	cmd.Flags().BoolVarP(&s.quiet, "quiet", "q", false, "print no progress, and nothing of what was chosen or done")
}

// tell writes a line to stderr, unless that is to be quiet.
func (s *sources) tell(format string, args ...any) {
	if !s.quiet {
		s.note(format, args...)
	}
}

// open finds the inputs. If they are to be read again, it copies those that are streams. The caller calls close.
func (s *sources) open(ctx context.Context, paths []string, again bool) error {
	found := finder{fileChoice: s.reading.fileChoice}
	if err := found.find(ctx, paths); err != nil {
		return err
	}
	s.files = map[string]bool{}
	s.inputs, s.databases = found.inputs, map[string]bool{}
	for _, path := range paths {
		if kind, _ := probe(path); kind == databaseFile {
			s.databases[path] = true
		}
	}
	if len(s.docs) > 0 && len(s.databases) == 0 {
		return errors.New("--doc chooses among the documents of a database, and none is given")
	}
	if s.collection != "" && len(s.databases) == 0 {
		return errNoDatabase
	}
	if i := slices.IndexFunc(s.inputs, func(in input) bool { return in.err != nil }); i >= 0 {
		return s.inputs[i].failure(s.inputs[i].err)
	}
	for i := range s.inputs {
		if in := &s.inputs[i]; again && in.size < 0 {
			if err := s.spool(ctx, in); err != nil {
				return errors.Wrapf(err, "copying %s to a temporary file", in.path)
			}
		}
	}
	return nil
}

func (s *sources) spool(ctx context.Context, in *input) error {
	f, err := os.CreateTemp("", "xpathlite-")
	if err != nil {
		return err
	}
	// Where an open file can be removed, not even a kill leaves it behind.
	_ = os.Remove(f.Name())
	progress, clearProgress := s.progress("receiving", []input{*in}, s.quiet)
	defer clearProgress()
	err = s.withBytes(ctx, *in, func(r io.Reader, _ io.ReaderAt) (err error) {
		in.size, err = io.Copy(f, io.TeeReader(r, progress))
		return err
	})
	in.spool = f
	return err
}

// close also warns of what the queries took for NaN.
func (s *sources) close() {
	s.warnOfNumbers(false)
	for _, in := range s.inputs {
		if in.spool != nil {
			in.spool.Close()
			_ = os.Remove(in.spool.Name())
		}
	}
}

// failure is describe as an error.
func (in input) failure(err error) error {
	if errors.Is(err, build.ErrTooLarge) {
		return errors.WithHint(errors.Newf("%s: %v", oneLine(in.path), err),
			"one record, with all that the columns look at, must fit in an index; choose smaller records with --rows")
	}
	return withPathsHint(errors.Newf("%s", in.describe(err)), err)
}

func withPathsHint(err, cause error) error {
	if errors.Is(cause, records.ErrTooManyPaths) {
		return errors.WithHint(err, "choose the records with --rows; xpathlite table with --column has no such limit")
	}
	return err
}

// A scanner reports one document of a file to a handler, once.
type scanner func(context.Context, xmlscan.Handler) error

func (scan scanner) in(ctx context.Context) func(xmlscan.Handler) error {
	return func(h xmlscan.Handler) error { return scan(ctx, h) }
}

// readFile gives a document to file and, in the first pass, prints its repairs and warnings.
func (s *sources) readFile(ctx context.Context, doc input, content io.Reader, file func(input, scanner) error, clearProgress func()) error {
	if doc.err != nil {
		return doc.failure(doc.err)
	}
	var found findings
	err := file(doc, func(ctx context.Context, h xmlscan.Handler) error {
		return found.explain(s.reading.scanRecords(ctx, content, h, &found))
	})
	if err != nil || s.files[doc.name] {
		return err
	}
	s.files[doc.name] = true
	for _, line := range found.lines(doc) {
		clearProgress()
		s.note("%s", line)
	}
	return ctx.Err()
}

// A visitor is given the documents of the sources, a run at a time.
type visitor func(documentRun) error

// pass goes through the inputs in order, with a bar of progress unless doing is empty.
func (s *sources) pass(ctx context.Context, doing string, file func(input, scanner) error, stored visitor) error {
	files := slices.DeleteFunc(slices.Clone(s.inputs), func(in input) bool { return s.databases[in.path] })
	progress, clearProgress := s.progress(doing, files, s.quiet || doing == "" || len(files) == 0)
	defer clearProgress()
	for _, in := range s.inputs {
		var err error
		if s.databases[in.path] {
			err = s.read(ctx, in.path, func(ctx context.Context, db *snapshot) error { return db.eachDocument(ctx, s.docs, stored) })
		} else {
			err = s.eachDocument(ctx, in, progress, func(doc input, content io.Reader) error {
				return s.readFile(ctx, doc, content, file, clearProgress)
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *snapshot) eachDocument(ctx context.Context, patterns []string, visit visitor) error {
	names, err := s.choose(ctx, patterns, true)
	if err != nil {
		return err
	}
	if s.place != "" {
		return s.eachRun(ctx, names, func(r documentRun) error { return about(r, visit(r)) })
	}
	for _, name := range names {
		doc, err := s.Get(ctx, name)
		if err != nil {
			return err
		}
		if err := visit(runOf(name, (*index.Doc)(doc))); err != nil {
			return errors.Wrapf(err, "%s", oneLine(name))
		}
	}
	return nil
}

// outline reads all the documents for their shape.
func (s *sources) outline(ctx context.Context) (*records.Outline, error) {
	o := records.NewOutline()
	return o, s.pass(ctx, "finding the records", func(in input, scan scanner) error {
		if err := o.Scan(scan.in(ctx)); err != nil {
			return in.failure(err)
		}
		return nil
	}, func(r documentRun) error {
		err := o.Add(ctx, r.Doc, r.Roots...)
		return withPathsHint(err, err)
	})
}

// each visits every stored document, and every group that a plan makes of a file.
func (s *sources) each(ctx context.Context, doing string, plan *stream.Plan, visit visitor) error {
	return s.pass(ctx, doing, func(in input, scan scanner) error {
		return eachGroup(ctx, in, plan, scan, visit)
	}, visit)
}

// eachGroup reads the next group of a file while the last is visited.
func eachGroup(ctx context.Context, in input, plan *stream.Plan, scan scanner, visit visitor) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	groups := make(chan []byte, 1)
	var reader errgroup.Group
	reader.Go(func() error {
		defer close(groups)
		limits := stream.Limits{Group: groupSize, Index: xmlindex.DefaultMaxSize}
		return plan.Groups(ctx, limits, scan.in(ctx), func(blob []byte) error { return send(ctx, groups, blob) })
	})
	for blob := range groups {
		d := new(index.Doc)
		err := d.Reset(blob)
		if err == nil {
			err = visit(runOf(in.name, d))
		}
		if err != nil {
			cancel()
			_ = reader.Wait()
			return errors.Wrapf(err, "%s", oneLine(in.path))
		}
	}
	if err := reader.Wait(); err != nil {
		return in.failure(err)
	}
	return nil
}
