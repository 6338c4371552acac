//go:build unix

package sqlfunc_test

import (
	"fmt"
	"testing"
)

// These statements take under a hundred instructions, so only a function can get the handler called.
func TestProgressHandlerStopsAFunction(t *testing.T) {
	inApplications(t, "each kind of work", func(a application) {
		for _, call := range slowCalls {
			a.do(`.progress 1000 1`)
			a.follow(step{`SELECT ` + call, `error: interrupted`}, step{`SELECT xpath_eval('<a/>', 'count(//a)')`, `1`})
		}
	})
	inApplications(t, "a long interval and an authorizer", func(a application) {
		a.do(`.readonly`, `.progress 100000 2`)
		a.follow(step{`SELECT ` + slowCalls["query"], `error: interrupted`})
	})
	inApplications(t, "many short calls", func(a application) {
		a.do(`CREATE TABLE t AS SELECT xml_index('<r>' || `+repeat("<a>xxxxxxxx</a>", 700)+` || '</r>') AS doc`, `.progress 10000 1`)
		a.follow(step{series(30_000) + `SELECT sum(xpath_exists(doc, '` + quadratic + `')) FROM t, n`, `error: interrupted`})
	})
	inApplications(t, "a handler that lets it run", func(a application) {
		a.do(`.progress 1000 0`)
		a.follow(step{`SELECT xpath_exists('<r>' || ` + repeat("<a>xxxxxxxx</a>", 20_000) + ` || '</r>', '` + quadratic + `')`, `0`})
		if a.count(`.calls`) == 0 {
			a.t.Error("the handler was not called")
		}
	})
}

func TestNoStopIsLost(t *testing.T) {
	large := `'<l><i>4</i>' || ` + repeat(" ", 70_000) + ` || '</l>'`
	for name, s := range map[string]step{
		"nodes":    {`SELECT count(value) FROM xpath_each(xml_doc('list'), '//i')`, `2`},
		"rows":     {`SELECT sum(xpath_number(xml_doc('xml_documents', 'doc', id), '//i')) FROM xml_documents`, `8.0`},
		"columns":  {`SELECT xpath_text(xml_doc('t', 'doc', 1), '//i'), xpath_text(xml_doc('t', 'doc', 2), '//i')`, `4|4`},
		"validity": {`SELECT xml_valid(:kept), xml_error(:kept), xml_valid(xml_doc('text'))`, `1|NULL|1`},
		"TEMP":     {`REPLACE INTO copied SELECT 1, xpath_text(xml_doc('list'), '//i')`, ``},
		"watches":  {`UPDATE t SET note = xpath_text(xml_doc('t', 'doc', 2), '//i') WHERE rowid = 1`, ``},
	} {
		inApplications(t, name, func(a application) {
			a.do(createStore, putList, `CREATE TABLE t(doc, note)`, `INSERT INTO t(doc) VALUES (xml_index('<i>4</i>')), (`+large+`)`,
				`CREATE TEMP TABLE copied(k PRIMARY KEY, v)`, `.keep SELECT xml_doc('list')`)
			a.follow(s)
			for stopAt := 1; ; stopAt++ {
				a.do(fmt.Sprint(`.progress 1 `, stopAt))
				got := a.print(s.sql)
				if a.count(`.calls`) < stopAt {
					s.compare(a.t, got)
					break
				}
				step{fmt.Sprint("a stop at call ", stopAt), `error: interrupted`}.compare(a.t, got)
			}
		})
	}
}
