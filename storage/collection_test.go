package storage_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/jmoiron/sqlx"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/storage"
)

const (
	oddName  = `my "c'; --%s`
	oddTable = `"my ""c'; --%s"`
)

// onCollection makes open and newStore use a collection.
var onCollection bool

func newStore(db storage.DB) *storage.Store {
	if onCollection {
		return storage.NewOnCollection(db, oddName)
	}
	return storage.New(db)
}

func useCollection(t *testing.T) {
	onCollection = true
	t.Cleanup(func() { onCollection = false })
}

func TestOnACollection(t *testing.T) {
	useCollection(t)
	for _, test := range []func(*testing.T){
		TestPutGetDelete, TestReplaceKeepsTheID, TestBadInputKeepsTheEarlierDocument, TestCancelledContext, TestBatch,
		TestCallersTransaction, TestFullDatabase, TestQuery, TestLeavingTheLoopFreesTheConnection, TestWritingInsideTheLoop,
		TestReadersSeeOneSnapshot, TestChangingTheDocumentOfALoop, TestLoopSeesItsChangesToLaterDocuments,
		TestWritesAfterAFailedCommitAreKept, TestBatchInATransactionBegunBySQL, TestWhatCannotBeUndoneIsNeverCommitted,
		TestBatchNoticesThatItsTransactionEnded, TestWriteInALoopOnAConnReportsItsOwnCommit, TestBatchThatReadsFirstWaitsForAWriter,
		TestDeadlineEndsTheWaitForALock, TestDeadlineEndsTheWaitToSpill, TestAWaitThatCannotEndIsRefusedAtOnce,
		TestScanEqualsEachDocumentInTurn, TestLoopSeesChangesBySQL, TestLoopPassesOverWhatItAdds,
	} {
		name := runtime.FuncForPC(reflect.ValueOf(test).Pointer()).Name()
		t.Run(name[strings.LastIndex(name, ".")+1:], test)
	}
}

func TestChoosingACollection(t *testing.T) {
	store, db := open(t, "plain", "<a/>")
	_, err := store.Collection(t.Context(), "c")
	wantError(t, err, storage.ErrNoCollection)
	db.MustExec(`CREATE VIRTUAL TABLE main.[a b] /* USING fts3 */ using "XML_collection"(repair = 1);
		CREATE VIRTUAL TABLE É USING xml_collection; CREATE TABLE c(name, xml); CREATE TABLE c_state(id);
		CREATE VIRTUAL TABLE "t USING xml_collection" USING xml_table(rows = '/a', b TEXT)`)
	for _, wrong := range []string{"c", "é", "", "xml_documents", "t USING xml_collection"} {
		_, err = store.Collection(t.Context(), wrong)
		wantError(t, err, storage.ErrNoCollection)
		equal(t, err.Error(), fmt.Sprintf(`no such collection: %q; the database has ["a b" "É"]`, wrong))
	}
	wantError(t, store.Batch(t.Context(), func(batch *storage.Store) error {
		c, err := batch.Collection(t.Context(), "A B")
		must(t, err)
		must(t, put(t, c, "undone", "<a/>"))
		equal(t, names(t, c, "*")+" "+names(t, batch, "*"), "undone plain")
		return c.Delete(t.Context(), "plain")
	}), storage.ErrNotFound)
	equal(t, names(t, storage.NewOnCollection(db, "a b"), "*"), "")
}

func TestDocumentsWithoutNames(t *testing.T) {
	useCollection(t)
	store, db := open(t, "z", "<r>z</r>", "a", "<r>a</r>")
	db.MustExec(`INSERT INTO ` + oddTable + `(rowid, xml) VALUES (9, '<r>9</r>'), (10, '<r>10</r>')`)
	equal(t, names(t, store, "*"), "a rowid:0000000009 rowid:0000000010 z")
	equal(t, values(t, store, "/r"), "a 9 10 z")
	equal(t, values(t, store, "string(/r)", storage.Matching("rowid:*")), "9 10")
	equal(t, export(t, store, "rowid:0000000010"), "<r>10</r>")
	for _, name := range []string{"rowid:9", "rowid:0000000001", "other:0000000009"} {
		wantError(t, store.Delete(t.Context(), name), storage.ErrNotFound)
	}
	must(t, store.Delete(t.Context(), "rowid:0000000009"))
	equal(t, values(t, store, "/r"), "a 10 z")
}

func fill(t *testing.T, store *storage.Store, order []int, xml func(int) string) {
	must(t, store.Batch(t.Context(), func(batch *storage.Store) error {
		for _, i := range order {
			must(t, put(t, batch, fmt.Sprintf("d%04d", i), xml(i)))
		}
		return nil
	}))
}

