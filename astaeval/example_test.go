package astaeval_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func Example() {
	ctx := context.Background()
	blob, err := xmlindex.Build(strings.NewReader(
		`<shed><tool price="12">rake</tool><tool price="48">scythe</tool><tool price="60">barrow</tool></shed>`))
	if err != nil {
		log.Fatal(err)
	}
	doc, err := xmlindex.Open(blob)
	if err != nil {
		log.Fatal(err)
	}
	query, err := astaeval.Compile(`//tool[@price > $least]`)
	if err != nil {
		log.Fatal(err)
	}
	bindings, err := astaeval.NewBindings(map[string]any{"least": 40}, nil)
	if err != nil {
		log.Fatal(err)
	}
	nodes, err := query.Select(ctx, doc, astaeval.With(bindings))
	if err != nil {
		log.Fatal(err)
	}
	for _, n := range nodes {
		fmt.Println(doc.Value(n))
	}
	// Output:
	// scythe <nil>
	// barrow <nil>
}
