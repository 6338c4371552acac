package unpack

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// bzipped is "<a/>".
const bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x99\x67\x46\xea\x00\x00\x00\x99\x00\x00\x00\x80\x05\x20\x00\x20\x00\x21\x9a\x68\x33\x4d\x17\x3c\x5d\xc9\x14\xe1\x42\x42\x65\x9d\x1b\xa8"

func packed[W io.WriteCloser](text string, open func(io.Writer) (W, error)) string {
	var out strings.Builder
	w, _ := open(&out)
	_, _ = io.WriteString(w, text)
	w.Close()
	return out.String()
}

func gzipped(text string) string {
	return packed(text, func(w io.Writer) (*gzip.Writer, error) { return gzip.NewWriter(w), nil })
}

func zstded(text string) string {
	return packed(text, func(w io.Writer) (*zstd.Encoder, error) { return zstd.NewWriter(w) })
}

func zipped(members ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		f, _ := w.Create(members[i])
		_, _ = io.WriteString(f, members[i+1])
	}
	w.Close()
	return out.String()
}

func tarred(members ...string) string {
	var out strings.Builder
	w := tar.NewWriter(&out)
	_ = w.WriteHeader(&tar.Header{Name: "link.xml", Typeflag: tar.TypeSymlink, Linkname: "a.xml"})
	for i := 0; i < len(members); i += 2 {
		_ = w.WriteHeader(&tar.Header{Name: members[i], Size: int64(len(members[i+1]))})
		_, _ = io.WriteString(w, members[i+1])
	}
	w.Close()
	return out.String()
}

func TestEach(t *testing.T) {
	xzed := packed("<a/>", xz.NewWriter)
	cut := func(data string) string { return data[:len(data)-5] }
	mustard := "<a>" + strings.Repeat(" ", 253) + "mustard</a>"
	for _, c := range [][2]string{
		{"", "="}, {"<a/>", "=<a/>"}, {mustard, "=" + mustard},
		{gzipped("<a/>"), "=<a/>"}, {bzipped, "=<a/>"}, {xzed, "=<a/>"}, {zstded("<a/>"), "=<a/>"},
		{bzipped + bzipped, "=<a/><a/>"}, {xzed + xzed, "=<a/><a/>"}, {zstded("<a>") + zstded("</a>"), "=<a></a>"},
		{zipped("d/", "", "d/a.xml", "<a/>", "b.png", "x", "c.xml.gz", gzipped("<c/>")), "d/a.xml=<a/> c.xml.gz=<c/>"},
		{zstded(tarred("./a.xml", "<a/>", "in.zip", zipped("b.xml", "<b/>"))), "a.xml=<a/> in.zip/b.xml=<b/>"},
		{zipped("../../a.xml", "1", "/abs/b.xml", "2", `..\c.xml`, "3"), "a.xml=1 abs/b.xml=2 c.xml=3"},
		{zipped("b.png", "x"), "!no XML file is in this archive"},
		{zipped("bad.zip", "PK\x03\x04", "a.xml", "<a/>"), "bad.zip!the zip data is cut off or damaged: it has no directory a.xml=<a/>"},
		{cut(gzipped("<a/>")), "!the gzip data is cut off"}, {cut(bzipped), "!the bzip2 data is cut off"},
		{cut(xzed), "!the xz data is cut off"}, {cut(zstded("<a/>")), "!the zstd data is cut off"},
		{cut(gzipped(tarred("a.xml", "<a/>"))), "a.xml=<a/> !the gzip data is cut off"},
		{gzipped(gzipped(gzipped(gzipped(gzipped(gzipped("<a/>")))))), "!compression and archives nest over the limit of 5 layers"},
	} {
		for _, at := range []io.ReaderAt{nil, strings.NewReader(c[0])} {
			var got []string
			f := File{strings.NewReader(c[0]), at, int64(len(c[0])), func(name string) bool { return !strings.HasSuffix(name, ".png") }}
			err := Each(context.Background(), f, func(member string, content io.Reader) error {
				data, err := io.ReadAll(content)
				if err != nil {
					got = append(got, fmt.Sprintf("%s!%v", member, err))
				} else {
					got = append(got, fmt.Sprintf("%s=%s", member, data))
				}
				return nil
			})
			if err != nil || strings.Join(got, " ") != c[1] {
				t.Errorf("got %q, %v; want %q", got, err, c[1])
			}
		}
	}
}

func TestExpansionLimit(t *testing.T) {
	spaces := strings.Repeat(" ", 8<<20)
	frame := zstded(spaces)
	var members []string
	for i := range 100 {
		members = append(members, fmt.Sprint(i), frame)
	}
	for _, file := range []string{strings.Repeat(frame, 1000), zipped(members...)} {
		total, failures := int64(0), 0
		f := File{Reader: bytes.NewBufferString(file), Wants: func(string) bool { return true }}
		err := Each(context.Background(), f, func(_ string, content io.Reader) error {
			n, err := io.Copy(io.Discard, content)
			total += n
			if errors.Is(err, ErrLimit) {
				failures++
			}
			return nil
		})
		if err != nil || failures != 1 || total > freeBytes+1<<20 {
			t.Errorf("%d failures after %d bytes, %v", failures, total, err)
		}
	}
}
