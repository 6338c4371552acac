package document

import (
	"strings"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A SchemaChangedError says that the calling statement must not take another step.
//
// SQLite checks the schema of each database that a statement names before that
// starts. It cannot know of a table that only xml_doc names, so it is our inner
// statement that finds another connection's DDL or VACUUM. SQLite then frees the
// schema of that database and with it that of TEMP, to which the calling
// statement may have pointers. Nothing can prevent this, and no harm is done if
// that statement ends at once.
type SchemaChangedError struct {
	// Restartable says that the statement has given no row, and is the only one
	// that runs, so that undoing it and running it again shows to no one.
	Restartable bool
}

func (*SchemaChangedError) Error() string {
	return "the database schema has changed under this statement; run it again"
}

// guardTemp runs read, which makes the first inner statements on a table. Later
// ones are safe, as the read transaction then keeps the schema from changing.
func (s *Store) guardTemp(read func() error) error {
	if !s.db.UsesTemp() {
		return read()
	}
	watch, err := s.db.WatchTemp()
	if err != nil {
		return err
	}
	defer watch.Close()
	outcome := read()
	if capi.CodeOf(outcome) == capi.Interrupted {
		return outcome
	}
	freed, err := watch.Freed()
	if err != nil {
		return err
	}
	if !freed {
		return outcome
	}
	// The outcome no longer counts. Under CREATE TEMP TABLE it is SQLITE_CORRUPT,
	// since SQLite has tried to load a schema that is half written.
	activity := s.db.Activity()
	if activity.Writer != 0 {
		return &SchemaChangedError{Restartable: activity.Running == 1+s.rows.running()}
	}
	err = s.checkTempReaders()
	if err != nil {
		return err
	}
	return outcome
}

// checkTempReaders returns nil if a statement that only reads can go on. It has a
// pointer into the schema only to check the type of a virtual column in a STRICT table.
func (s *Store) checkTempReaders() error {
	unsafe := false
	err := eachDefinition(s.db, "temp", func(_, sql string) {
		unsafe = unsafe || strings.Contains(foldCase(sql), "strict") && mayGenerate(sql)
	})
	if unsafe || isRefusal(err) {
		return new(SchemaChangedError)
	}
	return err
}
