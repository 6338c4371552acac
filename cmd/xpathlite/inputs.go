package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/xmlindex"
)

const stdinPath = "-"

// An input is a file to index, or a member of one that is an archive.
type input struct {
	path, name string
	size       int64    // negative for a stream
	err        error    // why it cannot be loaded, if that is known without reading it
	spool      *os.File // a copy of a stream that is read more than once
}

// place is what messages call an input.
func (in input) place() string {
	if in.path == stdinPath {
		return "stdin"
	}
	return in.path
}

// describe writes an error as path:line:column: cause.
func (in input) describe(err error) string {
	place, cause := in.place(), err.Error()
	var pathErr *fs.PathError
	var malformed interface{ Reason() string }
	switch line, column, placed := xmlindex.Position(err); {
	case placed && errors.As(err, &malformed):
		place, cause = fmt.Sprintf("%s:%d:%d", place, line, column), malformed.Reason()
	case errors.As(err, &pathErr):
		cause = pathErr.Err.Error()
	case errors.Is(err, xmlindex.ErrTooLarge):
		cause += "; store the document as one per record, with xpathlite load --split"
	}
	if remedy := remedyFor(err); remedy != "" {
		cause += "; " + remedy
	}
	return oneLine(place + ": " + cause)
}

// A finder turns the paths of a command line into inputs.
type finder struct {
	fileChoice
	name    string // in place of the path
	inputs  []input
	skipped int
	byName  map[string]int // into inputs
}

func (f *finder) find(ctx context.Context, paths []string) error {
	f.byName = map[string]int{}
	for _, path := range paths {
		in := input{path: path, name: f.name, size: -1}
		if in.name == "" {
			in.name = documentName(path)
		}
		if path != stdinPath {
			if info := in.stat(); info != nil && info.IsDir() {
				f.addFolder(ctx, path)
				continue
			}
		}
		f.add(in)
	}
	// Loading a file replaces the records that bear its name.
	for i := range f.inputs {
		in := &f.inputs[i]
		if other, ok := f.byName[recordSuffix.ReplaceAllString(in.name, "")]; ok && other != i && in.err == nil {
			in.err = errors.Newf("not loaded: its name is that of a record of %s", f.inputs[other].path)
		}
	}
	return ctx.Err()
}

// stat sets the size or the error of an input.
func (in *input) stat() fs.FileInfo {
	info, err := os.Stat(in.path)
	if in.err = err; err == nil && info.Mode().IsRegular() {
		in.size = info.Size()
	}
	return info
}

func (f *finder) add(in input) {
	first, taken := f.byName[in.name]
	switch {
	case in.err != nil:
	case !taken:
		f.byName[in.name] = len(f.inputs)
	case sameFile(f.inputs[first].path, in.path):
		return
	default:
		in.err = errors.Newf("not loaded: its name, %q, is also that of %s", in.name, f.inputs[first].path)
	}
	f.inputs = append(f.inputs, in)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return a == b || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// addFolder adds the XML files below root, in order. It passes over hidden files
// and folders, and follows links only to files.
func (f *finder) addFolder(ctx context.Context, root string) {
	found := 0
	var walk func(dir, prefix string)
	walk = func(dir, prefix string) {
		entries, err := os.ReadDir(dir)
		if err != nil {
			found++
			f.add(input{path: dir, err: err})
		}
		for _, entry := range entries {
			path := strings.TrimSuffix(dir, string(filepath.Separator)) + string(filepath.Separator) + entry.Name()
			name := filepath.Join(prefix, entry.Name())
			switch {
			case strings.HasPrefix(entry.Name(), ".") || ctx.Err() != nil:
			case entry.IsDir():
				walk(path, name)
			case !f.wants(entry.Name()):
				f.skipped++
			default:
				in := input{path: path, name: documentName(name), size: -1}
				if info := in.stat(); info != nil && !info.Mode().IsRegular() {
					f.skipped++
					continue
				}
				found++
				f.add(in)
			}
		}
	}
	if f.name != "" {
		walk(root, f.name)
	} else {
		walk(root, root)
	}
	if found == 0 {
		f.add(input{path: root, err: errors.New("no " + f.language() + " file is in this folder; --include chooses files by name")})
	}
}

// withBytes calls read with an input as it is, and with a way to seek in it if it is a file.
func (a *app) withBytes(ctx context.Context, in input, read func(io.Reader, io.ReaderAt) error) error {
	if in.spool != nil {
		return read(io.NewSectionReader(in.spool, 0, in.size), in.spool)
	}
	source := io.NopCloser(a.stdin)
	if in.path != stdinPath {
		f, err := os.Open(in.path)
		if err != nil {
			return err
		}
		source = f
	}
	defer source.Close()
	if at, ok := source.(io.ReaderAt); ok && in.size > 0 {
		return read(source, at)
	}
	stream := interruptible(ctx, source)
	defer stream.Close()
	return read(stream, nil)
}

// interruptible returns a reader of r that stops waiting when ctx is cancelled.
func interruptible(ctx context.Context, r io.Reader) io.ReadCloser {
	out, in := io.Pipe()
	stop := context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	}()
	return out
}

// largeIndex is the size from which copies of an index decide the peak memory.
const largeIndex = 8 << 20

// releaseBuilder gives back the memory that building a large index took, before
// SQLite makes its own copies, which Go's collector does not see.
func releaseBuilder(index []byte) {
	if len(index) >= largeIndex {
		debug.FreeOSMemory()
	}
}
