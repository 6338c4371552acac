package sqlfunc_test

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"testing"
)

// people returns a document with a few hundred bytes for each person.
func people(count int) string {
	var xml strings.Builder
	xml.WriteString("<site><regions/><people>")
	for i := range count {
		fmt.Fprintf(&xml, `<person id="p%d"><name>%s</name><address><city>%s</city></address><profile income="%d.5">%s</profile></person>`,
			i, noise(uint64(i), 12), noise(uint64(i%50), 8), i, noise(uint64(i), 200))
	}
	return xml.String() + "</people></site>"
}

// timeStatement reports the time of a prepared statement, and of each of its units of work.
func timeStatement(b *testing.B, s session, units int, query string, args ...any) {
	statement, err := s.PrepareContext(context.Background(), query)
	check(b, err)
	defer statement.Close()
	b.ReportAllocs()
	var result any
	for b.Loop() {
		if err := statement.QueryRow(args...).Scan(&result); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*units), "ns/unit")
}

func BenchmarkStoredDocument(b *testing.B) {
	const count = 50_000
	for _, mode := range []string{"DELETE", "WAL"} {
		s, path := newStore(b, "?_journal_mode="+mode)
		s.exec(put, "a", people(count))
		const warm = `SELECT xpath_eval(xml_doc(?), 'count(/site/regions)')`
		b.Run(mode+"/select 1", func(b *testing.B) { timeStatement(b, s, 1, `SELECT 1`) })
		b.Run(mode+"/warm", func(b *testing.B) { timeStatement(b, s, 1, warm, "a") })
		b.Run(mode+"/warm in parallel", func(b *testing.B) {
			b.RunParallel(func(pb *testing.PB) {
				statement, err := connect(b, path).PrepareContext(context.Background(), warm)
				check(b, err)
				defer statement.Close()
				for pb.Next() {
					check(b, statement.QueryRow("a").Scan(new(int)))
				}
			})
		})
		b.Run(mode+"/relative queries", func(b *testing.B) {
			timeStatement(b, s, 2*count, `SELECT count(xpath_text(p.node, 'name')) + sum(xpath_number(p.node, 'profile/@income'))
				FROM xpath_each(xml_doc('a'), '/site/people/person[address]') AS p`)
		})
		b.Run(mode+"/paths", func(b *testing.B) {
			timeStatement(b, s, count, `SELECT count(path) FROM xpath_each(xml_doc('a'), '//name')`)
		})
		b.Run(mode+"/array", func(b *testing.B) { timeStatement(b, s, count, `SELECT typeof(xpath_eval(xml_doc('a'), '//name'))`) })
		b.Run(mode+"/new process", func(b *testing.B) {
			load := loadCommand(b)
			for b.Loop() {
				check(b, exec.Command("sqlite3", path, load, `SELECT xpath_eval(xml_doc('a'), 'count(//person//city)')`).Run())
			}
		})
	}
}

func BenchmarkSmallRows(b *testing.B) {
	const count = 20_000
	s, _ := newStore(b, "")
	s.exec(series(count)+`INSERT INTO xml_documents(name, doc) SELECT i, xml_index(replace(?, 'p0', i)) FROM n`, people(6))
	for _, c := range [][2]string{
		{"no function", `count(substr(doc, 100, 1)) FROM xml_documents`},
		{"eval", `count(xpath_eval(doc, '/site/people/person/name')) FROM xml_documents`},
		{"count", `sum(xpath_eval(doc, 'count(//person//city)')) FROM xml_documents`},
		{"each", `count(xpath_text(node, 'name')) FROM xml_documents, xpath_each(doc, '//person[1]')`},
		{"by handle", `sum(xpath_exists(xml_doc('xml_documents', 'doc', id), '//name')) FROM xml_documents`},
	} {
		b.Run(c[0], func(b *testing.B) { timeStatement(b, s, count, `SELECT `+c[1]) })
	}
}
