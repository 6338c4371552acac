package xmlindex_test

import (
	"context"
	"log"
	"os"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func opened(blob []byte, err error) *xmlindex.Document {
	if err != nil {
		log.Fatal(err)
	}
	doc, err := xmlindex.Open(blob)
	if err != nil {
		log.Fatal(err)
	}
	return doc
}

func ExampleDocument_Insert() {
	menu := opened(xmlindex.FromJSON([]byte(`{"menu": {"dish": ["Soup", "Trout"]}}`)))
	query, err := astaeval.Compile("//dish[. = 'Trout']")
	if err != nil {
		log.Fatal(err)
	}
	nodes, err := query.Select(context.Background(), menu)
	if err != nil {
		log.Fatal(err)
	}
	menu = opened(menu.Insert(nodes, []byte("<dish>Salad</dish>"), xmlindex.Before))
	if err := menu.WritePretty(os.Stdout, xmlindex.Root); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <menu>
	//   <dish>Soup</dish>
	//   <dish>Salad</dish>
	//   <dish>Trout</dish>
	// </menu>
}

func ExampleDocument_WriteJSON() {
	menu := opened(xmlindex.FromJSON([]byte(`{"menu": {"dish": {"@price": 6, "#text": "Soup"}}}`)))
	err := menu.WriteJSON(context.Background(), os.Stdout, xmlindex.Root, xmlindex.JSONOptions{ArrayNames: []string{"dish"}})
	if err != nil {
		log.Fatal(err)
	}
	// Output: {"menu":{"dish":[{"@price":"6","#text":"Soup"}]}}
}
