package main

import (
	"bytes"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// A documentSet is many small documents, and what is asked of them.
type documentSet struct {
	name                       string
	documents                  [][]byte
	predicates, lookUps, paths []string
}

// A collectionForm is one kind of work on a collection c. Each is summed inside the database.
type collectionForm struct {
	name, xpath, ours string
	speedUp           float64
	queries           func(*documentSet) []string
}

var collectionForms = []collectionForm{
	{
		"the documents that match", "number(boolean(%s))", "SELECT count(*) FROM c WHERE xpath_exists(node, '%s')", 50,
		func(d *documentSet) []string { return d.predicates },
	},
	{
		"the document with a value", "number(boolean(%s))", "SELECT count(name) FROM c('%s')", 500,
		func(d *documentSet) []string { return d.lookUps },
	},
	{
		"a count from each", "count(%s)", "SELECT sum(xpath_eval(node, 'count(%s)')) FROM c", 10,
		func(d *documentSet) []string { return d.paths },
	},
	{
		"a text from each", "string(%s)", "SELECT sum(length(CAST(xpath_text(node, '%s') AS BLOB))) FROM c", 10,
		func(d *documentSet) []string { return d.paths },
	},
}

func (s *session) documentSets() ([]*documentSet, error) {
	items, err := s.itemXML()
	if err != nil {
		return nil, err
	}
	sets := []*documentSet{{
		"items", items,
		[]string{`/item[location="United States"]`, `/item[quantity > 1]`, `//listitem//keyword`},
		[]string{`/item[@id="item47"]`, fmt.Sprintf(`/item[@id="item%d"]`, len(items)-1)}, rowQueries,
	}}
	if kanjidic := shapes[0]; kanjidic.installed() {
		file, err := s.unpacked(kanjidic.file).file()
		if err != nil {
			return nil, err
		}
		characters, err := cutElements(file.path, "<character>", "</character>")
		if err != nil {
			return nil, err
		}
		sets = append(sets, &documentSet{
			"kanjidic", characters,
			[]string{`/character[misc/grade = 1]`, `/character[misc/stroke_count > 20]`, `//meaning[@m_lang="fr"]`},
			[]string{`/character[literal="水"]`, `//cp_value[.="6c34"]`},
			[]string{`/character/literal`, `//rmgroup/meaning`, `//reading[@r_type="ja_on"]`},
		})
	}
	return sets, nil
}

// cutElements cuts elements that do not nest out of a file, byte for byte.
func cutElements(path, startTag, endTag string) (elements [][]byte, err error) {
	rest, err := os.ReadFile(path)
	if err != nil {
		return nil, errors.WithStack(err)
	}
	for {
		start, end := bytes.Index(rest, []byte(startTag)), bytes.Index(rest, []byte(endTag))
		if start < 0 || end < start {
			return elements, nil
		}
		end += len(endTag)
		elements, rest = append(elements, rest[start:end]), rest[end:]
	}
}

const (
	createCollection = "CREATE VIRTUAL TABLE c USING xml_collection"
	insertDocument   = "INSERT INTO c(name, xml) VALUES (?, ?)"
)

// insertAll runs a statement for each document, with a name for it.
func insertAll(db *sql.DB, statement string, documents [][]byte) error {
	prepared, err := db.Prepare(statement)
	if err != nil {
		return errors.Wrap(err, statement)
	}
	defer prepared.Close()
	for i, xml := range documents {
		if _, err := prepared.Exec("document"+strconv.Itoa(i)+".xml", xml); err != nil {
			return errors.Wrap(err, statement)
		}
	}
	return nil
}

// fillCollection makes the collection c in one transaction.
func fillCollection(db *sql.DB, documents [][]byte) error {
	if _, err := db.Exec(createCollection + "; BEGIN"); err != nil {
		return errors.WithStack(err)
	}
	if err := insertAll(db, insertDocument, documents); err != nil {
		return err
	}
	_, err := db.Exec("COMMIT")
	return errors.WithStack(err)
}

func collections(s *session) error {
	sets, err := s.documentSets()
	if err != nil {
		return err
	}
	queries := report.NewTable("Documents", "Asks for", "Query", ">Sum", ">xpathlite", ">pugixml", ">Speed-up")
	sizes := report.NewTable("Documents", ">Count", ">XML", ">Database", ">Share")
	speedUps := make([][]report.Figure, len(collectionForms))
	var shares []report.Figure
	for _, set := range sets {
		plain, path := filepath.Join(s.dir, set.name+"-plain.db"), filepath.Join(s.dir, set.name+"-collection.db")
		xmlBytes, err := fillItems(plain, "?", set.documents)
		if err != nil {
			return err
		}
		db := connect(path)
		defer db.Close()
		if err := fillCollection(db, set.documents); err != nil {
			return err
		}
		file, err := os.Stat(path)
		if err != nil {
			return errors.WithStack(err)
		}
		share := report.Figure{Name: set.name, Value: 100 * quotient(int(file.Size()), xmlBytes)}
		shares = append(shares, share)
		sizes.Row(set.name, len(set.documents), report.Megabytes(xmlBytes), report.Megabytes(int(file.Size())), report.Percent.Of(share.Value))

		for i, form := range collectionForms {
			for _, query := range form.queries(set) {
				ours, pugixml, err := s.raceCollection(db, plain, form, query)
				if err != nil {
					return err
				}
				speedUp := ratio(report.Code(query), pugixml.time, ours)
				speedUps[i] = append(speedUps[i], speedUp)
				queries.Row(set.name, form.name, report.Code(query), pugixml.want, ours, pugixml, report.Times.Of(speedUp.Value))
			}
		}
	}
	s.Heading("Collections")
	s.Text("The documents go into a collection by one INSERT each, with a name, in one transaction and with no `optimize` or VACUUM. " +
		"xpathlite runs prepared statements through the driver, with the segments in the process's cache. " +
		"pugixml parses each row of an ordinary table in a C++ loop. The database's size takes in its free pages.")
	s.Table(queries)
	s.Table(sizes)
	for i, form := range collectionForms {
		s.Hold("collection, "+form.name+": speed-up over pugixml, each", report.AtLeast, form.speedUp, report.Times, speedUps[i]...)
	}
	s.Hold("collection: the database's size against the XML", report.AtMost, 55, report.Percent, shares...)
	return s.singleInserts(sets)
}

func (s *session) raceCollection(db *sql.DB, plain string, form collectionForm, query string) (ours measure.Seconds, pugixml outcome, err error) {
	theirs := pugixml.of(func(n int) (int, time.Duration, error) {
		return peer.PugixmlRows(plain, "SELECT doc FROM items", fmt.Sprintf(form.xpath, query), n)
	})
	if _, err := theirs(1); err != nil {
		return 0, pugixml, err
	}
	pugixml.want = pugixml.count
	times, err := s.plan.Race(scalar(db, pugixml.want, fmt.Sprintf(form.ours, query)), theirs)
	if err != nil {
		return 0, pugixml, err
	}
	pugixml.time = times[1]
	return times[0], pugixml, nil
}
