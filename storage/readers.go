package storage

import (
	"context"
	"reflect"
	"slices"
	"sync"

	"github.com/cockroachdb/errors"
)

// A reader is a Query loop's place in a document. A large document is read in
// place, and SQLite keeps no old version of a row for the connection that
// changes it. So a write first gives the document to the readers that are in it.
type reader struct {
	name string
	// saved is the document as the loop began it, once its row is about to change.
	saved any
}

// readers has the loops that are running on each connection. It is not in the
// Store, because New may make any number of those for one transaction.
var readers = struct {
	sync.Mutex
	on map[DB][]*reader
}{on: map[DB][]*reader{}}

func canBeKey(db DB) bool { return reflect.ValueOf(db).Comparable() }

// newReader returns a reader that writes know of until done is called.
func (s *Store) newReader() (r *reader, done func()) {
	r = new(reader)
	if !canBeKey(s.db) {
		return r, func() {}
	}
	readers.Lock()
	defer readers.Unlock()
	readers.on[s.db] = append(readers.on[s.db], r)
	return r, func() {
		readers.Lock()
		defer readers.Unlock()
		readers.on[s.db] = slices.DeleteFunc(readers.on[s.db], func(other *reader) bool { return other == r })
		if len(readers.on[s.db]) == 0 {
			delete(readers.on, s.db)
		}
	}
}

func (r *reader) moveTo(name string) {
	readers.Lock()
	defer readers.Unlock()
	r.name, r.saved = name, nil
}

// spareReaders saves a document that is about to change, for the loops that are in it.
func (s *Store) spareReaders(ctx context.Context, name string) error {
	for _, r := range s.readersIn(name) {
		err := s.lookUp(context.WithoutCancel(ctx), &r.saved, "doc", name)
		if err != nil && !errors.Is(err, ErrNotFound) {
			return err
		}
	}
	return nil
}

// readersIn returns the readers that still depend on a document's row.
func (s *Store) readersIn(name string) (found []*reader) {
	if !canBeKey(s.db) {
		return nil
	}
	readers.Lock()
	defer readers.Unlock()
	for _, r := range readers.on[s.db] {
		if r.name == name && r.saved == nil {
			found = append(found, r)
		}
	}
	return found
}
