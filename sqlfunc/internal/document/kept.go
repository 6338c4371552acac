package document

import (
	"bytes"
	"io"
	"os"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
)

// keptDocuments has the documents that were pinned by value and
// are too large to go inside a node.
//
// Nothing tells whether a node has gone into a sorter, so a document whose
// nodes have been given out must last until the epoch ends. To keep memory
// bounded in a join over any number of rows, the older ones move to a temporary
// file, as the sorter's own rows do.
type keptDocuments struct {
	inMemory map[index.Digest]*keptDocument
	queue    []*keptDocument // the same, oldest first
	bytes    int

	onDisk  map[index.Digest]extent
	file    *os.File
	end     int64
	failure error // why the file takes no more
}

// maxKeptBytes is the memory for kept documents besides those that are pinned.
const maxKeptBytes = 32 << 20

type keptDocument struct {
	doc   index.Doc
	pins  int  // that are on it
	named bool // by a node that has been given out
}

type extent struct{ offset, size int64 }

// acquire keeps an index, and holds it in memory until the caller decrements
// its pins. It copies blob if that is borrowed.
func (k *keptDocuments) acquire(digest index.Digest, blob []byte, borrowed bool) (*keptDocument, error) {
	d := k.inMemory[digest]
	if d == nil || d.doc.Size() != len(blob) {
		if borrowed {
			blob = bytes.Clone(blob)
		}
		d = new(keptDocument)
		err := d.doc.Reset(blob)
		if err != nil {
			return nil, err
		}
		if k.inMemory == nil {
			k.inMemory, k.onDisk = map[index.Digest]*keptDocument{}, map[index.Digest]extent{}
		}
		k.inMemory[digest], k.queue, k.bytes = d, append(k.queue, d), k.bytes+len(blob)
		d.pins++
		k.trim()
		return d, nil
	}
	d.pins++
	return d, nil
}

// trim spares the two newest documents, which a join may go back and forth between.
func (k *keptDocuments) trim() {
	for i := 0; i < len(k.queue)-2 && k.bytes > maxKeptBytes; {
		d := k.queue[i]
		if d.pins > 0 {
			i++
			continue
		}
		if _, saved := k.onDisk[d.doc.Digest()]; d.named && !saved && k.failure == nil {
			// The nodes may never be used again, so a failure waits until one is.
			k.failure = k.save(&d.doc)
		}
		delete(k.inMemory, d.doc.Digest())
		k.bytes -= d.doc.Size()
		copy(k.queue[1:], k.queue[:i])
		k.queue[0], k.queue = nil, k.queue[1:]
	}
}

func (k *keptDocuments) save(d *index.Doc) (err error) {
	if k.file == nil {
		k.file, err = os.CreateTemp(os.Getenv("SQLITE_TMPDIR"), "xpathlite-")
		if err != nil {
			return err
		}
		_ = os.Remove(k.file.Name()) // where an open file cannot be removed, clear does it
	}
	_, err = k.file.WriteAt(d.Blob(), k.end)
	if err != nil {
		return err
	}
	k.onDisk[d.Digest()] = extent{k.end, int64(d.Size())}
	k.end += int64(d.Size())
	return nil
}

func (k *keptDocuments) clear() {
	if k.file != nil {
		_ = k.file.Close()
		_ = os.Remove(k.file.Name())
	}
	if k.inMemory != nil {
		*k = keptDocuments{}
	}
}

func (s *Store) resolveKept(a *argument, digest index.Digest) (*index.Doc, error) {
	k := &s.kept
	if d := k.inMemory[digest]; d != nil {
		return &d.doc, nil
	}
	if e, ok := k.onDisk[digest]; ok {
		a.file, a.view = *io.NewSectionReader(k.file, e.offset, e.size), s.views.take(digest)
		return a.view.read(int(e.size), &a.file)
	}
	if k.failure != nil {
		return nil, errors.Wrap(k.failure, "the document of this node is gone, as it could not be moved to a temporary file")
	}
	return nil, errExpired
}
