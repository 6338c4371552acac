package xmlscan

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
)

// A recorder prints events compactly, and checks the promises of Handler.
type recorder struct {
	out    strings.Builder
	inText bool
	names  []*Name
	seen   map[[2]string]*Name
}

var errPromise = errors.New("the scanner broke a promise of Handler")

func (r *recorder) printf(format string, args ...any) {
	if r.inText {
		r.out.WriteByte(']')
		r.inText = false
	}
	fmt.Fprintf(&r.out, format, args...)
}

func (r *recorder) name(n *Name) error {
	key := [2]string{n.Qualified, n.URI}
	if r.seen == nil {
		r.seen = map[[2]string]*Name{}
	}
	if r.seen[key] == nil {
		r.seen[key] = n
		r.names = append(r.names, n)
	}
	if n.ID >= len(r.names) || r.names[n.ID] != n {
		return errors.Wrapf(errPromise, "name %v", *n)
	}
	if n.URI != "" {
		r.printf("{%s}", n.URI)
	}
	r.printf("%s", n.Qualified)
	return nil
}

func (r *recorder) StartElement(name *Name, attrs []Attr, declared []Namespace) error {
	r.printf("(")
	err := r.name(name)
	for _, ns := range declared {
		r.printf(" %s>%s", ns.Prefix, ns.URI)
	}
	for _, a := range attrs {
		r.printf(" ")
		if a.IsID {
			r.printf("#")
		}
		err = errors.CombineErrors(err, r.name(a.Name))
		r.printf("='%s'", a.Value)
	}
	return err
}

func (r *recorder) EndElement() error { r.printf(")"); return nil }

func (r *recorder) Text(piece []byte) error {
	if len(piece) == 0 || !utf8.Valid(piece) {
		return errors.Wrapf(errPromise, "text %q", piece)
	}
	if !r.inText {
		r.out.WriteByte('[')
		r.inText = true
	}
	r.out.Write(piece)
	return nil
}

func (r *recorder) Comment(text []byte) error { r.printf("<!%s>", text); return nil }

func (r *recorder) ProcessingInstruction(target string, data []byte) error {
	r.printf("<?%s|%s>", target, data)
	return nil
}

// A counter only counts.
type counter struct{ elements, attrs, declared, bytes int }

func (c *counter) StartElement(_ *Name, attrs []Attr, declared []Namespace) error {
	c.elements++
	c.attrs += len(attrs)
	c.declared += len(declared)
	for i := range attrs {
		c.bytes += len(attrs[i].Value)
	}
	return nil
}
func (c *counter) EndElement() error                          { return nil }
func (c *counter) Text(piece []byte) error                    { c.bytes += len(piece); return nil }
func (c *counter) Comment(text []byte) error                  { c.bytes += len(text); return nil }
func (c *counter) ProcessingInstruction(string, []byte) error { return nil }

// A chunkReader returns at most size bytes a read.
type chunkReader struct {
	io.Reader
	size int
}

func (r chunkReader) Read(p []byte) (int, error) { return r.Reader.Read(p[:min(len(p), r.size)]) }

func record(r io.Reader, opts Options) (string, error) {
	var rec recorder
	if err := Scan(context.Background(), r, &rec, opts); err != nil {
		return "", err
	}
	return rec.out.String(), nil
}

// events scans doc whole and in chunks, which must agree, and returns the outcome.
func events(t testing.TB, doc []byte, opts Options) (string, error) {
	t.Helper()
	want, wantErr := record(bytes.NewReader(doc), opts)
	var fault *Error
	if wantErr != nil && (!errors.As(wantErr, &fault) || fault.Line < 1 || fault.Column < 1) {
		t.Fatalf("%.200q: error without a place: %v", doc, wantErr)
	}
	for _, size := range []int{1, 3, 23} {
		got, err := record(iotest.DataErrReader(chunkReader{bytes.NewReader(doc), size}), opts)
		if got != want || fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Fatalf("%.200q in chunks of %d:\n got %.300q, %v\nwant %.300q, %v", doc, size, got, err, want, wantErr)
		}
	}
	return want, wantErr
}
