package sqlfunc_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/sqlfunc"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/collection"
)

// A model does everything to a collection and to an ordinary table, and compares the outcomes.
type model struct {
	session
	random     *rand.Rand
	savepoints int
	nonEmpty   int // queries that gave rows
}

var (
	onCollection = strings.NewReplacer("{t}", "c", "{node}", "node", "{xml}", "xml", "{index}", "", "{where}", "c(?1, ?2)")
	onOrdinary   = strings.NewReplacer("{t}", "plain", "{node}", "xml", "{xml}", "xpath_xml(xml, '/')", "{index}", "xml_index",
		"{where}", "plain WHERE xpath_exists(xml, ?1, ?2)")
)

func (m *model) both(statement string, args ...any) {
	m.t.Helper()
	outcome := func(on *strings.Replacer) string {
		printed := m.print(on.Replace(statement), args...)
		switch {
		case strings.HasPrefix(printed, "error: ") && !strings.Contains(printed, "internal error") && !strings.Contains(printed, "damaged"):
			return "error"
		case !strings.HasPrefix(statement, "SELECT"):
			return printed + m.print("SELECT changes()")
		}
		return printed
	}
	want := outcome(onOrdinary)
	if got := outcome(onCollection); got != want {
		at := 0
		for at < min(len(got), len(want)) && got[at] == want[at] {
			at++
		}
		at = max(0, at-100)
		m.t.Fatalf("%s\nwith %.300v\n got: %.600s\nwant: %.600s", statement, args, got[at:], want[at:])
	}
	if strings.HasPrefix(statement, "SELECT") && want != "" && want != "error" {
		m.nonEmpty++
	}
}

func (m *model) pick(choices ...string) string { return choices[m.random.IntN(len(choices))] }

func (m *model) document() string {
	r := m.random
	switch r.IntN(60) {
	case 0: // a segment of its own
		return "<a>" + strings.Repeat("<b/>", collection.Limits.AloneBytes) + "<c>gold</c></a>"
	case 1: // too deep for a summary
		return strings.Repeat("<a>", 70) + "1" + strings.Repeat("</a>", 70)
	case 2, 3, 4, 5:
		return fmt.Sprintf(`<p:a xmlns:p="%s"><p:b>1</p:b></p:a>`, m.pick("urn:one", "urn:two"))
	case 6:
		return reference.RandomDoc(r, 50, reference.ManyNames).XML()
	}
	return reference.RandomDoc(r, 2+r.IntN(40), reference.Shape(r.IntN(int(reference.ManyNames)))).XML()
}

func (m *model) name() any {
	if m.random.IntN(5) == 0 {
		return nil
	}
	return "n" + strconv.Itoa(m.random.IntN(400))
}

func (m *model) write() {
	r := m.random
	or, rowid := m.pick("", "", "OR REPLACE", "OR REPLACE", "OR IGNORE", "OR FAIL"), r.IntN(400)-20
	switch r.IntN(20) {
	case 0, 1:
		m.both(`INSERT `+or+` INTO {t}(rowid, name, xml) VALUES (?, ?, {index}(?))`, rowid, m.name(), m.document())
	case 2, 3, 4:
		m.both(`INSERT `+or+` INTO {t}(name, xml) VALUES (?, {index}(?)), (?, xml_index(?)), (?, {index}(?))`,
			m.name(), m.document(), m.name(), m.document(), m.name(), m.document())
	case 5:
		m.both(`INSERT `+or+` INTO {t}(name, xml) SELECT name || 'c', {index}({node}) FROM {t} WHERE rowid % 29 = ? ORDER BY rowid`, r.IntN(29))
	case 6, 7:
		m.both(`UPDATE {t} SET xml = {index}(?) WHERE rowid BETWEEN ? AND ?`, m.document(), rowid, rowid+r.IntN(4))
	case 8:
		m.both(`UPDATE `+or+` {t} SET name = ? WHERE rowid = ?`, m.name(), rowid)
	case 9:
		m.both(`UPDATE `+or+` {t} SET rowid = ? WHERE name = ?`, rowid, m.name())
	case 10:
		m.both(`UPDATE {t} SET xml = {index}(coalesce((SELECT e.node FROM xpath_each({t}.{node}, '/*/*') AS e), {node})) WHERE rowid % 11 = ?`, r.IntN(11))
	case 11:
		m.both(`DELETE FROM {t} WHERE rowid > ? AND rowid < ?`, rowid, rowid+r.IntN(30))
	case 12:
		m.both(`DELETE FROM {t} WHERE name = ? OR rowid = ?`, m.name(), rowid)
	case 13:
		m.both(`DELETE FROM {t} WHERE xpath_exists({node}, '/c[d]')`)
	default:
		m.both(`INSERT `+or+` INTO {t}(name, xml) VALUES (?, {index}(?))`, m.name(), m.document())
	}
}

