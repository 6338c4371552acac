package storage

import (
	"context"
	"regexp"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
)

// ErrNoCollection is a name that no collection has. Test for it with errors.Is.
var ErrNoCollection = errors.New("no such collection")

// Collection returns the store of a collection in the same database, and in the
// same transaction or batch. The database needs no other schema than
//
//	CREATE VIRTUAL TABLE name USING xml_collection
//
// A document that SQL has inserted without a name goes by its rowid, as
// "rowid:0000000017".
func (s *Store) Collection(ctx context.Context, name string) (*Store, error) {
	names, err := s.Collections(ctx)
	if err != nil {
		return nil, err
	}
	for _, other := range names {
		if foldASCII(other) == foldASCII(name) {
			return &Store{s.db, collectionTable(other), s.batch}, nil
		}
	}
	if len(names) == 0 {
		return nil, errors.Newf("%w: %q; the database has none", ErrNoCollection, name)
	}
	return nil, errors.Newf("%w: %q; the database has %q", ErrNoCollection, name, names)
}

// Collections returns the names of the database's collections, in order.
func (s *Store) Collections(ctx context.Context) (names []string, err error) {
	var virtual []struct{ Name, SQL string }
	schema := &Store{s.db, &table{lock: "main.sqlite_master"}, s.batch}
	err = schema.read(ctx, func(s *Store) error {
		return sqlx.SelectContext(ctx, s.db, &virtual, `SELECT name, sql FROM main.sqlite_master WHERE type = 'table' AND rootpage = 0 ORDER BY name`)
	})
	for _, t := range virtual {
		if createsCollection.MatchString(t.SQL) {
			names = append(names, t.Name)
		}
	}
	return names, errors.Wrap(err, "listing the collections")
}

const (
	sqlName = `(?:"(?:[^"]|"")*"|'(?:[^']|'')*'|` + "`(?:[^`]|``)*`" + `|\[[^\]]*\]|[\w$[:^ascii:]]+)`
	sqlGap  = `(?:\s|--[^\n]*\n|/\*(?:[^*]|\*+[^*/])*\*+/)*`
)

// createsCollection tells a collection by its statement, as SQLite keeps that,
// so that one which has lost its shadow tables is still known.
var createsCollection = regexp.MustCompile(`(?i)^CREATE VIRTUAL TABLE ` + sqlName + sqlGap + `USING` + sqlGap + "[\"'`[]?xml_collection\\b")

// foldASCII ignores case as SQLite does in the name of a table.
func foldASCII(name string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, name)
}
