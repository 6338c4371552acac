package document

import (
	"bytes"
	"context"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// openRows are the rows that handles name.
//
// Every use of a handle finds the digest of what its row holds now, through the
// calling connection, and compares it with the handle's. That one check covers
// replacement, deletion, rollback, VACUUM and other processes. Rows stay open
// until the last holder that has used one ends. That makes the check cheap, shows
// each statement one version of the database, and lets SQLite remember where the
// pages are.
type openRows struct {
	open     []*openRow // in order of last use
	locators []locator
	users    []capi.Holder
	// snapshot stays on a row that was read whole, and so keeps the read
	// transaction open, as the blob of any other row does.
	snapshot capi.Statement
	bound    map[uint64]bool // the epochs of the handles that were last seen among the parameters
	layout   layout
	signer   signer
	busy     bool
}

// maxOpenRows is enough for a join of documents. More still work, by taking turns.
const maxOpenRows = 4

type openRow struct {
	column column // empty if this one is free
	rowid  int64
	digest index.Digest // as last read
	handle reference

	// Of a row that is read in place.
	blob       capi.BlobReader
	blobColumn column
	reached    int // the byte up to which SQLite knows where the pages of the value are
	head       [index.HeaderSize]byte
	size       int
	ctx        context.Context

	whole wholeRow
}

// enter guards against a generated column that calls back while its row is being read.
func (o *openRows) enter(user capi.Holder) error {
	if o.busy {
		return errCircular
	}
	if !slices.Contains(o.users, user) {
		o.users = append(o.users, user)
	}
	o.busy = true
	return nil
}

func (o *openRows) leave() { o.busy = false }

func (o *openRows) release(h capi.Holder) {
	i := slices.Index(o.users, h)
	if i < 0 {
		return
	}
	o.users = slices.Delete(o.users, i, i+1)
	for i := range o.locators {
		if o.locators[i].owner == h {
			o.locators[i].statement.Close()
		}
	}
	o.locators = slices.DeleteFunc(o.locators, func(l locator) bool { return l.owner == h })
	for _, r := range o.open {
		r.whole.release(h)
	}
	if len(o.users) > 0 {
		return
	}
	for _, r := range o.open {
		r.blob.Close()
		r.moveTo("", 0)
	}
	o.snapshot.Close()
	o.bound = nil
}

// running counts our own statements and blobs among those that SQLite sees running.
func (o *openRows) running() (count int) {
	add := func(running bool) {
		if running {
			count++
		}
	}
	add(o.snapshot.IsOpen())
	for _, r := range o.open {
		add(r.blob.IsOpen())
		add(r.whole.rowWatch.IsOpen())
		add(r.whole.tableWatch.IsOpen())
	}
	return count
}

// forget makes the next read of a column start from its name, which may have come
// to mean another table since an earlier statement, still running, opened it.
func (o *openRows) forget(c column) {
	for _, r := range o.open {
		if r.blobColumn == c {
			r.blobColumn = ""
		}
		if r.column == c {
			r.whole.stopWatching()
		}
	}
}

// take returns the place for a row.
func (o *openRows) take(c column, rowid int64) *openRow {
	i := slices.IndexFunc(o.open, func(r *openRow) bool { return r.rowid == rowid && r.column == c })
	if i >= 0 {
		return promote(o.open, i)
	}
	if len(o.open) == 0 || len(o.open) < maxOpenRows && o.open[len(o.open)-1].column != "" {
		o.open = append(o.open, new(openRow))
	}
	r := promote(o.open, len(o.open)-1)
	r.moveTo(c, rowid)
	return r
}

// moveTo leaves the blob open, as the read transaction may depend on it.
func (r *openRow) moveTo(c column, rowid int64) {
	if r.column != c {
		r.whole.statement.Close()
	}
	r.whole.drop()
	r.column, r.rowid, r.handle, r.reached = c, rowid, r.handle[:0], 0
}

// gave reports whether handle is r's own, at any node.
func (r *openRow) gave(handle reference) bool {
	return len(r.handle) > 0 && r.handle.epoch() == handle.epoch() && r.handle.kind() == handle.kind() &&
		bytes.Equal(r.handle[digestAt:], handle[digestAt:])
}

// resolveRow opens the row of a handle or of one of its nodes.
func (s *Store) resolveRow(call capi.Call, a *argument, handle reference, fromBind bool) (Document, error) {
	err := s.rows.enter(s.hold(call))
	if err != nil {
		return Document{}, err
	}
	defer s.rows.leave()
	var r *openRow
	i := slices.IndexFunc(s.rows.open, func(r *openRow) bool { return r.gave(handle) })
	if i >= 0 {
		r = promote(s.rows.open, i)
		err = s.confirm(call, r, handle, !fromBind)
	} else {
		r, err = s.findRow(call, handle, fromBind)
	}
	if err != nil {
		return Document{}, err
	}
	return s.documentOf(a, r)
}

// findRow opens the row of a handle that no open row gave. One from an earlier
// epoch must be a bound parameter: a handle that was put in a table is not data.
func (s *Store) findRow(call capi.Call, handle reference, fromBind bool) (*openRow, error) {
	rowid, name, ok := s.rows.signer.verify(handle)
	if !ok {
		return nil, errForged
	}
	if handle.epoch() != s.epoch && !fromBind && !s.isBound(handle.epoch()) {
		return nil, errExpired
	}
	for _, r := range s.rows.open {
		if len(r.handle) > 0 && string(r.column) == string(name) {
			r = s.rows.take(r.column, rowid)
			return r, s.confirm(call, r, handle, false)
		}
	}
	var r *openRow
	err := s.guardTemp(func() error {
		c := column(name)
		r = s.rows.take(c, rowid)
		err := s.confirm(call, r, handle, false)
		if !errors.Is(err, errReplaced) || handle.epoch() == s.epoch {
			return err
		}
		// The handle may come from a connection that has the database under another name.
		schema, table, name := c.split()
		if s.db.HasTable(schema, table) {
			return err
		}
		r = s.rows.take(newColumn(c.findSchema(s.db), table, name), rowid)
		return s.confirm(call, r, handle, false)
	})
	return r, err
}

// isBound reports whether a handle of an epoch is a parameter of a running
// statement. SQLite no longer says so of a value that has been through a sorter
// or a temporary table.
func (s *Store) isBound(epoch uint64) bool {
	if !s.rows.bound[epoch] {
		s.rows.bound = map[uint64]bool{}
		for _, start := range s.db.BoundBlobs(referenceMagic) {
			if len(start) >= kindAt {
				s.rows.bound[reference(start).epoch()] = true
			}
		}
	}
	return s.rows.bound[epoch]
}

// confirm reads r, and fails unless it still holds the document of handle.
func (s *Store) confirm(call capi.Call, r *openRow, handle reference, copyWillDo bool) (err error) {
	read := false
	if handle.kind() == inPlace {
		read, err = s.readInPlace(r)
	}
	if err == nil && !read {
		err = s.readWhole(call, r, copyWillDo)
		if err != nil && (IsFault(err) || capi.CodeOf(err) == capi.Failed) {
			return errReplaced // by what is no document, or along with its table
		}
	}
	if err == nil && r.digest != handle.digest() {
		return errReplaced
	}
	return err
}

// documentOf opens a row that has just been read.
func (s *Store) documentOf(a *argument, r *openRow) (d Document, err error) {
	kind := byte(byValue)
	if r.whole.parse != nil {
		d.Doc = &r.whole.parse.doc
	} else {
		kind, a.view = inPlace, s.views.take(r.digest)
		d.Doc, err = a.view.read(r.size, r)
		if err != nil {
			return d, err
		}
	}
	if len(r.handle) == 0 || r.handle.kind() != kind || r.handle.digest() != r.digest {
		r.handle = s.rows.signer.sign(newReference(r.handle, kind, s.epoch, r.digest), r.rowid, r.column)
	}
	d.handle, d.row = r.handle, r
	return d, nil
}

// readInPlace reads the header of a row, if it is there and has an index that
// SQLite can read in place.
func (s *Store) readInPlace(r *openRow) (ok bool, err error) {
	err = r.seek(s.db)
	if err != nil && capi.CodeOf(err) == capi.Failed {
		return false, nil
	}
	head := r.head[:min(r.size, len(r.head))]
	if err != nil || !index.IsIndex(head) {
		return false, err
	}
	r.whole.drop()
	r.ctx = s.ctx
	r.digest, err = index.ReadDigest(head)
	return true, err
}

func (r *openRow) seek(db capi.DB) (err error) {
	if r.blob.IsOpen() && r.blobColumn == r.column {
		r.size, err = r.blob.MoveTo(r.rowid, r.head[:])
		if err == nil {
			return nil
		}
		r.blob.Close() // it is of no use after an error
		// After a rollback of the schema, a new blob may do.
		if capi.CodeOf(err) != capi.Aborted {
			return err
		}
	}
	blob, err := db.OpenBlob(string(r.column), r.rowid)
	if err != nil {
		return err
	}
	r.blob.Close() // only now, so that the read transaction goes on
	r.blob, r.blobColumn, r.reached = blob, r.column, 0
	r.size, err = r.blob.MoveTo(r.rowid, r.head[:])
	if err != nil {
		r.blob.Close()
	}
	return err
}

// readChunk is what is read between two looks for an interrupt: a few milliseconds.
const readChunk = 4 << 20

// ReadAt reads from the row's index.
func (r *openRow) ReadAt(data []byte, offset int64) (int, error) {
	for done := 0; done < len(data); done += readChunk {
		err := r.ctx.Err()
		if err != nil {
			return done, err
		}
		err = r.blob.Fill(data[done:min(done+readChunk, len(data))], int(offset)+done)
		if err != nil {
			r.blob.Close()
			return done, err
		}
	}
	r.reached = max(r.reached, int(offset)+len(data))
	return len(data), nil
}

// Distance makes r an index.Chain.
func (r *openRow) Distance(offset int) int { return max(offset-r.reached, 0) }

var _ index.Chain = (*openRow)(nil)