func (m *model) transact() {
	switch choice := m.random.IntN(6); {
	case m.savepoints == 0 || choice == 0:
		m.savepoints++
		m.exec(`SAVEPOINT s`)
	case choice <= 2:
		m.exec(`ROLLBACK TO s`)
	case choice <= 4:
		m.savepoints--
		m.exec(`RELEASE s`)
	default:
		m.savepoints = 0
		m.exec(m.pick(`COMMIT`, `COMMIT`, `ROLLBACK`))
	}
}

func (m *model) bindings() string {
	all := map[string]any{}
	for name, value := range reference.Variables {
		all["$"+name] = value
	}
	if m.random.IntN(4) > 0 { // otherwise each document says what a prefix means
		for prefix, uri := range reference.Namespaces {
			all["xmlns:"+prefix] = uri
		}
	}
	text, err := json.Marshal(all)
	check(m.t, err)
	return string(text)
}

func (m *model) read() {
	r := m.random
	query, bindings := reference.RandomQuery(r, min(reference.Fragment(r.IntN(int(reference.Sequences)+3)), reference.Sequences)), m.bindings()
	// The one large document would make some queries slow.
	const small = ` length(xml_index({node})) < 20000 `
	switch r.IntN(10) {
	case 0:
		m.both(`SELECT rowid, name, {xml} FROM {t} ORDER BY rowid`)
	case 1:
		m.both(`SELECT rowid, name FROM {where} ORDER BY rowid`, m.pick(`//a[. = 'gold']`, `//*[@* = $key]`, `//c[. = 'gold']`, `/*[b = '1']`), bindings)
	case 2:
		m.both(`SELECT rowid FROM {where} ORDER BY rowid`, query, bindings)
	case 3:
		m.both(`SELECT rowid FROM {t} WHERE xpath_exists({node}, ?) AND rowid > ? ORDER BY rowid LIMIT ?`, query, r.IntN(300), r.IntN(50))
	case 4, 5:
		function := m.pick("xpath_eval", "xpath_text", "xpath_number", "xpath_exists", "xpath_xml")
		m.both(`SELECT rowid, `+function+`({node}, ?, ?) FROM {t} WHERE`+small+`ORDER BY rowid`, query, bindings)
	case 6:
		m.both(`SELECT t.rowid, e.key, e.id, e.path, e.type, e.name, e.value, xpath_eval(e.node, 'count(/* | following::* | preceding::*)')
			FROM {t} AS t, xpath_each(t.{node}, ?, ?) AS e WHERE`+strings.ReplaceAll(small, "{node}", "t.{node}")+`ORDER BY 1, 2`, query, bindings)
	case 7:
		m.both(`SELECT t.rowid, e.id, e.path FROM {t} AS t, xpath_each(t.{node}, '/ | //node() | //namespace::*') AS e
			WHERE e.id BETWEEN ?1 AND ?1 + 6 ORDER BY 1, 2`, r.IntN(30))
	case 8:
		m.both(`SELECT t.rowid, xml_info(t.{node}), xml_error(t.{node}), hex(xml_index(t.{node})), xpath_explain(t.{node}, ?, ?),
			(SELECT group_concat(path || count) FROM xml_paths(t.{node})) FROM {t} AS t WHERE t.rowid % 9 = ? ORDER BY 1`, query, bindings, r.IntN(9))
	case 9: // through a sorter, after the scan has ended
		m.both(`SELECT k, xpath_text(n, '/*/*') FROM (SELECT rowid AS k, {node} AS n FROM {t} ORDER BY name, rowid LIMIT 60) ORDER BY k`)
	}
}

