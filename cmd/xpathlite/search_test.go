package main

import (
	"fmt"
	"strings"
	"testing"
)

func TestLoadWithSearch(t *testing.T) {
	record := "<a>" + strings.Repeat("<b>silver and iron</b>", 3000) + "<b>xylophone</b></a>"
	inFolder(t, "one.xml", record, "many.xml", "<r>"+strings.Repeat(record, 40)+"</r>")
	const indexed = `SELECT count(*) AS n FROM xml_documents WHERE xml_info(xml_doc(name)) ->> '$.sections.search' > 0`
	succeeds(t, "load", "d.db", "one.xml", "--search")
	succeeds(t, "load", "d.db", "many.xml", "--search", "--split", "/r/a")
	if got := succeeds(t, "sql", "d.db", indexed); !strings.Contains(got.stdout, "41") {
		t.Errorf("the documents with the index are %s", got.stdout)
	}
	succeeds(t, "check", "d.db")

	for range 2 {
		succeeds(t, "load", "c.db", "one.xml", "--search", "--collection", "found")
	}
	succeeds(t, "query", "c.db", "//b[contains(., 'loph')]").prints("xylophone")
	succeeds(t, "load", "c.db", "one.xml", "--collection", "plain")
	xpathlite(t, "load", "c.db", "one.xml", "--search", "--collection", "plain").exits(exitError, `"plain" was made without a substring index`)
}

func TestALargeDocumentIsLoadedToBeReadInPart(t *testing.T) {
	var xml strings.Builder
	for i := range 250_000 {
		fmt.Fprintf(&xml, "<a id='k%d'>%x</a>", i, i*7919)
	}
	inFolder(t, "large.xml", "<r>"+xml.String()+"</r>")
	succeeds(t, "load", "d.db", "large.xml")
	succeeds(t, "sql", "d.db", "--format", "csv", `SELECT auto_vacuum, xml_info(doc) ->> '$.sections.checksums' > 0,
		xml_info(xml_index(xpath_xml(doc, '/'))) ->> '$.sections.checksums' IS NULL FROM xml_documents, pragma_auto_vacuum`).prints("2,1,1")
	succeeds(t, "query", "d.db", "//a[@id = 'k200000']").prints(fmt.Sprintf("%x", 200000*7919))
}
