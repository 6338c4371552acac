package sqlfunc_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index/indextest"
)

func TestSearchOption(t *testing.T) {
	s := connect(t, ":memory:")
	s.exec(`CREATE TABLE d AS SELECT x, xml_index(x) AS plain, xml_index(x, '{"search": true}') AS found FROM (SELECT ? AS x)`,
		"<r>"+strings.Repeat("<a>silver and iron</a>", 3000)+"<a>xylo<b k='v'>phone</b></a></r>")
	const explained = `instr(xpath_explain(found, '//a[contains(., "xylophone")]'), 'substring index') > 0`
	s.expect("1|1|1", `SELECT xml_info(found) ->> '$.sections.search' > 0, xml_info(plain) ->> '$.sections.search' IS NULL, xml_valid(found) FROM d`)
	s.expect("1|xylophone", `SELECT `+explained+`, xpath_text(xml_doc('d', 'found', 1), '//a[contains(., $s)]', '{"$s": "loph"}') FROM d`)
	s.expect("1|1|1|1", `SELECT xml_index(plain, '{"search": 1}') = found, xml_index(found, '{"search": 1}') = found,
		xml_index(x, '{"search": false}') = plain, xml_index(x, '{"search": true, "repair": true}') = found FROM d`)
	s.expect("1|1", `SELECT xml_index(xml_doc('d', 'plain', 1), '{"search": true}') = found,
		(SELECT xml_index(node, '{"search": true}') FROM xpath_each(plain, '/r')) = found FROM d`)
	s.expect("1", `SELECT xml_index('<a>short</a>', '{"search": true}') = xml_index('<a>short</a>')`)
}

func TestCollectionWithSearch(t *testing.T) {
	tinySegments(t)
	s := connect(t, ":memory:")
	s.exec(`CREATE VIRTUAL TABLE c USING xml_collection(search = 1, repair = 1)`)
	s.exec(`CREATE VIRTUAL TABLE plain USING xml_collection(search = 0)`)
	r := rand.New(rand.NewPCG(14, 5))
	for i := range 120 {
		xml := indextest.Prose(r, []int{80_000, 2500}[min(i%60, 1)], 200)
		s.exec(`INSERT INTO c(xml) VALUES (?)`, xml)
		s.exec(`INSERT INTO plain(xml) VALUES (?)`, xml)
	}
	// The first block of a segment starts with its index, whose table of sections is short.
	const indexed = `SELECT sum(instr(substr(data, 33, 18 * 12), x'0C8000000000') > 0) * 1.0 / count(*) FROM %s_blocks WHERE id %% (1 << 20) = 0`
	for range 2 {
		s.expect("1", `SELECT (`+fmt.Sprintf(indexed, "c")+`) = 1 AND (`+fmt.Sprintf(indexed, "plain")+`) = 0`)
		s.exec(checkCollection)
		for range 40 {
			needle := indextest.Cut(r, string(s.blob(`SELECT xpath_text(node, '/') FROM c WHERE rowid = ?`, 1+2*r.IntN(60))))
			const found = `SELECT group_concat(rowid) FROM %s('/r[contains(., $s)]', json_object('$s', ?))`
			s.expect(s.print(fmt.Sprintf(found, "plain"), needle), fmt.Sprintf(found, "c"), needle)
		}
		for _, table := range []string{"c", "plain"} {
			s.exec(`DELETE FROM ` + table + ` WHERE rowid % 4 = 0`)
		}
		s.exec(optimize)
	}
}
