package main

// Files and folders in place of a database, for the commands that only read.

import (
	"context"
	"io"
	"os"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/storage"
)

// isFileSource reports whether a path is one of files, and not a database or a mistake.
func isFileSource(path string) bool {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return true
	}
	kind, _ := probe(path)
	return kind == otherFile
}

// readSources calls fn with the store of one database, or with one in memory
// that holds some files. If only some of those can be read, it fails afterwards.
func (a *app) readSources(ctx context.Context, paths []string, fn snapshotFunc) error {
	if len(paths) == 1 && !isFileSource(paths[0]) {
		if kind, _ := probe(paths[0]); kind == emptyFile {
			return errors.Newf("%s: the file is empty", paths[0])
		}
		return a.read(ctx, paths[0], fn)
	}
	if a.collection != "" {
		return errNoDatabase
	}
	found := finder{fileChoice: a.reading.fileChoice}
	if err := found.find(ctx, paths); err != nil {
		return err
	}
	refused := 0
	err := a.inMemory(ctx, paths[0], func(store *storage.Store) (err error) {
		refused, err = a.storeFiles(ctx, store, found.inputs)
		return err
	}, fn)
	if refused > 0 && (err == nil || errors.Is(err, errNo)) {
		return errors.Newf("%s could not be read", plural(refused, "file"))
	}
	return err
}

// storeFiles reports and counts the files that fail. It is an error if they all do.
func (a *app) storeFiles(ctx context.Context, store *storage.Store, inputs []input) (refused int, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var failures []string
	stored := 0
	for j := range a.startJobs(ctx, inputs, "", io.Discard) {
		for chunk := range j.chunks {
			releaseBuilder(chunk[0])
			if err := store.PutIndex(ctx, j.name, chunk[0]); err != nil {
				return 0, err
			}
			stored++
		}
		for _, note := range j.notes {
			a.note("%s", note)
		}
		if j.err != nil {
			failures = append(failures, j.describe(j.err))
		}
		j.release()
	}
	switch {
	case ctx.Err() != nil:
		return 0, ctx.Err()
	case stored == 0 && len(failures) == 1:
		return 0, errors.Newf("%s", failures[0])
	}
	for _, failure := range failures {
		a.note("%s", failure)
	}
	if stored == 0 {
		return 0, errors.New("no file could be read")
	}
	return len(failures), nil
}

// partSources parts the arguments of paths into sources and names of documents.
func partSources(args []string) (sources, names []string) {
	sources, rest := args[:1:1], args[1:]
	if !isFileSource(args[0]) {
		return sources, rest
	}
	for _, arg := range rest {
		if _, err := os.Stat(arg); err == nil || arg == stdinPath && !slices.Contains(sources, arg) {
			sources = append(sources, arg)
		} else {
			names = append(names, arg)
		}
	}
	return sources, names
}
