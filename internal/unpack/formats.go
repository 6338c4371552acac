package unpack

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"io"
	"io/fs"

	"github.com/cockroachdb/errors"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

type format struct {
	name       string
	decompress func(io.Reader) (io.ReadCloser, error) // nil for an archive
}

var (
	zipFormat = &format{name: "zip"}
	tarFormat = &format{name: "tar"}

	gzipFormat  = &format{"gzip", func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }}
	bzip2Format = &format{"bzip2", func(r io.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }}
	xzFormat    = &format{"xz", func(r io.Reader) (io.ReadCloser, error) {
		content, err := xz.NewReader(r)
		return io.NopCloser(content), err
	}}
	zstdFormat = &format{"zstd", func(r io.Reader) (io.ReadCloser, error) {
		// With a concurrency of 1, it reads r only inside its own Read.
		content, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1))
		if err != nil {
			return nil, err
		}
		return content.IOReadCloser(), nil
	}}
)

// detect returns the format that starts with head, or nil. No signature can start XML.
func detect(head []byte) *format {
	has := func(offset int, signature string) bool {
		return len(head) >= offset && bytes.HasPrefix(head[offset:], []byte(signature))
	}
	switch {
	case has(0, "\x1F\x8B"):
		return gzipFormat
	case has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17\x72\x45\x38\x50\x90")):
		return bzip2Format
	case has(0, "\xFD7zXZ\x00"):
		return xzFormat
	case has(0, "\x28\xB5\x2F\xFD"), has(1, "\x2A\x4D\x18") && head[0]&0xF0 == 0x50: // the second is a skippable frame
		return zstdFormat
	case has(0, "PK\x03\x04"), has(0, "PK\x05\x06"):
		return zipFormat
	case has(257, "ustar\x0000"), has(257, "ustar  \x00"):
		return tarFormat
	}
	return nil
}

// describe says of an error in reading f which layer it belongs to.
func (f *format) describe(err error) error {
	switch {
	case err == nil, err == io.EOF: //nolint:errorlint // io.Reader promises the bare value
		return err
	case errors.HasType(err, (*passingError)(nil)), errors.HasType(err, (*fs.PathError)(nil)):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return &passingError{errors.Mark(errors.Newf("the %s data is cut off", f.name), ErrCut)}
	case f == gzipFormat: // its errors start with its name
		return &passingError{err}
	}
	return &passingError{errors.Wrapf(err, "the %s data cannot be read", f.name)}
}
