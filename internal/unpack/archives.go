package unpack

import (
	"archive/tar"
	"archive/zip"
	"compress/bzip2"
	"io"
	"os"
	"path"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/klauspost/compress/zstd"
)

const (
	zipEncrypted = 1  // a bit of a member's flags
	zipBzip2     = 12 // a method
)

// safePath returns a member's name as a relative path that stays below its archive.
func safePath(name string) string {
	return path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:]
}

func (u *unpacker) openTar(name string, r io.Reader, layers int) error {
	archive := tar.NewReader(r)
	for !u.overLimit {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			// The layer below checks its sum only at its end.
			_, err = io.Copy(io.Discard, r)
			if err == nil {
				return nil
			}
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return u.fail(name, tarFormat.describe(err))
		}
		if header.Typeflag == tar.TypeLink || !header.FileInfo().Mode().IsRegular() {
			continue
		}
		err = u.member(name, header.Name, tarFormat, layers, func() (io.ReadCloser, error) { return io.NopCloser(archive), nil })
		if err != nil {
			return err
		}
	}
	return nil
}

// openZip needs the whole archive at hand, because its directory comes last.
func (u *unpacker) openZip(name string, r io.Reader, at io.ReaderAt, layers int) error {
	size := u.size
	if at == nil {
		spool, err := os.CreateTemp("", "xpathlite-")
		if err != nil {
			return u.fail(name, errors.Newf("a zip that is not a file by itself is copied to a temporary one: %v", err))
		}
		// Where an open file can be removed, not even a kill leaves it behind.
		if os.Remove(spool.Name()) != nil {
			defer os.Remove(spool.Name())
		}
		defer spool.Close()
		size, err = io.Copy(spool, r)
		if err != nil {
			return u.fail(name, err)
		}
		at = spool
	}
	archive, err := zip.NewReader(at, size)
	if errors.Is(err, zip.ErrFormat) {
		return u.fail(name, errors.New("the zip data is cut off or damaged: it has no directory"))
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return u.fail(name, zipFormat.describe(err))
	}
	archive.RegisterDecompressor(zipBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	archive.RegisterDecompressor(zstd.ZipMethodWinZip, zstd.ZipDecompressor())
	for _, file := range archive.File {
		if u.overLimit {
			break
		}
		if !file.Mode().IsRegular() {
			continue
		}
		err := u.member(name, file.Name, zipFormat, layers, func() (io.ReadCloser, error) {
			if file.Flags&zipEncrypted != 0 {
				return nil, errors.New("the member is encrypted")
			}
			return file.Open()
		})
		if err != nil {
			return err
		}
	}
	return nil
}
