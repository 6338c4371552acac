package storage_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/jmoiron/sqlx"

	"github.com/xpathlite/xpathlite/storage"
)

func Example() {
	ctx := context.Background()
	db := sqlx.MustOpen("xpathlite", ":memory:")
	defer db.Close()
	db.SetMaxOpenConns(1) // each connection to :memory: is a database of its own

	store, err := storage.Open(ctx, db)
	if err != nil {
		log.Fatal(err)
	}
	err = store.Batch(ctx, func(batch *storage.Store) error {
		if err := batch.Put(ctx, "menus/lunch", strings.NewReader(`<menu><dish price="6">Soup</dish><dish price="14">Trout</dish></menu>`)); err != nil {
			return err
		}
		return batch.Put(ctx, "menus/dinner", strings.NewReader(`<menu><dish price="9">Risotto</dish></menu>`))
	})
	if err != nil {
		log.Fatal(err)
	}
	for result, err := range store.Query(ctx, "//dish[@price < $limit]", storage.Matching("menus/*"), storage.Var("limit", 10)) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Document, result.Value)
	}
	// Output:
	// menus/dinner Risotto
	// menus/lunch Soup
}
