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
	table *table
	// list fixes the documents that the loop has still to visit.
	list func(context.Context) error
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
func (s *Store) newReader(list func(context.Context) error) (r *reader, done func()) {
	r = &reader{table: s.table, list: list}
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

// spareReaders readies the loops on the store's table for a change to a
// document, and saves it for those that are in it. A scan of a collection keeps
// its own version.
func (s *Store) spareReaders(ctx context.Context, name string) error {
	all, inside := s.readersOf(name)
	for _, r := range all {
		if err := r.list(context.WithoutCancel(ctx)); err != nil {
			return err
		}
	}
	for _, r := range inside {
		err := s.lookUp(context.WithoutCancel(ctx), &r.saved, s.table.selectIndex, name)
		if err != nil && !errors.Is(err, ErrNotFound) {
			return err
		}
	}
	return nil
}

// readersOf returns the readers of the store's table, and those that still depend on a document's row.
func (s *Store) readersOf(name string) (all, inside []*reader) {
	if !canBeKey(s.db) {
		return nil, nil
	}
	readers.Lock()
	defer readers.Unlock()
	for _, r := range readers.on[s.db] {
		if r.table.collection != s.table.collection {
			continue
		}
		all = append(all, r)
		if r.name == name && r.saved == nil && s.table.collection == "" {
			inside = append(inside, r)
		}
	}
	return all, inside
}
