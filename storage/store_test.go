package storage_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jmoiron/sqlx"

	"github.com/xpathlite/xpathlite/storage"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got error %v, want %v", err, want)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// open makes a store with documents given as name, XML, name, XML.
func open(t *testing.T, documents ...string) (*storage.Store, *sqlx.DB) {
	t.Helper()
	db := sqlx.MustOpen("xpathlite", filepath.Join(t.TempDir(), "test.db"))
	t.Cleanup(func() { db.Close() })
	store, err := storage.Open(t.Context(), db)
	must(t, err)
	if onCollection {
		db.MustExec(`CREATE VIRTUAL TABLE ` + oddTable + ` USING xml_collection`)
		store, err = store.Collection(t.Context(), oddName)
		must(t, err)
	}
	for i := 0; i < len(documents); i += 2 {
		must(t, put(t, store, documents[i], documents[i+1]))
	}
	return store, db
}

func put(t *testing.T, store *storage.Store, name, xml string) error {
	return store.Put(t.Context(), name, strings.NewReader(xml))
}

func names(t *testing.T, store *storage.Store, pattern string) string {
	t.Helper()
	entries, err := store.List(t.Context(), pattern)
	must(t, err)
	var all []string
	for _, e := range entries {
		all = append(all, e.Name)
	}
	return strings.Join(all, " ")
}

func export(t *testing.T, store *storage.Store, name string) string {
	t.Helper()
	var out strings.Builder
	must(t, store.Export(t.Context(), name, &out))
	return out.String()
}

// noise returns a document of about size bytes that compresses poorly.
func noise(size int) string {
	random := rand.New(rand.NewPCG(1, uint64(size)))
	var b strings.Builder
	for b.Len() < size {
		fmt.Fprintf(&b, "<v>%x</v>", random.Uint64())
	}
	return "<r>" + b.String() + "</r>"
}

func TestPutGetDelete(t *testing.T) {
	store, _ := open(t, "b/é", "<b/>", "a", `<a x="1">one &amp; two</a>`, "b/c/d", "<d/>")
	equal(t, names(t, store, "*"), "a b/c/d b/é")
	equal(t, names(t, store, "b/?"), "b/é")
	equal(t, export(t, store, "a"), `<a x="1">one &amp; two</a>`)
	equal(t, export(t, store, "b/é"), "<b/>")

	doc, err := store.Get(t.Context(), "b/c/d")
	must(t, err)
	equal(t, doc.Name(doc.FirstChild(xmlindex.Root)), "d")

	must(t, store.Delete(t.Context(), "a"))
	_, err = store.Get(t.Context(), "a")
	wantError(t, err, storage.ErrNotFound)
	wantError(t, store.Delete(t.Context(), "a"), storage.ErrNotFound)
	wantError(t, store.Delete(t.Context(), "b*"), storage.ErrNotFound)
	wantError(t, store.Export(t.Context(), "a", io.Discard), storage.ErrNotFound)
}

func TestReplaceKeepsTheID(t *testing.T) {
	store, _ := open(t, "a", "<old/>", "b", "<b/>")
	blob, err := xmlindex.Build(strings.NewReader("<new>text</new>"))
	must(t, err)
	must(t, store.PutIndex(t.Context(), "a", blob))
	entries, err := store.List(t.Context(), "a")
	must(t, err)
	want := storage.Entry{ID: 1, Name: "a", Size: int64(len(blob))}
	if onCollection {
		want.Size = 0
	}
	equal(t, entries, []storage.Entry{want})
	equal(t, export(t, store, "a"), "<new>text</new>")
}

func TestBadInputKeepsTheEarlierDocument(t *testing.T) {
	store, _ := open(t, "a", "<old/>")
	err := put(t, store, "a", "<a>\n<b></a>")
	wantError(t, err, xmlindex.ErrSyntax)
	if line, _, ok := xmlindex.Position(err); !ok || line != 2 || !strings.HasPrefix(err.Error(), "a: ") {
		t.Errorf("%v does not name the document and line 2", err)
	}
	blob, err := xmlindex.Build(strings.NewReader("<new>text</new>"))
	must(t, err)
	wantError(t, store.PutIndex(t.Context(), "a", blob[:len(blob)-1]), xmlindex.ErrCorrupt)
	wantError(t, store.PutIndex(t.Context(), "a", []byte("<new/>")), xmlindex.ErrNotIndex)
	wantError(t, store.Put(t.Context(), "a", strings.NewReader(noise(4000)), xmlindex.WithMaxSize(1000)), xmlindex.ErrTooLarge)
	for _, name := range []string{"", "a\x00b", "\xff"} {
		if put(t, store, name, "<a/>") == nil {
			t.Errorf("the name %q is accepted", name)
		}
	}
	equal(t, names(t, store, "*"), "a")
	equal(t, export(t, store, "a"), "<old/>")
}

