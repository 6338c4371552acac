package sqlfunc

import (
	"bytes"
	"crypto/sha256"
	"hash"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A rowReader reads the rows that handles name.
//
// Every use of a handle reads the row's header again, through the calling
// connection, and compares its digest with the handle's. That one check covers
// replacement, deletion, rollback, VACUUM and other processes. A row stays open
// until its holder ends, which makes the check cheap, shows the whole statement
// one version of the database, and lets SQLite remember where the pages are.
type rowReader struct {
	open     []*openRow // in order of last use
	locators []locator
	busy     bool
	signer   hash.Hash
	sum      [sha256.Size]byte
}

// maxOpenRows is enough for a join of documents. More still work, by taking turns.
const maxOpenRows = 4

type openRow struct {
	owner  capi.Holder // 0 if this one is free
	names  string
	rowid  int64
	digest index.Digest // as last read
	handle reference

	// Of a row that is read in place.
	view
	blob      capi.BlobReader
	blobNames string
	head      [index.HeaderSize]byte
	size      int
	interrupt *interrupt

	// Of a row that is read by value.
	whole   *index.Doc
	readBy  capi.Holder
	changes int
}

// enter guards against a generated column that calls back while its row is being read.
func (s *rowReader) enter() error {
	if s.busy {
		return errors.New("a column that xml_doc reads cannot itself depend on a handle")
	}
	s.busy = true
	return nil
}

func (s *rowReader) leave() { s.busy = false }

func (s *rowReader) release(h capi.Holder) {
	for _, r := range s.open {
		if r.owner == h {
			r.blob.Close()
			r.release()
			r.owner, r.names, r.whole, r.handle = 0, "", nil, r.handle[:0]
		}
	}
	s.locators = slices.DeleteFunc(s.locators, func(l locator) bool {
		if l.owner == h {
			l.statement.Close()
		}
		return l.owner == h
	})
}

// take returns the place for a row. One that is taken over keeps its owner, who
// may rely on the read transaction that goes with it.
func (s *rowReader) take(names string, rowid int64, h capi.Holder) *openRow {
	i := slices.IndexFunc(s.open, func(r *openRow) bool { return r.rowid == rowid && r.names == names })
	if i >= 0 {
		return promote(s.open, i)
	}
	if i = slices.IndexFunc(s.open, func(r *openRow) bool { return r.owner == 0 }); i < 0 {
		if len(s.open) < maxOpenRows {
			s.open = append(s.open, new(openRow))
		}
		i = len(s.open) - 1
	}
	r := promote(s.open, i)
	if r.owner == 0 {
		r.owner = h
	}
	r.names, r.rowid, r.whole, r.handle = names, rowid, nil, r.handle[:0]
	return r
}

// resolveRow opens the row of a handle. One from an earlier epoch must come as
// a bound parameter: a handle that was put in a table is not data.
func (c *connection) resolveRow(call capi.Call, handle reference, fromBind bool) (document, error) {
	s := &c.rows
	if err := s.enter(); err != nil {
		return document{}, err
	}
	defer s.leave()
	var r *openRow
	if i := slices.IndexFunc(s.open, func(r *openRow) bool { return r.gave(handle) }); i >= 0 {
		r = promote(s.open, i)
	} else if rowid, names, ok := s.verify(handle); !ok {
		return document{}, errForged
	} else if handle.epoch() != c.epoch && !fromBind {
		return document{}, errExpired
	} else {
		r = s.take(s.intern(names), rowid, c.hold(call))
	}

	var err error
	found := true
	if handle.kind() == inPlace {
		found, err = c.readInPlace(r)
	} else if err = c.readByValue(call, r); err != nil && codeOf(err) == capi.Failed {
		found, err = false, nil
	}
	if err != nil {
		return document{}, err
	}
	if !found || r.digest != handle.digest() {
		return document{}, errReplaced
	}
	return c.documentOf(r)
}

// gave reports whether handle is r's own, at any node.
func (r *openRow) gave(handle reference) bool {
	return len(r.handle) > 0 && r.handle.kind() == handle.kind() && bytes.Equal(r.handle[epochAt:], handle[epochAt:])
}

// intern returns names as a string, mostly without an allocation.
func (s *rowReader) intern(names []byte) string {
	for _, r := range s.open {
		if r.names == string(names) {
			return r.names
		}
	}
	return string(names)
}

// documentOf opens a row that has just been read.
func (c *connection) documentOf(r *openRow) (d document, err error) {
	kind := byte(byValue)
	if d.Doc = r.whole; d.Doc == nil {
		kind = inPlace
		if d.Doc, err = c.look(&r.view, r.digest, r.size, r); err != nil {
			return d, err
		}
	}
	if len(r.handle) == 0 || r.handle.kind() != kind || r.handle.digest() != r.digest {
		r.handle = c.rows.sign(newReference(r.handle, kind, c.epoch, r.digest), r.rowid, r.names)
	}
	d.handle = r.handle
	return d, nil
}

// readInPlace reads the header of a row, if it is there and has an index that
// SQLite can read in place.
func (c *connection) readInPlace(r *openRow) (ok bool, err error) {
	if err := r.seek(c.db); err != nil {
		if codeOf(err) == capi.Failed {
			err = nil
		}
		return false, err
	}
	head := r.head[:min(r.size, len(r.head))]
	if !index.IsIndex(head) {
		return false, nil
	}
	r.whole, r.interrupt = nil, &c.interrupt
	r.digest, err = index.ReadDigest(head)
	return true, err
}

func (r *openRow) seek(db capi.DB) (err error) {
	if r.blob.IsOpen() && r.blobNames == r.names {
		if r.size, err = r.blob.MoveTo(r.rowid, r.head[:]); err == nil {
			return nil
		}
		r.blob.Close() // it is of no use after an error, such as a rollback of the schema
	}
	blob, err := db.OpenBlob(r.names, r.rowid)
	if err != nil {
		return err
	}
	r.blob.Close() // only now, so that the read transaction goes on
	r.blob, r.blobNames = blob, r.names
	if r.size, err = r.blob.MoveTo(r.rowid, r.head[:]); err != nil {
		r.blob.Close()
	}
	return err
}

// readChunk is what is read between two looks for an interrupt: a few milliseconds.
const readChunk = 4 << 20

// ReadAt reads from the row's index.
func (r *openRow) ReadAt(data []byte, offset int64) (int, error) {
	for done := 0; done < len(data); done += readChunk {
		if err := r.interrupt.Err(); err != nil {
			return done, err
		}
		if err := r.blob.Fill(data[done:min(done+readChunk, len(data))], int(offset)+done); err != nil {
			return done, err
		}
	}
	return len(data), nil
}

// readByValue is for a row that holds XML, or whose table has generated columns.
// It reads the row again only after a change on this connection.
func (c *connection) readByValue(call capi.Call, r *openRow) error {
	changes := c.db.Changes()
	if r.whole != nil && r.changes == changes {
		return nil
	}
	r.whole = nil
	statement, err := c.db.Prepare(selectRow(r.names, ""))
	if err != nil {
		return err
	}
	defer statement.Close()
	if found, err := statement.StartInteger(r.rowid); err != nil {
		return err
	} else if !found {
		return errReplaced
	}
	v, err := statement.Column(1)
	if err != nil {
		return err
	}
	var whole *index.Doc
	switch {
	case isReference(v.Bytes):
		return errExpired
	case index.IsIndex(v.Bytes):
		whole = new(index.Doc)
		err = whole.Reset(bytes.Clone(v.Bytes))
	default:
		whole, err = c.parse(call, v)
	}
	if err == nil {
		r.whole, r.digest, r.readBy, r.changes = whole, whole.Digest(), call.Holder(), changes
	}
	return err
}
