package main

import (
	"bufio"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/xmlindex"
)

const (
	stdinPath = "-"
	gzipMagic = "\x1f\x8b"
)

// xmlExtensions are those that load takes from a folder, with or without .gz.
var xmlExtensions = strings.Fields(`.xml .atom .dita .fb2 .gml .gpx .graphml .kml .musicxml .nxml .opf .opml .osm
	.owl .pom .rdf .rng .rss .svg .tcx .tei .tmx .wsdl .xbrl .xhtml .xlf .xliff .xmi .xsd .xsl .xslt`)

// An input is a file to index.
type input struct {
	path, name string
	size       int64    // negative for a stream
	err        error    // why it cannot be loaded, if that is known without reading it
	spool      *os.File // a copy of a stream that is read more than once
}

// describe writes an error as path:line:column: cause.
func (in input) describe(err error) string {
	place, cause := in.path, err.Error()
	if place == stdinPath {
		place = "stdin"
	}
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
	return oneLine(place + ": " + cause)
}

// A finder turns the paths of a command line into inputs.
type finder struct {
	name    string   // in place of the path
	include []string // in place of xmlExtensions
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
		f.add(input{path: root, err: errors.New("no XML file is in this folder; --include chooses files by name")})
	}
}

func (f *finder) wants(file string) bool {
	if len(f.include) == 0 {
		return slices.Contains(xmlExtensions, strings.ToLower(filepath.Ext(trimGzip(file))))
	}
	return slices.ContainsFunc(f.include, func(pattern string) bool {
		whole, _ := filepath.Match(pattern, file)
		unpacked, _ := filepath.Match(pattern, trimGzip(file))
		return whole || unpacked
	})
}

// index calls emit with the index of an input or, given a path to split at, with
// that of each record. What it reads from the file goes to progress too.
func (a *app) index(ctx context.Context, in input, split string, progress io.Writer, emit func([]byte) error) error {
	return a.withXML(ctx, in, progress, func(r io.Reader) error {
		if split != "" {
			return xmlindex.Split(r, split, emit, xmlindex.WithContext(ctx))
		}
		blob, err := xmlindex.Build(r, xmlindex.WithContext(ctx))
		if err != nil {
			return err
		}
		return emit(blob)
	})
}

// withXML calls read with the XML of an input. What it reads from the file goes to progress too.
func (a *app) withXML(ctx context.Context, in input, progress io.Writer, read func(io.Reader) error) error {
	return a.withBytes(ctx, in, func(raw io.Reader) error {
		r, err := unpack(io.TeeReader(raw, progress))
		if err != nil {
			return err
		}
		return read(r)
	})
}

// withBytes calls read with an input as it is.
func (a *app) withBytes(ctx context.Context, in input, read func(io.Reader) error) error {
	if in.spool != nil {
		return read(io.NewSectionReader(in.spool, 0, in.size))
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
	if in.size > 0 {
		return read(source)
	}
	stream := interruptible(ctx, source)
	defer stream.Close()
	return read(stream)
}

// unpack decompresses r if it is gzip, whatever its file is called.
func unpack(r io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	switch head, err := buffered.Peek(len(sqliteMagic)); {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case string(head) == sqliteMagic:
		return nil, errors.New("this is an SQLite database, not XML")
	case !strings.HasPrefix(string(head), gzipMagic):
		return buffered, nil
	}
	unzipped, err := gzip.NewReader(buffered)
	return gzipReader{unzipped}, gzipError(err)
}

type gzipReader struct{ r io.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	return n, gzipError(err)
}

func gzipError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the gzip data is cut off")
	}
	return err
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
