package sqlfunc_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
)

var le = binary.LittleEndian

// sampleCollection has a segment of several blocks with a filter in parts and
// marks of the dead, a small segment, and a tail.
func sampleCollection(s session) {
	s.exec(createCollection)
	s.exec(series(700) + `INSERT INTO c(name, xml) SELECT 'd' || i, '<r id="k' || i || '"><n>' || (i * 7919) || '</n>' || hex(randomblob(80)) || '</r>' FROM n`)
	s.exec(series(40) + `INSERT INTO c(name, xml) SELECT 'e' || i, '<p:r xmlns:p="urn:p" id="e' || i || '"/>' FROM n`)
	s.exec(`DELETE FROM c WHERE rowid % 100 = 3; INSERT INTO c(name, xml) VALUES ('t', '<r id="t"/>'), (NULL, '<u/>')`)
}

var sampleQueries = []string{
	`SELECT count(*), sum(rowid) FROM c`,
	`SELECT rowid, * FROM c`,
	`SELECT name FROM c('/*[@id = "k650"]')`,
	`SELECT name FROM c('/*[@id = "e9"]')`,
	`SELECT sum(xpath_number(node, '//n')) FROM c WHERE xpath_exists(node, '//n')`,
	`SELECT group_concat(xml) FROM c WHERE name IN ('d5', 'e5', 't')`,
}

func TestDamageIsAnError(t *testing.T) {
	withoutCache(t)
	dsn := filepath.Join(t.TempDir(), "c.db") + "?_sync=OFF"
	s := connect(t, dsn)
	sampleCollection(s)
	var want []string
	for _, query := range sampleQueries {
		want = append(want, s.print(query))
	}
	random := rand.New(rand.NewPCG(5, 13))
	try := func(damage string, args ...any) {
		t.Run("", func(t *testing.T) {
			s := connect(t, dsn) // it has kept nothing
			s.exec(`BEGIN;`+damage, args...)
			defer s.print(`ROLLBACK`)
			for i, query := range sampleQueries {
				if got := s.print(query); got != want[i] && !strings.Contains(got, "damaged index") {
					t.Errorf("after %s\n%s\ngave %.200s", damage, query, got)
				}
			}
			if got := s.print(checkCollection); !strings.Contains(got, "damaged index") {
				t.Errorf("after %s the check gave %q", damage, got)
			}
		})
	}
	for table, column := range map[string]string{"c_blocks": "data", "c_filters": "data", "c_segments": "record", "c_tail": "record"} {
		ids := strings.Fields(s.print(`SELECT id FROM ` + table))
		for i := range size(8, 200) {
			id := ids[random.IntN(len(ids))]
			data := s.blob(fmt.Sprintf(`SELECT %s FROM %s WHERE id = %s`, column, table, id))
			set := fmt.Sprintf(`UPDATE %s SET %s = ? WHERE id = %s`, table, column, id)
			switch i % 8 {
			case 0:
				try(fmt.Sprintf(`DELETE FROM %s WHERE id = %s`, table, id))
			case 1:
				try(set, data[:random.IntN(len(data))])
			case 2:
				try(set, nil)
			case 3:
				try(set, s.blob(fmt.Sprintf(`SELECT %s FROM %s WHERE id != %s`, column, table, id)))
			default:
				data[random.IntN(len(data))] ^= 1 << random.IntN(8)
				try(set, data)
			}
		}
		try(`DROP TABLE ` + table)
	}
	try(`DELETE FROM c_state`)
	try(`UPDATE c_state SET tail_sum = 1`)
	try(`UPDATE c_docs SET segment = 2 WHERE name = 'd5'`)
	try(`DELETE FROM c_docs WHERE name = 'd6'`)
	try(`INSERT INTO c_docs VALUES (3, 'back', 1)`)

	s.exec(`UPDATE c_state SET version = 2`)
	s.expect("error: the collection has version 2", `SELECT * FROM c`)
	s.expect("error: the collection has version 2", `INSERT INTO c(xml) VALUES ('<r/>')`)
	s.exec(`UPDATE c_state SET version = 1; DELETE FROM c_blocks WHERE id = (SELECT min(id) FROM c_blocks)`)
	if got := s.print(`PRAGMA integrity_check`); !strings.Contains(got, "block 0 of segment 1 is missing") {
		t.Errorf("PRAGMA integrity_check gave %q", got)
	}
	// A merge that meets the damage does not stop other writes, and the table can be dropped.
	s.exec(`DELETE FROM c WHERE rowid < 400`)
	s.exec(`DROP TABLE c`)
}

