package xmlindex_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/xpathlite/xpathlite/xmlindex"
)

func Example() {
	blob, err := xmlindex.Build(strings.NewReader(`<shed><shelf><tool>rake</tool></shelf><tool>hoe</tool></shed>`))
	if err != nil {
		log.Fatal(err)
	}
	doc, err := xmlindex.Open(blob)
	if err != nil {
		log.Fatal(err)
	}

	tools := doc.Elements(func(_, local string) bool { return local == "tool" })
	for n := tools.Descendant(xmlindex.Root); n != xmlindex.None; n = tools.Following(n, xmlindex.Root) {
		value, err := doc.Value(n)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(value, "in the", doc.Name(doc.Parent(n)))
	}
	// Output:
	// rake in the shelf
	// hoe in the shed
}
