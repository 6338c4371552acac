package sqlfunc_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestStoredCollectionStillOpens(t *testing.T) {
	withoutCache(t)
	s := connectToCopy(t, "collection-v1/collection.db")
	answers := []step{
		{checkCollection, ""},
		{`SELECT count(*), count(name), min(rowid), max(rowid) FROM c`, "1231|1229|-5|14002"},
		{`SELECT count(*) FROM c WHERE name = 'record-' || rowid || '.xml' AND xml = '<r xmlns:p="urn:' || (rowid % 2) || '" id="k' || rowid ||
			'"><p:n>' || (rowid * 7919) || '</p:n><t>' || hex(rowid * rowid) || ' is one of the texts</t><!--c--></r>'`, "1187"},
		{`SELECT name, xpath_text(node, '//p:n') FROM c('/r[@id = "k1000"]')`, "record-1000.xml|7919000"},
		{`SELECT count(*) FROM c('/r[@id = "k103"]')`, "0"},
		{`SELECT xml FROM c WHERE name = 'record-10.xml'`, "<updated/>"},
		{`SELECT rowid, name, xpath_eval(node, 'count(id("s3 s4"))') FROM c('/s[@i = "s3" or @i = "s4"]')`, "2900|NULL|1\n3200|é4|1"},
		{`SELECT name, xpath_eval(node, 'count(//e)') FROM c('//last[. = "end"]')`, "large|450000"},
		{`SELECT quote(name), xml FROM c WHERE rowid > 14000`, "''|<tail>one</tail>\nNULL|<tail>two</tail>"},
	}
	for range 2 {
		for _, answer := range answers {
			s.expect(answer.want, answer.sql)
		}
		s.exec(optimize)
	}
}

// Each block of the page runs in turn, and a comment on a line of its own is what the statement before it prints.
func TestCollectionsPage(t *testing.T) {
	page, err := os.ReadFile("../docs/collections.md")
	check(t, err)
	steps := []step{{createStore, ""}, {`INSERT INTO xml_documents VALUES (4, 'stored.xml', xml_index('<stored/>'))`, ""}}
	answers := 0
	for _, block := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllSubmatch(page, -1) {
		statement := ""
		for line := range strings.Lines(string(block[1])) {
			if want, isAnswer := strings.CutPrefix(line, "-- "); isAnswer {
				steps[len(steps)-1].want = strings.TrimSpace(want)
				answers++
				continue
			}
			statement += line
			if strings.HasSuffix(line, ";\n") && (!strings.Contains(statement, "TRIGGER") || line == "END;\n") {
				steps, statement = append(steps, step{strings.TrimSuffix(statement, ";\n"), ""}), ""
			}
		}
	}
	if answers == 0 {
		t.Fatal("the page shows no answer")
	}
	inBoth(t, append(steps, []step{
		{`REPLACE INTO orders VALUES (1, 'Ito', '<new/>')`, ""},
		{`UPDATE orders SET id = 5 WHERE id = 2`, ""},
		{`INSERT INTO orders VALUES (6, 'Bad', '<unclosed>')`, "error: malformed XML"},
		{`INSERT INTO orders VALUES (7, 'Gone', '<order/>')`, ""},
		{`DELETE FROM orders WHERE id = 7`, ""},
		{`SELECT o.id, x.rowid, x.xml = o.body FROM orders AS o FULL JOIN orders_xml AS x ON x.rowid = o.id`, "1|1|1\n5|5|1"},
	}...))
}
