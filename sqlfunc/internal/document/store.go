// Package document turns any argument of an SQL function into a document, and
// decides how long that lives.
//
// There are three lengths of life. What [Store.Open] returns lasts for the call.
// A holder is an open cursor, or a running statement whose functions have asked
// for something to be kept. An epoch is a stretch of time with at least one
// holder; handles and nodes belong to the epoch that made them, and so outlive
// the cursor or the row that they came from.
//
// Each place that has documents answers one question:
//
//	parsed.go  has this XML been parsed?                    for the epoch
//	kept.go    which index, passed by value, has this node? for the epoch
//	rows.go    what does the row of this handle hold now?   for the holders that use rows
//	segment.go which part of a collection has this node?    for the epoch
//	cache.go   has this part of a stored index been read?   for the process
package document

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A Store has the documents of one connection.
type Store struct {
	db  capi.DB
	ctx context.Context // of whichever call is running

	epoch   uint64
	holders int
	serial  uintptr // numbers holders and marks

	parsed   parsedXML
	kept     keptDocuments
	rows     openRows
	views    views
	pins     []*Pin
	segments map[index.Digest]*Segment // of collections, whose nodes have been given out

	// The first few are in use. They form a stack, as reading a row can evaluate
	// a generated column, and so start a call inside a call.
	arguments []*argument
	inUse     int
}

// An argument is what one open document needs until its call ends.
type argument struct {
	doc      *index.Doc
	borrowed index.Doc // reads SQLite's memory
	view     *view     // reads the process's cache
	// Where a view finds what the cache lacks, if not in a row.
	value bytes.Reader
	file  io.SectionReader
}

// NewStore returns the store of a connection. ctx.Err says whether to stop the running call.
func NewStore(ctx context.Context, db capi.DB) *Store {
	s := &Store{db: db, ctx: ctx, epoch: rand.Uint64()}
	s.rows.layout.refused = capi.LibraryVersion() >= refusesGenerated
	return s
}

// A Scope stands for the documents that one call opens.
type Scope int

// Enter starts a call.
func (s *Store) Enter() Scope { return Scope(s.inUse) }

// Leave ends a call. Its documents must not be used again.
func (s *Store) Leave(scope Scope) {
	for _, a := range s.arguments[scope:s.inUse] {
		a.doc = nil
		if a.borrowed.Blob() != nil {
			a.borrowed.Release()
		}
		if a.view != nil {
			a.view.leave()
			a.view = nil
			a.value.Reset(nil)
		}
	}
	s.inUse = int(scope)
}

// Blame returns err, unless that may come from damage to a document of the call.
// It then returns what verify.Blame finds.
func (s *Store) Blame(scope Scope, err error) error {
	var documents []*index.Doc
	for _, a := range s.arguments[scope:s.inUse] {
		documents = append(documents, a.doc)
	}
	return verify.Blame(s.ctx, err, documents...)
}

func (s *Store) newArgument() *argument {
	if s.inUse == len(s.arguments) {
		s.arguments = append(s.arguments, new(argument))
	}
	s.inUse++
	return s.arguments[s.inUse-1]
}

// NewHolder returns a holder for a cursor, which must give it to each of its
// calls, and to Release when it closes.
func (s *Store) NewHolder() capi.Holder {
	s.holders++
	s.serial++
	return capi.Holder(s.serial)
}

// hold returns the holder on whose behalf call runs.
func (s *Store) hold(call capi.Call) capi.Holder {
	if call.Holder() == 0 {
		call.SetHolder(s.NewHolder())
	}
	return call.Holder()
}

// Release frees what was kept for a holder, and with the last one ends the epoch.
func (s *Store) Release(h capi.Holder) {
	s.rows.release(h)
	s.parsed.release(h)
	s.holders--
	if s.Idle() {
		s.epoch++
		s.parsed = parsedXML{}
		s.segments = nil
		s.kept.clear()
		s.views.clear()
	}
}

// Idle reports whether there is no holder.
func (s *Store) Idle() bool { return s.holders == 0 }

// promote moves s[i] to the front of a list that is in order of last use.
func promote[T any](s []T, i int) T {
	used := s[i]
	if i > 0 {
		copy(s[1:], s[:i])
		s[0] = used
	}
	return used
}