// inTurn is the results and the error of a query for each document.
func inTurn(t *testing.T, store *storage.Store, names []string, xpath string, opts ...storage.QueryOption) (all []storage.Result, _ error) {
	for _, name := range names {
		results, err := collect(t.Context(), store, xpath, append(opts, storage.Named(name))...)
		if all = append(all, results...); err != nil {
			return all, err
		}
	}
	return all, nil
}

func TestScanEqualsEachDocumentInTurn(t *testing.T) {
	shuffled := rand.New(rand.NewPCG(3, 5)).Perm(1100)
	for _, order := range [][]int{slices.Sorted(slices.Values(shuffled)), shuffled} {
		store, db := open(t)
		fill(t, store, order, func(i int) string {
			switch i {
			case 500:
				return `<r xmlns:p="urn:p" id="500">` + noise(60_000) + `</r>`
			case 1050:
				return `<r id="1050" pattern="("/>`
			}
			return fmt.Sprintf(`<r xmlns:p="urn:%d" id="%d"><p:w>%[2]d</p:w>%s</r>`, i%3, i, strings.Repeat("<v>x</v>", i%3))
		})
		onConn := newStore(connection(t, db))
		some := strings.Fields(names(t, store, "d?0[45]?"))
		backward := slices.Clone(some)
		slices.Reverse(backward)
		for _, xpath := range []string{
			"/r/@id | /r/v", `/r[@id = "77"]`, "/r[@id mod 100 = 50]/@id", "/none", "count(//v)",
			"//p:w", "matches('a', concat('a', @pattern))",
		} {
			for _, c := range []struct {
				names  []string
				choice storage.QueryOption
			}{
				{strings.Fields(names(t, store, "*")), storage.Matching("*")},
				{some, storage.Matching("d?0[45]?")},
				{strings.Fields(names(t, store, "d?0[46]?")), storage.Matching("d?0[46]?")}, // around the one that fails
				{some, storage.Named(some...)},
				{backward, storage.Named(backward...)},
				{append(some[:6:6], "d0046x"), storage.Named(append(some[:6:6], "d0046x")...)},
			} {
				want, wantErr := inTurn(t, onConn, c.names, xpath, storage.WithPaths())
				for _, s := range []*storage.Store{store, onConn} {
					got, err := collect(t.Context(), s, xpath, c.choice, storage.WithPaths())
					if !slices.Equal(got, want) || fmt.Sprint(err) != fmt.Sprint(wantErr) {
						t.Errorf("%s on %d documents: %d results and %v, want %d and %v", xpath, len(c.names), len(got), err, len(want), wantErr)
					}
				}
			}
		}
		_, err := collect(t.Context(), store, "//p:w")
		wantError(t, err, astaeval.ErrSyntax)
		equal(t, strings.HasPrefix(err.Error(), "d1050: "), true)
	}
}

func changeBySQL(tx *sqlx.Tx, name, xml string) {
	table, column := "xml_documents", "doc"
	if onCollection {
		table, column = oddTable, "xml"
	}
	if xml == "" {
		tx.MustExec(`DELETE FROM `+table+` WHERE name = ?`, name)
	} else {
		tx.MustExec(`INSERT OR REPLACE INTO `+table+`(name, `+column+`) VALUES (?, xml_index(?))`, name, xml)
	}
}

func TestLoopSeesChangesBySQL(t *testing.T) {
	for _, order := range [][]int{{0, 1, 2, 3}, {3, 1, 0, 2}} {
		for _, others := range []string{"<r>old</r>", "<other/>"} {
			store, db := open(t)
			fill(t, store, order, func(i int) string { return map[bool]string{true: "<r>first</r>", false: others}[i == 0] })
			tx, seen := db.MustBegin(), ""
			for result, err := range newStore(tx).Query(t.Context(), "/r") {
				must(t, err)
				if seen += result.Value + " "; result.Value == "first" {
					changeBySQL(tx, "d0000", "")
					changeBySQL(tx, "d0001", "")
					changeBySQL(tx, "d0002", "<r>new</r>")
					changeBySQL(tx, "d0003", "<other/>")
				}
			}
			must(t, tx.Commit())
			equal(t, seen, "first new ")
		}
	}
}

func TestLoopPassesOverWhatItAdds(t *testing.T) {
	store, _ := open(t, "a", "<r/>", "b", "<r/>")
	must(t, store.Batch(t.Context(), func(batch *storage.Store) error {
		for result, err := range batch.Query(t.Context(), "/r") {
			must(t, err)
			if len(result.Document) > 1 {
				t.Fatalf("the loop visits %s", result.Document)
			}
			must(t, put(t, batch, result.Document+"+", "<r/>"))
		}
		return nil
	}))
	equal(t, names(t, store, "*"), "a a+ b b+")
}
