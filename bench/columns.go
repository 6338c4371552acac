package main

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// A recordSet is a table to take from a document.
type recordSet struct {
	name, rows string
	columns    []string
}

var (
	auctionRecords = []recordSet{
		{"people", "/site/people/person", []string{
			"@id", "name", "emailaddress", "phone", "address/city", "address/country", "profile/@income", "profile/age",
		}},
		{"closed auctions", "/site/closed_auctions/closed_auction", []string{
			"seller/@person", "buyer/@person", "itemref/@item", "price", "date", "quantity", "type",
		}},
	}
	kanjiRecords = []recordSet{{"characters", "/kanjidic2/character", []string{
		"literal", "codepoint/cp_value[@cp_type = 'ucs']", "radical/rad_value", "misc/grade", "misc/stroke_count", "misc/freq",
		"reading_meaning/rmgroup/meaning",
	}}}
)

// columnTimes are those of one recordSet.
type columnTimes struct {
	recordSet
	want                                peer.Delivery
	pugixml, functions, table, ordinary measure.Seconds
	tableIntoGo, ordinaryIntoGo         measure.Seconds
}

func rowsAndColumns(s *session) error {
	results, err := s.raceRecords(s.auctions, auctionRecords)
	if err != nil {
		return err
	}
	kanjidic := shapes[0]
	if kanjidic.installed() {
		d := s.unpacked(kanjidic.file)
		defer d.release()
		more, err := s.raceRecords(d, kanjiRecords)
		if err != nil {
			return err
		}
		results = append(results, more...)
	} else {
		s.Hold("columns of kanjidic: needs Debian's "+kanjidic.debian, report.AtLeast, 2, report.Times)
	}

	table := report.NewTable("Records", ">Rows", ">Columns", ">pugixml", ">`xpath_text`", ">Speed-up", ">`xml_table`", ">Speed-up",
		">Ordinary table", ">`xml_table` into Go", ">Ordinary table into Go")
	var functions, tables []report.Figure
	for _, r := range results {
		f, t := ratio(r.name, r.pugixml, r.functions), ratio(r.name, r.pugixml, r.table)
		functions, tables = append(functions, f), append(tables, t)
		table.Row(r.name, r.want.Rows, len(r.columns), r.pugixml, r.functions, report.Times.Of(f.Value), r.table, report.Times.Of(t.Value),
			r.ordinary, r.tableIntoGo, r.ordinaryIntoGo)
	}
	s.Heading("Rows and columns")
	s.Text("Each cell is the text of the first match of a path in a record. pugixml's tree is parsed and its queries are compiled beforehand; " +
		"a C++ loop selects the records, copies each cell into a string and adds up the sizes. xpathlite reads a stored index, warm, through " +
		"the driver: one prepared statement selects the records, hands each cell to SQLite as TEXT, and adds up `octet_length` of them. " +
		"So neither side passes cells to Go. The ordinary table has the same cells, and shows SQLite's own share. The last two columns " +
		"scan every cell with `database/sql`, and have no target. All cells are first compared with pugixml's, NULLs included.")
	s.Table(table)
	s.Hold("columns by `xpath_text` on `xpath_each`: speed-up over pugixml, each", report.AtLeast, 1, report.Times, functions...)
	s.Hold("columns by `xml_table`: speed-up over pugixml, each", report.AtLeast, 2, report.Times, tables...)
	return nil
}

func (s *session) raceRecords(d *document, sets []recordSet) (results []columnTimes, err error) {
	tree, err := d.pugixml()
	if err != nil {
		return nil, err
	}
	file, err := d.file()
	if err != nil {
		return nil, err
	}
	blob, err := buildIndex(file.path)
	if err != nil {
		return nil, err
	}
	db := connect(filepath.Join(s.dir, "columns-"+d.name+".db"))
	defer db.Close()
	if _, err := db.Exec("CREATE TABLE source(doc); INSERT INTO source VALUES (?)", blob); err != nil {
		return nil, errors.Wrap(err, "storing a document")
	}
	for _, set := range sets {
		r, err := s.raceRecordSet(db, tree, set)
		if err != nil {
			return nil, errors.Wrap(err, set.name)
		}
		results = append(results, r)
	}
	return results, nil
}

// each joins what format makes of the number and the SQL literal of each column.
func (r recordSet) each(format, separator string) string {
	var parts []string
	for i, path := range r.columns {
		parts = append(parts, fmt.Sprintf(format, i, "'"+strings.ReplaceAll(path, "'", "''")+"'"))
	}
	return strings.Join(parts, separator)
}

func (s *session) raceRecordSet(db *sql.DB, tree *peer.Tree, set recordSet) (r columnTimes, err error) {
	const doc = "xml_doc('source', 'doc', 1)"
	functions := fmt.Sprintf("(SELECT %s FROM xpath_each(%s, '%s'))", set.each("xpath_text(node, %[2]s) AS c%[1]d", ", "), doc, set.rows)
	table, ordinary := "records("+doc+")", "ordinary"
	_, err = db.Exec(fmt.Sprintf(`DROP TABLE IF EXISTS records; DROP TABLE IF EXISTS ordinary;
		CREATE VIRTUAL TABLE records USING xml_table(rows = '%s', %s); CREATE TABLE ordinary AS SELECT * FROM %s`,
		set.rows, set.each("c%d TEXT PATH %s", ", "), table))
	if err != nil {
		return r, err
	}
	r.recordSet = set
	if r.want, _, err = tree.Cells(set.rows, set.columns, 1, true); err != nil {
		return r, err
	}
	for _, source := range []string{functions, table} {
		if err := r.scanCells(db, source, true); err != nil {
			return r, err
		}
	}
	inSQL := func(source string) measure.Contender {
		return scalar(db, r.want.TextBytes, "SELECT "+set.each("ifnull(sum(octet_length(c%[1]d)), 0)", " + ")+" FROM "+source)
	}
	intoGo := func(source string) measure.Contender {
		return measure.Func(func() error { return r.scanCells(db, source, false) })
	}
	pugixml := func(n int) (time.Duration, error) {
		_, took, err := tree.Cells(set.rows, set.columns, n, false)
		return took, err
	}
	times, err := s.plan.Race(pugixml, inSQL(functions), inSQL(table), inSQL(ordinary), intoGo(table), intoGo(ordinary))
	if err != nil {
		return r, err
	}
	r.pugixml, r.functions, r.table, r.ordinary, r.tableIntoGo, r.ordinaryIntoGo = times[0], times[1], times[2], times[3], times[4], times[5]
	return r, nil
}

// scanCells brings every cell into Go, and checks them.
func (r *columnTimes) scanCells(db *sql.DB, source string, digest bool) error {
	rows, err := db.Query("SELECT * FROM " + source)
	if err != nil {
		return err
	}
	defer rows.Close()
	cells, places := make([]sql.NullString, len(r.columns)), make([]any, len(r.columns))
	for i := range cells {
		places[i] = &cells[i]
	}
	tally, text := peer.NewTally(digest), []byte(nil)
	for ; rows.Next(); tally.Rows++ {
		if err := rows.Scan(places...); err != nil {
			return err
		}
		for _, cell := range cells {
			if cell.Valid {
				text = append(text[:0], cell.String...)
				tally.Text(text)
			} else {
				tally.Null()
			}
		}
	}
	want := r.want
	if !digest {
		want.Digest = 0
	}
	if rows.Err() == nil && tally.Delivery != want {
		return errors.Wrapf(errWrongCount, "%s gave %+v, and pugixml %+v", source, tally.Delivery, want)
	}
	return rows.Err()
}
