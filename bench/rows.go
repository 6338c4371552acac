package main

import (
	"fmt"
	"path/filepath"
	"sync"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// itemTables are the items of the main document, one a row, in two databases with a table items(doc).
type itemTables struct {
	xml, indexes               string
	rows, xmlBytes, indexBytes int
}

// itemXML cuts the items out of the main document.
func (s *session) itemXML() ([][]byte, error) {
	file, err := s.auctions.file()
	if err != nil {
		return nil, err
	}
	items, err := cutElements(file.path, "<item ", "</item>")
	if err != nil {
		return nil, err
	}
	want, err := s.auctions.count("/site/regions/*/item")
	if err != nil {
		return nil, err
	}
	return items, expect("cutting out the items", len(items), want)
}

func (s *session) makeItemTables() (*itemTables, error) {
	items, err := s.itemXML()
	if err != nil {
		return nil, err
	}
	t := &itemTables{xml: filepath.Join(s.dir, "items-xml.db"), indexes: filepath.Join(s.dir, "items-indexed.db"), rows: len(items)}
	if t.xmlBytes, err = fillItems(t.xml, "?", items); err != nil {
		return nil, errors.Wrap(err, "storing the items")
	}
	t.indexBytes, err = fillItems(t.indexes, "xml_index(?)", items)
	return t, errors.Wrap(err, "indexing the items")
}

// fillItems stores value, an SQL expression, for each item, and returns the bytes of the values.
func fillItems(path, value string, items [][]byte) (size int, err error) {
	db := connect(path)
	defer db.Close()
	if _, err := db.Exec("CREATE TABLE items (doc BLOB NOT NULL); BEGIN"); err != nil {
		return 0, err
	}
	for _, item := range items {
		if _, err := db.Exec("INSERT INTO items VALUES ("+value+")", item); err != nil {
			return 0, err
		}
	}
	if _, err := db.Exec("COMMIT"); err != nil {
		return 0, err
	}
	err = db.QueryRow("SELECT sum(length(doc)) FROM items").Scan(&size)
	return size, err
}

var rowQueries = []string{`/item/name`, `//listitem//keyword`, `/item[location="United States"]/mailbox/mail`}

// rowForms are what is asked of each row. Each is summed inside the database, so that no engine pays Go for a row.
var rowForms = []struct{ name, xpath, ours, postgres string }{
	{
		"count", "count(%s)",
		"SELECT sum(xpath_eval(doc, 'count(%s)')) FROM items",
		"SELECT sum((xpath('count(%s)', doc))[1]::text::int) FROM items",
	},
	{
		"text", "string(%s)",
		"SELECT sum(length(CAST(xpath_text(doc, '%s') AS BLOB))) FROM items",
		"SELECT sum(octet_length((xpath('string(%s)', doc))[1]::text)) FROM items",
	},
}

type rowResult struct {
	path, form        string
	ours, reading     measure.Seconds
	pugixml           outcome
	postgresStatement string
}

func smallRows(s *session) error {
	items, err := s.items()
	if err != nil {
		return err
	}
	db := connect(items.indexes)
	defer db.Close()
	var results []rowResult
	for _, form := range rowForms {
		for _, path := range rowQueries {
			r := rowResult{path: path, form: form.name, postgresStatement: fmt.Sprintf(form.postgres, path)}
			pugixml := r.pugixml.of(func(n int) (int, time.Duration, error) {
				return peer.PugixmlRows(items.xml, "SELECT doc FROM items", fmt.Sprintf(form.xpath, path), n)
			})
			if _, err := pugixml(1); err != nil {
				return err
			}
			r.pugixml.want = r.pugixml.count
			times, err := s.plan.Race(scalar(db, r.pugixml.want, fmt.Sprintf(form.ours, path)), pugixml,
				scalar(db, items.rows, "SELECT count(substr(doc, -1)) FROM items"))
			if err != nil {
				return err
			}
			r.ours, r.pugixml.time, r.reading = times[0], times[1], times[2]
			results = append(results, r)
		}
	}

	columns := []string{"Query", "Asks for", ">Sum", ">SQLite alone", ">xpathlite", ">pugixml", ">Speed-up"}
	var postgres []outcome
	var postgresErr error
	if s.wants("postgres") {
		var version string
		if version, postgres, postgresErr = s.postgresRows(results); postgresErr == nil {
			columns = append(columns, ">PostgreSQL "+version)
		}
	}
	table := report.NewTable(columns...)
	speedUps := map[string][]report.Figure{}
	for i, r := range results {
		speedUp := ratio(report.Code(r.path), r.pugixml.time, r.ours)
		speedUps[r.form] = append(speedUps[r.form], speedUp)
		row := []any{report.Code(r.path), r.form, r.pugixml.want, r.reading, r.ours, r.pugixml, report.Times.Of(speedUp.Value)}
		if postgres != nil {
			row = append(row, postgres[i])
		}
		table.Row(row...)
	}
	s.Heading("Small rows")
	s.Text("One pass over %s rows, each an `item` of %s bytes on average, that sums the count of the nodes or the bytes in the text "+
		"of the first. xpathlite reads stored indexes through the driver. pugixml parses each row's XML in a C++ loop over the same "+
		"build of SQLite. Both times include that of SQLite alone, which only reads the rows from the file. "+
		"PostgreSQL calls `xpath()` on an `xml` column, on one core.", report.Count(items.rows), report.Count(items.xmlBytes/items.rows))
	s.Table(table)
	for _, form := range rowForms {
		s.Hold("small rows, "+form.name+": speed-up over pugixml, each", report.AtLeast, 1.5, report.Times, speedUps[form.name]...)
	}
	if errors.Is(postgresErr, peer.ErrNoPostgres) {
		s.Text("PostgreSQL was not measured: it needs Debian's postgresql.")
		return nil
	}
	return postgresErr
}

// postgresRows asks the same of a scratch cluster.
func (s *session) postgresRows(results []rowResult) (version string, outcomes []outcome, err error) {
	server, err := peer.StartPostgres()
	if err != nil {
		return "", nil, err
	}
	stop := sync.OnceFunc(server.Close)
	s.atClose(stop)
	defer stop()
	items, err := s.itemXML()
	if err != nil {
		return "", nil, err
	}
	if err := server.Load(items); err != nil {
		return "", nil, err
	}
	if version, err = server.Version(); err != nil {
		return "", nil, err
	}
	for _, r := range results {
		o := outcome{want: r.pugixml.want}
		times, err := s.slowPlan.Race(o.of(func(n int) (int, time.Duration, error) { return server.Total(r.postgresStatement, n) }))
		if err != nil {
			return "", nil, err
		}
		o.time = times[0]
		outcomes = append(outcomes, o)
	}
	return version, outcomes, nil
}