func TestPlainInsert(t *testing.T) {
	store, db := open(t)
	db.MustExec(`INSERT INTO xml_documents(name, doc) VALUES (?, xml_index(?))`, "a", "<a>by SQL</a>")
	equal(t, export(t, store, "a"), "<a>by SQL</a>")
}

func TestCancelledContext(t *testing.T) {
	store, _ := open(t, "a", "<a/>")
	ctx, cancel := context.WithCancel(t.Context())
	err := store.Batch(ctx, func(batch *storage.Store) error {
		defer cancel()
		return put(t, batch, "b", "<b/>")
	})
	wantError(t, err, context.Canceled)
	wantError(t, store.Put(ctx, "b", strings.NewReader("<b/>")), context.Canceled)
	wantError(t, store.Delete(ctx, "a"), context.Canceled)
	wantError(t, store.Export(ctx, "a", io.Discard), context.Canceled)
	equal(t, names(t, store, "*"), "a")
}

func TestBatch(t *testing.T) {
	store, db := open(t, "a", "<old/>")
	db.SetMaxOpenConns(1)
	stop := errors.New("stop")
	change := func(batch *storage.Store) {
		must(t, batch.Delete(t.Context(), "a"))
		must(t, put(t, batch, "b", "<b/>"))
	}

	wantError(t, store.Batch(t.Context(), func(batch *storage.Store) error { change(batch); return stop }), stop)
	equal(t, names(t, store, "*"), "a")

	func() {
		defer func() { equal(t, recover(), any("stop")) }()
		must(t, store.Batch(t.Context(), func(batch *storage.Store) error { change(batch); panic("stop") }))
	}()
	equal(t, names(t, store, "*"), "a")

	must(t, store.Batch(t.Context(), func(batch *storage.Store) error {
		change(batch)
		wantError(t, put(t, batch, "malformed", "<"), xmlindex.ErrSyntax)
		wantError(t, batch.Batch(t.Context(), func(inner *storage.Store) error {
			must(t, put(t, inner, "undone", "<u/>"))
			return stop
		}), stop)
		return put(t, batch, "c", "<c/>")
	}))
	equal(t, names(t, store, "*"), "b c")
}

func TestCallersTransaction(t *testing.T) {
	store, db := open(t, "a", "<a>old</a>")
	for _, commit := range []bool{false, true} {
		tx := db.MustBegin()
		inside := newStore(tx)
		must(t, inside.Batch(t.Context(), func(batch *storage.Store) error { return put(t, batch, "a", "<a>new</a>") }))
		equal(t, values(t, inside, "/a"), "new")
		equal(t, values(t, store, "/a"), "old")
		if commit {
			must(t, tx.Commit())
		} else {
			must(t, tx.Rollback())
		}
	}
	equal(t, values(t, store, "/a"), "new")
}

func TestFullDatabase(t *testing.T) {
	for _, depth := range []int{0, 1, 2} {
		store, db := open(t, "a", "<old/>")
		db.SetMaxOpenConns(1)
		db.MustExec(`PRAGMA max_page_count = 20`)

		// Whoever passes over the error must still not commit half a batch.
		var write func(s *storage.Store, depth int) error
		write = func(s *storage.Store, depth int) error {
			if depth == 0 {
				return put(t, s, "a", noise(400_000))
			}
			return s.Batch(t.Context(), func(batch *storage.Store) error {
				must(t, put(t, batch, "before", "<b/>"))
				_ = write(batch, depth-1)
				_ = put(t, batch, "after", "<c/>")
				return nil
			})
		}
		if err := write(store, depth); err == nil || !strings.Contains(err.Error(), "full") {
			t.Errorf("depth %d: got %v, want a full database", depth, err)
		}
		equal(t, names(t, store, "*"), "a")
		equal(t, export(t, store, "a"), "<old/>")
		must(t, put(t, store, "b", "<b/>"))
	}
}