func TestUnsoundIndexIsRefused(t *testing.T) {
	forgery := indextest.Forge(t, indextest.Build(t, `<a xx="" yy=""/>`))
	names := forgery.Data(format.NamesSection)
	copy(names[strings.Index(string(names), "yy"):], "xx")
	s := connect(t, ":memory:")
	s.exec(createCollection)
	s.expect("error: damaged index", `INSERT INTO c(xml) VALUES (?)`, forgery.Seal())
	s.expect("error: a segment of a collection", `INSERT INTO c(xml) VALUES (?)`, indextest.Forest(t, "<a/>").Blob())
}

// FuzzSegment changes a byte of a segment's index, roster or record, and then
// makes every checksum right again. Any answer will do, but no crash or hang,
// and the blame must not fall on xpathlite.
func FuzzSegment(f *testing.F) {
	f.Add(uint8(0), uint32(0), uint8(0))
	random := rand.New(rand.NewPCG(7, 13))
	for range size(150, 5000) {
		f.Add(uint8(random.Uint32()), random.Uint32(), uint8(1<<random.IntN(8)))
	}
	original := connect(f, ":memory:")
	original.exec(createCollection)
	original.exec(series(40)+`INSERT INTO c(rowid, name, xml) SELECT i * 3, nullif('d' || i, 'd5'), iif(i % 8, '<r id="k' || i || '">' || i || '</r>', ?) FROM n`,
		indextest.Sample(2, 1))
	original.exec(`DELETE FROM c WHERE rowid = 6`)
	record, data := original.blob(`SELECT record FROM c_segments`), original.blob(`SELECT data FROM c_blocks`)
	filter := original.blob(`SELECT data FROM c_filters`)
	const digestsAt, sizesAt = 8, 40 // in the record
	indexSize := le.Uint64(record[sizesAt:])

	f.Fuzz(func(t *testing.T, where uint8, at uint32, flip uint8) {
		record, filter := []byte(string(record)), []byte(string(filter))
		parts := []*indextest.Forgery{indextest.Forge(t, data[:indexSize]), indextest.Forge(t, data[indexSize:])}
		targets := [][]byte{record[sizesAt+16:]}
		for _, part := range parts {
			for _, section := range part.Contents {
				targets = append(targets, section.Data)
			}
		}
		target := targets[int(where)%len(targets)]
		target[int(at)%len(target)] ^= flip
		blob, roster := parts[0].Seal(), parts[1].Seal()
		copy(record[digestsAt:], blob[8:24])
		copy(record[digestsAt+16:], roster[8:24])
		le.PutUint64(record, xxh3.HashSeed(record[8:], 1))
		le.PutUint64(filter, xxh3.HashSeed(filter[8:], 1^le.Uint64(blob[8:])))

		s := connect(t, ":memory:")
		s.exec(createCollection)
		s.exec(series(40) + `INSERT INTO c_docs SELECT i * 3, nullif('d' || i, 'd5'), 1 FROM n WHERE i != 2`)
		s.exec(`INSERT INTO c_segments VALUES (1, ?); INSERT INTO c_blocks VALUES (1 << 20, ?); INSERT INTO c_filters VALUES (1, ?);
			UPDATE c_state SET segments_sum = ?`, record, append(blob, roster...), filter, int64(le.Uint64(record)))
		isSound := s.print(checkCollection) == ""
		for _, statement := range append([]string{
			`SELECT e.path, e.id, xml_info(c.node) FROM c, xpath_each(c.node, '//@* | //namespace::*') AS e`,
			`SELECT rowid FROM c('/r[@id = "k7"]') WHERE rowid > 9`,
		}, append(sampleQueries, `UPDATE c SET name = 'x' WHERE rowid = 9`, `DELETE FROM c WHERE rowid % 2`, optimize, checkCollection)...) {
			got := s.print(statement)
			if strings.Contains(got, "internal error") || isSound && strings.HasPrefix(got, "error: ") {
				t.Fatalf("%s gave %.300s; the check passed: %v", statement, got, isSound)
			}
		}
		if flip == 0 && !isSound {
			t.Fatal("the segment is damaged without a change")
		}
	})
}
