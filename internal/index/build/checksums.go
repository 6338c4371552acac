package build

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

const (
	// pageSize is that of memory, since touching new memory costs more than reading into it.
	pageSize = 4 << 10
	// minPaged is the size of an index from which the checksums section is written. All
	// that a query needs of a smaller one is read in less time than a process takes to start.
	minPaged = 4 << 20
)

// Paged asks for the checksums section, with which a stored index can be read in part. It is not
// the default, since an expression index may hold the bytes or the size that xml_index has always given.
func (b *Builder) Paged() { b.isPaged = true }

// addChecksums gives the sections of a large index the checksums of their pages,
// unless the index would then be over maxSize bytes.
func addChecksums(contents []format.Content, maxSize int, poll func()) []format.Content {
	if format.BlobSize(contents) < minPaged {
		return contents
	}
	if with := WithChecksums(contents, pageSize, poll); format.BlobSize(with) <= maxSize {
		return with
	}
	return contents
}

// WithChecksums returns some sections, which have no checksums section, with one for pages of a size.
func WithChecksums(contents []format.Content, pageSize int, poll func()) []format.Content {
	sums := format.Content{Kind: format.ChecksumsSection.Kind(), Data: format.WriteChecksums(contents, pageSize, poll)}
	tree := slices.IndexFunc(contents, func(c format.Content) bool { return c.Kind == format.TreeSection.Kind() })
	return slices.Concat(contents[:tree], []format.Content{sums}, contents[tree:])
}

// coveredContents returns the sections of an index in memory, all but its checksums section.
func coveredContents(d *index.Doc) (contents []format.Content) {
	var head format.Head
	if err := head.Read(d.Blob(), d.Size()); err != nil {
		fault.Fail(err)
	}
	for _, e := range head.Entries {
		if e.Kind != format.ChecksumsSection.Kind() {
			contents = append(contents, format.Content{Kind: e.Kind, First: e.First, Data: e.In(d.Blob())})
		}
	}
	return contents
}

// rewriteChecksums derives the checksums again, for the pages of those under test. A build adds them last.
func rewriteChecksums(src *source) [][]byte {
	if !src.Has(format.ChecksumsSection) {
		return nil
	}
	old := format.Checksums(src.Section(format.ChecksumsSection))
	return [][]byte{format.WriteChecksums(coveredContents(src.Doc), old.PageSize(), src.poll)}
}
