package storage_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"
	"github.com/mattn/go-sqlite3"
	"golang.org/x/sync/errgroup"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/storage"
)

func collect(ctx context.Context, store *storage.Store, xpath string, opts ...storage.QueryOption) (results []storage.Result, _ error) {
	for result, err := range store.Query(ctx, xpath, opts...) {
		if err != nil {
			return results, err
		}
		results = append(results, result)
	}
	return results, nil
}

func values(t *testing.T, store *storage.Store, xpath string, opts ...storage.QueryOption) string {
	t.Helper()
	results, err := collect(t.Context(), store, xpath, opts...)
	must(t, err)
	var all []string
	for _, r := range results {
		all = append(all, r.Value)
	}
	return strings.Join(all, " ")
}

func TestQuery(t *testing.T) {
	store, _ := open(t, "b", `<r><v n="3">three</v></r>`, "a", `<r><v n="1">one</v><v n="2">two</v></r>`, "ns", `<r xmlns="urn:x"><v>four</v></r>`)
	type options = []storage.QueryOption
	for _, c := range []struct {
		xpath string
		opts  options
		want  string
	}{
		{"//v", nil, "one two three"},
		{"//v", options{storage.Named("b", "a")}, "three one two"},
		{"//v", options{storage.Named()}, ""},
		{"//v[@n = $n]", options{storage.Var("n", []int{3, 1})}, "one three"},
		{"reverse(//v), 1e21, 0 div 0, 0.5, false(), '<'", options{storage.Named("a"), storage.AsXML()}, `<v n="2">two</v> <v n="1">one</v> 1000000000000000000000 NaN 0.5 false <`},
		{"//v/upper-case(.)", options{storage.WithPaths()}, "ONE TWO THREE"},
		{"//v", options{storage.Matching("[b-z]*")}, "three"},
		{"//v", options{storage.Matching("none*")}, ""},
		{"//v[@n > $n]", options{storage.Var("n", 1)}, "two three"},
		{"//v[$n]", options{storage.Var("n", 2)}, "two"},
		{"//v[. = $s]/@n", options{storage.Var("s", "two")}, "2"},
		{"$nothing", options{storage.Var("nothing", nil)}, ""},
		{"//x:v", options{storage.Namespace("x", "urn:x")}, "four"},
		{"//v", options{storage.Namespace("", "*")}, "one two three four"},
		{"//*:v", options{storage.Named("ns"), storage.AsXML()}, `<v xmlns="urn:x">four</v>`},
		{"count(//v)", nil, "2 1 0"},
		{"1 div count(//v)", nil, "0.5 1 Infinity"},
		{"number(//@n) * 1000000000000 * 1000000000", nil, "1000000000000000000000 3000000000000000000000 NaN"},
		{"//v = 'two'", nil, "true false false"},
	} {
		if got := values(t, store, c.xpath, c.opts...); got != c.want {
			t.Errorf("%s = %q, want %q", c.xpath, got, c.want)
		}
	}

	for xpath, want := range map[string]storage.Result{
		"//v":         {Document: "b", Type: "element", Value: "three", Path: "/r[1]/v[1]"},
		"//@n":        {Document: "b", Type: "attribute", Value: "3", Path: "/r[1]/v[1]/@n"},
		"string(//w)": {Document: "b", Type: "string"},
		"count(//v)":  {Document: "b", Type: "number", Value: "1"},
		"not(//v)":    {Document: "b", Type: "boolean", Value: "false"},
	} {
		got, err := collect(t.Context(), store, xpath, storage.Named("b"), storage.WithPaths())
		must(t, err)
		equal(t, got, []storage.Result{want})
	}
}

