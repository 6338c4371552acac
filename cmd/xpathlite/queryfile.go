package main

// A query on one file. Its index is dropped at once, so it is built with only what
// one query needs, and read where it lies. Putting it in SQLite would copy it three times.

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/indexhook"
	xpathbindings "github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/storage"
	"github.com/xpathlite/xpathlite/xmlindex"
)

var (
	errArchive = errors.New("the file is an archive")
	// errNeedsStore is a query that fails or finds nothing. The store has the errors and the hints for those.
	errNeedsStore = errors.New("the query has no plain answer")
)

// runOn runs the query on a database or on files.
func (q *query) runOn(ctx context.Context, paths []string) error {
	in := input{path: paths[0], name: documentName(paths[0]), size: -1}
	if in.path != stdinPath {
		in.stat()
	}
	needsStore := q.explain || len(q.docs) > 0 || q.collection != "" || q.reading.repair
	if needsStore || len(paths) > 1 || in.size < 0 || !isFileSource(in.path) {
		return q.readSources(ctx, paths, q.run)
	}
	parts, err := q.indexFile(ctx, in)
	switch {
	case errors.Is(err, errArchive):
		return q.readSources(ctx, paths, q.run)
	case err != nil:
		return cmp.Or(ctx.Err(), err)
	}
	if err := q.answer(ctx, in.name, parts.Doc()); !errors.Is(err, errNeedsStore) || ctx.Err() != nil {
		return cmp.Or(ctx.Err(), err)
	}
	return q.inMemory(ctx, in.path, func(store *storage.Store) error {
		blob := parts.Blob()
		parts = nil
		releaseBuilder(blob)
		return store.PutIndex(ctx, in.name, blob)
	}, q.run)
}

// indexFile reads a file of one document, and prints its warnings.
func (q *query) indexFile(ctx context.Context, in input) (parts *build.Parts, err error) {
	var found findings
	err = q.eachDocument(ctx, in, io.Discard, func(doc input, content io.Reader) error {
		if doc.name != in.name {
			return errArchive
		}
		if doc.err == nil {
			parts, doc.err = indexhook.BuildForOneQuery(content, q.reading.options(ctx, &found))
		}
		if doc.err != nil {
			return errors.Newf("%s", doc.describe(doc.err))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, line := range found.lines(in) {
		q.note("%s", line)
	}
	return parts, nil
}

// answer prints the results as run does, or prints nothing and returns errNeedsStore.
func (q *query) answer(ctx context.Context, name string, d *index.Doc) error {
	program, err := engine.Compile(q.xpath)
	if err != nil {
		return errNeedsStore
	}
	in := &engine.Input{Doc: d, MaxString: xmlindex.DefaultMaxSize, Warnings: &q.nan}
	if in.Bindings, err = xpathbindings.Parse([]byte(q.bindings.json())); err != nil {
		return errNeedsStore
	}
	var items sequence.Sequence
	if program.AppendItems(ctx, &items, in) != nil || !isSomething(items) {
		return errNeedsStore
	}
	err = q.printItems(ctx, name, d, items)
	if err == nil {
		q.warnOfNumbers(true)
	}
	return err
}

func isSomething(items sequence.Sequence) bool {
	for i, it := range items.Items {
		if it.Kind == sequence.Node || items.Atomic(i).Truth() {
			return true
		}
	}
	return false
}

func (q *query) printItems(ctx context.Context, name string, d *index.Doc, items sequence.Sequence) (err error) {
	defer verify.Recover(ctx, d, &err)
	var printer serialize.Printer
	var locator serialize.Locator
	for i, it := range items.Items {
		result := storage.Result{Document: name, Type: it.Kind.String()}
		if n := it.Node(); it.Kind == sequence.Node {
			var value strings.Builder
			if q.format == "xml" {
				printer.XML(&value, d, n)
			} else {
				printer.Value(&value, d, n)
			}
			result.Type, result.Value = d.KindOf(n).String(), value.String()
			if q.format == "json" {
				result.Path = string(locator.AppendPath(nil, d, n))
			}
		} else {
			result.Value = string(items.Atomic(i).AppendString(nil))
		}
		if err := cmp.Or(ctx.Err(), q.print(result)); err != nil {
			return err
		}
	}
	return nil
}
