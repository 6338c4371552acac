package storage_test

import (
	"fmt"
	"testing"

	"github.com/xpathlite/xpathlite/storage"
)

func TestChangingTheDocumentOfALoop(t *testing.T) {
	changes := map[string]func(*storage.Store, string) error{
		"replace": func(s *storage.Store, name string) error { return put(t, s, name, "<new/>") },
		"delete": func(s *storage.Store, name string) error {
			must(t, put(t, s, name, noise(50_000)))
			return s.Delete(t.Context(), name)
		},
	}
	for change, apply := range changes {
		for _, size := range []int{1000, 200_000} {
			for _, xpath := range []string{"//v[position() < 4 or position() = last()]", "count(//v)"} {
				t.Run(fmt.Sprint(change, size, xpath), func(t *testing.T) {
					store, db := open(t, "a", noise(size), "b", noise(size+1))
					want, err := collect(t.Context(), store, xpath, storage.WithPaths())
					must(t, err)
					tx := db.MustBegin()
					var got []storage.Result
					for result, err := range newStore(tx).Query(t.Context(), xpath, storage.WithPaths()) {
						must(t, err)
						got = append(got, result)
						must(t, apply(newStore(tx), result.Document))
					}
					must(t, tx.Commit())
					equal(t, got, want)
					equal(t, values(t, store, "name(*)"), map[string]string{"replace": "new new"}[change])
				})
			}
		}
	}
}

func TestLoopSeesItsChangesToLaterDocuments(t *testing.T) {
	store, _ := open(t, "a", "<r>a</r>", "b", "<r>b</r>", "c", "<r>c</r>")
	seen := ""
	must(t, store.Batch(t.Context(), func(batch *storage.Store) error {
		for result, err := range batch.Query(t.Context(), "/r") {
			must(t, err)
			seen += result.Value
			if result.Document == "a" {
				must(t, batch.Delete(t.Context(), "b"))
				must(t, put(t, batch, "c", "<r>new</r>"))
			}
		}
		return nil
	}))
	equal(t, seen, "anew")
}