func TestQueryErrors(t *testing.T) {
	store, db := open(t, "a", "<a/>", "cut", "<a>text</a>")
	_, err := collect(t.Context(), store, "//a[", storage.Matching("none"))
	wantError(t, err, astaeval.ErrSyntax)
	_, err = collect(t.Context(), store, "/a", storage.Named("a", "missing"))
	wantError(t, err, storage.ErrNotFound)
	for _, value := range []any{math.NaN(), [][]int{{1}}, []string{"\xff"}} {
		if _, err = collect(t.Context(), store, "$v", storage.Var("v", value)); err == nil {
			t.Errorf("the variable %v is accepted", value)
		}
	}

	db.MustExec(`UPDATE xml_documents SET doc = substr(doc, 1, length(doc) - 1) WHERE name = 'cut'`)
	results, err := collect(t.Context(), store, "/a")
	if len(results) != 1 || err == nil || !strings.HasPrefix(err.Error(), "cut: ") {
		t.Errorf("got %v and %v, want one result and then an error about cut", results, err)
	}
}

func TestLargeDocumentIsReadInPlace(t *testing.T) {
	store, db := open(t, "large", noise(400_000))
	conn, err := db.Connx(t.Context())
	must(t, err)
	defer conn.Close()
	want := values(t, store, "count(//v)") + " " + values(t, store, "//v[last()]")
	// From here on, loading the blob as a value is an error.
	must(t, conn.Raw(func(c any) error {
		c.(*sqlite3.SQLiteConn).SetLimit(sqlite3.SQLITE_LIMIT_LENGTH, 20_000)
		return nil
	}))
	limited := newStore(conn)
	equal(t, names(t, limited, "*"), "large")
	equal(t, values(t, limited, "count(//v)")+" "+values(t, limited, "//v[last()]"), want)
	if _, err := limited.Get(t.Context(), "large"); err == nil {
		t.Error("the limit does not stop a read of the whole blob")
	}
}

func TestLeavingTheLoopFreesTheConnection(t *testing.T) {
	store, db := open(t, "a", "<r><v/><v/></r>", "b", "<r><v/></r>")
	db.SetMaxOpenConns(1)
	for _, err := range store.Query(t.Context(), "//v") {
		must(t, err)
		break
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range store.Query(ctx, "//v") {
		cancel()
	}
	wantError(t, last, context.Canceled)
	must(t, store.Batch(t.Context(), func(batch *storage.Store) error { return put(t, batch, "c", "<c/>") }))
}

func TestWritingInsideTheLoop(t *testing.T) {
	store, _ := open(t, "a", "<r><v>x</v><v>y</v></r>")
	must(t, store.Batch(t.Context(), func(batch *storage.Store) error {
		for result, err := range batch.Query(t.Context(), "//v") {
			must(t, err)
			must(t, put(t, batch, result.Value, "<copy/>"))
		}
		return nil
	}))
	equal(t, names(t, store, "*"), "a x y")
}

func TestReadersSeeOneSnapshot(t *testing.T) {
	for _, journal := range []string{"DELETE", "WAL"} {
		store, db := open(t)
		db.MustExec("PRAGMA journal_mode = " + journal)
		filler := noise(30_000)
		write := func(version int) error {
			xml := fmt.Sprintf("<d><n>%d</n>%s<n>%[1]d</n></d>", version, filler)
			return store.Batch(t.Context(), func(batch *storage.Store) error {
				return errors.Join(put(t, batch, "a", xml), put(t, batch, "b", xml))
			})
		}
		must(t, write(0))

		var group errgroup.Group
		written, done := context.WithCancel(t.Context())
		for range 3 {
			group.Go(func() error {
				for i := 0; i < 500 && written.Err() == nil; i++ {
					r, err := collect(t.Context(), store, "//n")
					if err != nil {
						return err
					}
					if len(r) != 4 || r[0].Value != r[1].Value || r[1].Value != r[2].Value || r[2].Value != r[3].Value {
						return errors.Newf("%s: mixed versions: %v", journal, r)
					}
				}
				return nil
			})
		}
		group.Go(func() (err error) {
			defer done()
			for version := 1; version <= 25 && err == nil; version++ {
				err = write(version)
			}
			return err
		})
		must(t, group.Wait())
	}
}
