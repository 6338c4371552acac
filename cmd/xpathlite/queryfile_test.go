package main

import (
	"fmt"
	"strings"
	"testing"
)

// A file is queried in place, and standard input through a store. Both must print the same.
func TestOneFileAnswersAsTheStoreDoes(t *testing.T) {
	var xml strings.Builder
	xml.WriteString(`<!DOCTYPE r [<!ATTLIST e id ID #IMPLIED>]><?pi data?><r xmlns:p="urn:p"><!--c--><x>1e3</x>`)
	for i := range 2000 {
		fmt.Fprintf(&xml, "\n<e id='e%d'><p:n>name &amp; number\n%d</p:n><v>%d</v></e>", i, i, i%7)
	}
	xml.WriteString("</r>")
	for name, content := range map[string]string{"plain": xml.String(), "zipped": zipped(t, xml.String()), "small": "<r><e id='e7'/></r>", "bad": "<r>\n<e></r>"} {
		inFolder(t, "f.xml", content)
		for _, xpath := range []string{
			"//e[@id = $id]", "id('e7')/@id", "//e[v = 3][last()]/p:n/text()", "/r/namespace::*", "//comment() | //processing-instruction()", "/",
			"count(//e)", "sum(//v) div 7", "string(//v[. > 5])", "//v = 6", "//v = 7", "//absent", "count(//absent)", "//*[. > 5][1]/@id | /r/x", "$unbound", "//u:e",
			"distinct-values(//v), //x, '<', 0 div 0, 1e21, 1 = 1", "//e[1]/(0, '')", "()", "//e[v eq 1]",
		} {
			for _, format := range []string{"text", "xml", "json"} {
				outcome := func(source string) string {
					var stdout, stderr strings.Builder
					code := run(t.Context(), []string{"query", source, xpath, "--var", "id=e7", "--format", format}, strings.NewReader(content), &stdout, &stderr)
					return strings.NewReplacer("f.xml", "-", "stdin", "-").Replace(fmt.Sprint(code, "\n", &stdout, &stderr))
				}
				if got, want := outcome("f.xml"), outcome("-"); got != want {
					t.Errorf("%s, %s as %s:\n got %.300q\nwant %.300q", name, xpath, format, got, want)
				}
			}
		}
	}
}
