package main

// Where a command's documents are: in xml_documents, or in a collection.

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/internal/shadow"
	"github.com/xpathlite/xpathlite/internal/transaction"
	"github.com/xpathlite/xpathlite/migrations"
	"github.com/xpathlite/xpathlite/storage"
)

// A place is the name of a collection, or "" for xml_documents. Its methods give SQL.
type place string

// names has the column name, in an index.
func (p place) names() string {
	if p == "" {
		return "xml_documents"
	}
	return shadow.Collection(p).Entries()
}

// document is a row whose column node is the document named ?1.
func (p place) document() string {
	if p == "" {
		return `(SELECT xml_doc(?1) AS node)`
	}
	return shadow.Collection(p).Document()
}

func (a *app) collectionFlag(root *cobra.Command) {
	root.PersistentFlags().Func("collection", "use the collection of this `NAME` in place of the table xml_documents; load makes it", func(name string) error {
		if name == "" {
			return errors.New("the name is empty")
		}
		a.collection = name
		return nil
	})
	cobra.CheckErr(root.RegisterFlagCompletionFunc("collection", a.completeCollections))
}

func (a *app) completeCollections(cmd *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) > 0 {
		a.wait = 0
		if db, err := a.openExisting(args[0], readAccess); err == nil {
			defer db.Close()
			names, _ = storage.New(db).Collections(cmd.Context())
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

var errNoDatabase = errors.New("--collection chooses a collection of a database, and none is given")

// severalCollections is a database in which a command cannot tell which to read.
type severalCollections struct{ names []string }

func (e *severalCollections) Error() string {
	return fmt.Sprintf("the database has the collections %q; choose one with --collection", e.names)
}

// enter moves a snapshot to the collection of the flag. Without the flag it stays
// on xml_documents, unless it only reads and that is absent or empty.
func (a *app) enter(ctx context.Context, s *snapshot, mode access) error {
	noStore := migrations.Check(ctx, s.conn)
	if noStore != nil && !errors.Is(noStore, migrations.ErrNoStore) {
		return noStore
	}
	var err error
	if s.collections, err = s.Collections(ctx); err != nil {
		return err
	}
	switch {
	case a.collection != "":
		return s.moveTo(ctx, a.collection)
	case len(s.collections) == 0:
		return noStore
	case mode != readAccess:
		return s.withCollectionHint(noStore)
	}
	if noStore == nil {
		if found, err := s.hasDocuments(ctx); found || err != nil {
			return err
		}
	}
	if len(s.collections) > 1 {
		return &severalCollections{s.collections}
	}
	return s.moveTo(ctx, s.collections[0])
}

func (s *snapshot) moveTo(ctx context.Context, collection string) (err error) {
	s.place = place(collection)
	s.Store, err = s.Collection(ctx, collection)
	return err
}

func (s *snapshot) hasDocuments(ctx context.Context) (found bool, err error) {
	err = s.conn.GetContext(ctx, &found, `SELECT EXISTS (SELECT 1 FROM `+s.place.names()+`)`)
	return found, err
}

// hasOnly reports whether there are known to be no more than so many documents.
func (s *snapshot) hasOnly(ctx context.Context, count int) bool {
	var hasMore bool
	err := s.conn.GetContext(ctx, &hasMore, `SELECT EXISTS (SELECT 1 FROM `+s.place.names()+` LIMIT 1 OFFSET ?)`, count)
	return err == nil && !hasMore
}

// collectionHint tells a command on xml_documents where else there are documents. It may be "".
func (s *snapshot) collectionHint() string {
	if s.place != "" || len(s.collections) == 0 {
		return ""
	}
	return fmt.Sprintf("this is about the table xml_documents; --collection chooses one of %q", s.collections)
}

func (s *snapshot) withCollectionHint(err error) error {
	if hint := s.collectionHint(); hint != "" {
		return errors.WithHint(err, hint)
	}
	return err
}

// makeCollection makes that of the flag, unless it is there. It reads the XML
// that SQL inserts as this load reads its files.
func (a *app) makeCollection(ctx context.Context, conn *sqlx.Conn) (store *storage.Store, err error) {
	if slices.Contains(storeTables, strings.ToLower(a.collection)) {
		return nil, errors.Newf("a collection cannot be called %s, which is the name of the store's own table", a.collection)
	}
	var options []string
	if a.reading.repair {
		options = append(options, "repair = 1")
	}
	if a.reading.html {
		options = append(options, "html = 1")
	}
	if a.reading.search {
		options = append(options, "search = 1")
	}
	create := `CREATE VIRTUAL TABLE ` + shadow.Collection(a.collection).Table() + ` USING xml_collection`
	if len(options) > 0 {
		create += "(" + strings.Join(options, ", ") + ")"
	}
	err = transaction.Write.Run(ctx, conn, func() error {
		if err := migrations.Check(ctx, conn); err != nil && !errors.Is(err, migrations.ErrNoStore) {
			return err
		}
		store, err = storage.New(conn).Collection(ctx, a.collection)
		if err == nil && a.reading.search {
			return requireSearch(ctx, conn, a.collection)
		}
		if !errors.Is(err, storage.ErrNoCollection) {
			return err
		}
		if _, err := conn.ExecContext(ctx, create); err != nil {
			return errors.Wrapf(err, "making the collection %q", a.collection)
		}
		store, err = storage.New(conn).Collection(ctx, a.collection)
		return err
	})
	return store, err
}

var searchOption = regexp.MustCompile(`(?i)\bsearch\s*=\s*['"]*(1|true)`)

// requireSearch refuses a collection that was made without the substring index, which --search cannot add.
func requireSearch(ctx context.Context, conn *sqlx.Conn, collection string) error {
	var create string
	err := conn.GetContext(ctx, &create, `SELECT sql FROM main.sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE`, collection)
	if err != nil || searchOption.MatchString(create) {
		return err
	}
	return errors.WithHint(errors.Newf("the collection %q was made without a substring index", collection), "load into a new collection, or leave --search out")
}