func TestCollectionIsAnOrdinaryTable(t *testing.T) {
	for seed := range uint64(size(2, 40)) {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			tinySegments(t)
			if seed%3 == 1 {
				sqlfunc.SetDocumentCacheLimit(0)
				defer sqlfunc.SetDocumentCacheLimit(sqlfunc.DefaultDocumentCacheLimit)
			}
			collection.Limits.AloneBytes = 6 << 10
			m := &model{session: connect(t, filepath.Join(t.TempDir(), "model.db")+"?_sync=OFF"), random: rand.New(rand.NewPCG(seed, 13))}
			m.exec(createCollection + `; CREATE TABLE plain(name TEXT UNIQUE, xml BLOB NOT NULL)`)
			merged := false
			for range size(500, 2000) {
				switch choice := m.random.IntN(200); {
				case choice < 115:
					m.write()
				case choice < 130:
					m.transact()
				case choice < 195:
					m.read()
				case choice < 199:
					m.exec(checkCollection)
					merged = merged || m.print(`SELECT max(id) > count(*) FROM c_segments`) == "1"
				default:
					m.exec(optimize)
				}
			}
			m.exec(checkCollection)
			m.both(`SELECT rowid, name, {xml} FROM {t}`) // in the same order, though none is asked for
			if !merged || m.nonEmpty < 60 {
				t.Errorf("the test is too weak: merged is %v, and %d queries gave rows", merged, m.nonEmpty)
			}
		})
	}
}

func TestScatteredCollection(t *testing.T) {
	tinySegments(t)
	collection.Limits.OpenBytes = 4 << 10
	s := connect(t, ":memory:")
	s.exec(createCollection)
	s.exec(series(500) + `INSERT INTO c(rowid, xml) SELECT i * 263 % 501, '<r>' || (i * 263 % 501) || '</r>' FROM n`)
	const inOrder = `SELECT count(*), sum(k = v), sum(k = place) FROM (SELECT k, v, row_number() OVER () AS place FROM
		(SELECT rowid AS k, xpath_number(node, '/r') AS v FROM c %s LIMIT 1000))`
	s.expect("500|500|500", fmt.Sprintf(inOrder, "ORDER BY rowid"))
	if got := s.print(fmt.Sprintf(inOrder, "")); !strings.HasPrefix(got, "500|500|") || got == "500|500|500" {
		t.Errorf("a scan of one segment after another gave %s", got)
	}
	collection.Limits.OpenBytes = 1 << 20
	s.exec(optimize)
	collection.Limits.OpenBytes = 0
	s.expect("500|500|500", fmt.Sprintf(inOrder, ""))
	s.exec(`INSERT INTO c(rowid, xml) VALUES (-9223372036854775808, '<least/>'), (9223372036854775807, '<most/>')`)
	s.exec(`INSERT INTO c(name, xml) VALUES ('anywhere', '<r/>')`)
	s.exec(optimize)
	s.exec(checkCollection)
	s.expect("<least/>\n<most/>", `SELECT xml FROM c('not(/r)') ORDER BY rowid`)
	s.expect("0", `SELECT count(*) FROM c WHERE rowid > 9223372036854775807 OR rowid < -9223372036854775808`)
}
