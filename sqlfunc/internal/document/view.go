package document

import (
	"io"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
)

// A view is one connection's reader of an entry of the process's cache. It
// serves every copy of an index, be that in a row, in an argument or in a file.
type view struct {
	digest index.Digest
	uses   int
	taken  bool // by an argument
	cached *cachedDocument
	doc    index.Doc
}

// views are in order of last use.
type views []*view

// maxIdleViews is enough for a join of documents. More still work, by taking turns.
const maxIdleViews = 4

// take returns a view for an index, which is the caller's until it calls leave.
func (l *views) take(digest index.Digest) *view {
	i := slices.IndexFunc(*l, func(v *view) bool { return !v.taken && v.digest == digest })
	if i < 0 {
		i = len(*l) - 1
		if i < 0 || (*l)[i].taken || (*l)[i].uses > 0 && len(*l) < maxIdleViews {
			*l = append(*l, new(view))
			i++
		}
		(*l)[i].reset(digest)
	}
	v := promote(*l, i)
	v.uses++
	v.taken = true
	return v
}

func (l views) clear() {
	for _, v := range l {
		if v.uses > 0 {
			v.reset(index.Digest{})
		}
	}
}

func (v *view) reset(digest index.Digest) {
	if v.cached != nil {
		v.doc.Release()
	}
	v.digest, v.uses, v.cached = digest, 0, nil
}

// read returns the index, which fetches from source the sections that the cache lacks.
func (v *view) read(size int, source io.ReaderAt) (_ *index.Doc, err error) {
	if v.cached == nil || v.cached.Size() != size {
		v.cached, err = documents.open(v.digest, size, source, index.OpenStored)
		if err != nil {
			return nil, err
		}
	}
	if v.cached.IsForest() { // a collection has put it in the cache
		return nil, index.ErrForest
	}
	return &v.doc, v.doc.Attach(v.cached.Stored, source)
}

func (v *view) leave() {
	documents.charge(v.cached)
	v.taken = false
}
