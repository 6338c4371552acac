// Package unpack streams the documents out of a file that may be compressed, an
// archive, or both, several layers deep. A layer is known by its first bytes,
// whatever the file is called.
package unpack

import (
	"bufio"
	"context"
	"io"
	"path"

	"github.com/cockroachdb/errors"
)

const (
	// maxLayers has room for a compressed file in a zip in a compressed tar, and one more.
	maxLayers = 5
	// Unpacking is refused once it has given both freeBytes and maxRatio times the
	// input. Real XML shrinks by 5 to 100 times.
	freeBytes = 256 << 20
	maxRatio  = 500
	// memberBytes is what a member counts for, beside its content.
	memberBytes = 4 << 10
	// headSize covers the signature of every format.
	headSize = 265
)

var (
	// ErrLimit is a file that nests or expands too far.
	ErrLimit = errors.New("unpacking limit exceeded")
	// ErrCut is packed data that ends early.
	ErrCut = errors.New("packed data is cut off")
	// ErrNoMember is an archive of which no member is wanted.
	ErrNoMember = errors.New("no XML file is in this archive")
)

// A File is something to unpack.
type File struct {
	io.Reader
	// At, if not nil, has the same Size bytes. Without it, a zip is copied to a temporary file.
	At   io.ReaderAt
	Size int64
	// Wants chooses among the members of archives, by their paths in those.
	Wants func(member string) bool
}

// A Visitor is given the content of a document and its path: empty if the file
// is no archive, and otherwise relative and free of "..", whatever the archive
// says. A fault of the file is an error from content, under the path of the
// member or archive that has it.
type Visitor func(member string, content io.Reader) error

// Each calls visit with each document of f, in order and at least once. It
// returns only an error of visit or of ctx.
func Each(ctx context.Context, f File, visit Visitor) error {
	u := unpacker{ctx: ctx, wants: f.Wants, visit: visit}
	if f.At != nil {
		u.size = f.Size
	}
	err := u.open("", &countingReader{f.Reader, &u.consumed}, f.At, 0)
	if err == nil && u.visits == 0 {
		return u.fail("", ErrNoMember)
	}
	return err
}

type unpacker struct {
	ctx    context.Context
	wants  func(string) bool
	visit  Visitor
	visits int

	size, consumed int64                // of the file
	produced       [maxLayers + 1]int64 // by each layer
	overLimit      bool                 // and a visitor has been told
}

// open visits the documents of r, which lies under so many layers.
func (u *unpacker) open(name string, r io.Reader, at io.ReaderAt, layers int) error {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(headSize)
	rest := io.Reader(buffered)
	if err != nil { // Peek has taken the error, which belongs after the head
		rest = io.MultiReader(io.LimitReader(buffered, int64(len(head))), failingReader{err})
	}
	format := detect(head)
	switch {
	case format == nil:
		u.visits++
		return u.visit(name, rest)
	case layers == maxLayers:
		return u.fail(name, errors.Mark(errors.Newf("compression and archives nest over the limit of %d layers", maxLayers), ErrLimit))
	case format == zipFormat:
		return u.openZip(name, rest, at, layers+1)
	case format == tarFormat:
		return u.openTar(name, rest, layers+1)
	}
	content, err := format.decompress(bufio.NewReader(rest))
	if err != nil {
		return u.fail(name, format.describe(err))
	}
	defer content.Close()
	if format == gzipFormat && layers == 0 {
		// Deflate alone cannot expand by much over 1,000 times, and the file has no other way to.
		return u.open(name, &layer{u, format, content, nil}, nil, layers+1)
	}
	return u.open(name, &layer{u, format, content, &u.produced[layers]}, nil, layers+1)
}

func (u *unpacker) fail(name string, err error) error {
	u.visits++
	return u.visit(name, failingReader{err})
}

// member visits the documents of one member of an archive, if that is wanted.
func (u *unpacker) member(archive, name string, format *format, layers int, open func() (io.ReadCloser, error)) error {
	if err := u.ctx.Err(); err != nil {
		return err
	}
	u.produced[layers-1] += memberBytes
	name = safePath(name)
	if !u.wants(name) {
		return nil
	}
	name = path.Join(archive, name)
	content, err := open()
	if err != nil {
		return u.fail(name, format.describe(err))
	}
	defer content.Close()
	return u.open(name, &layer{u, format, content, &u.produced[layers-1]}, nil, layers)
}

// A layer is what one format gives. It counts that, and names the format in its errors.
type layer struct {
	*unpacker
	format   *format
	r        io.Reader
	produced *int64 // nil if there is no limit
}

func (l *layer) Read(p []byte) (int, error) {
	if err := l.ctx.Err(); err != nil {
		return 0, &passingError{err}
	}
	if l.produced != nil && *l.produced > max(freeBytes, maxRatio*max(l.size, l.consumed)) {
		l.overLimit = true
		return 0, &passingError{errors.Mark(errors.Newf(
			"unpacking is over the limit: the file expands to more than %d MB and more than %d times its size", freeBytes>>20, maxRatio), ErrLimit)}
	}
	n, err := l.r.Read(p)
	if l.produced != nil {
		*l.produced += int64(n)
	}
	return n, l.format.describe(err)
}

// A passingError is described already, so the layers above leave it alone.
type passingError struct{ error }

func (e *passingError) Unwrap() error { return e.error }

type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }

type countingReader struct {
	r     io.Reader
	count *int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	*c.count += int64(n)
	return n, err
}
