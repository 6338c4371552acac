package main

import (
	"bytes"
	"context"
	"database/sql"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
	"golang.org/x/sync/errgroup"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
	"github.com/xpathlite/xpathlite/driver"
	"github.com/xpathlite/xpathlite/storage"
)

// The store has the main document, and a small one of the same shape.
const (
	largeName = "auctions"
	smallName = "small"
)

func (s *session) smallAuctions() *document {
	return s.generatedAuctions("small.xml", s.auctionScale()/100)
}

// makeStore returns the path of a database with the two documents, laid out as xpathlite load does it.
func (s *session) makeStore() (string, error) {
	path := filepath.Join(s.dir, "store.db")
	db := connect(path)
	defer db.Close()
	if _, err := db.Exec("PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL"); err != nil {
		return "", errors.WithStack(err)
	}
	store, err := storage.Open(context.Background(), sqlx.NewDb(db, driver.Name))
	if err != nil {
		return "", err
	}
	for _, stored := range []struct {
		name string
		*document
	}{{smallName, s.smallAuctions()}, {largeName, s.auctions}} {
		file, err := stored.file()
		if err != nil {
			return "", err
		}
		xml, err := os.ReadFile(file.path)
		if err == nil {
			err = store.Put(context.Background(), stored.name, bytes.NewReader(xml))
		}
		if err != nil {
			return "", errors.Wrap(err, "storing a document")
		}
	}
	return path, nil
}

// connect returns a pool of one connection, with the driver's default settings.
func connect(path string) *sql.DB {
	db := sql.OpenDB(driver.NewConnector(path))
	db.SetMaxOpenConns(1)
	return db
}

// scalar runs a statement, prepared beforehand, that must give want.
func scalar(db *sql.DB, want int, statement string, args ...any) measure.Contender {
	prepared, err := db.Prepare(statement)
	if err != nil {
		return failing(errors.Wrap(err, statement))
	}
	var got int
	return measure.Func(func() error {
		if err := prepared.QueryRow(args...).Scan(&got); err != nil {
			return errors.Wrap(err, statement)
		}
		return expect(statement, got, want)
	})
}

// printing runs a new process that must print want.
func printing(want int, name string, args ...string) measure.Contender {
	return measure.Func(func() error {
		output, err := exec.Command(name, args...).CombinedOutput()
		if err != nil {
			return errors.Wrapf(err, "%s: %s", name, output)
		}
		got, err := strconv.Atoi(strings.TrimSpace(string(output)))
		if err != nil {
			return errors.Wrap(err, name)
		}
		return expect(name, got, want)
	})
}

func storedDocument(s *session) error {
	path, err := s.store()
	if err != nil {
		return err
	}
	db := connect(path)
	defer db.Close()
	small := s.smallAuctions()
	defer small.release()

	s.Heading("A stored document")
	table := report.NewTable("Document", ">`SELECT 1`", ">Finding the row", ">Warm `xml_doc`", ">Ratio", ">Ratio with WAL", ">Rows of `xpath_each`", ">Per row and relative query")
	var warm []report.Figure
	var perRow report.Figure // of the main document, which comes last
	for i, d := range []*document{small, s.auctions} {
		name := []string{smallName, largeName}[i]
		file, err := d.file()
		if err != nil {
			return err
		}
		label := report.Megabytes(file.size)
		times, err := s.warm(db, name, "DELETE")
		if err != nil {
			return err
		}
		withLog, err := s.warm(db, name, "WAL")
		if err != nil {
			return err
		}
		if _, err := db.Exec("PRAGMA journal_mode = DELETE"); err != nil {
			return errors.WithStack(err)
		}
		people, perQuery, err := s.shred(db, d, name)
		if err != nil {
			return err
		}
		warm, perRow = append(warm, ratio(label, times[1], times[0])), microseconds(label, perQuery)
		table.Row(label, times[0], times[2], times[1], report.Times.Of(warm[i].Value), report.Times.Of(ratio(label, withLog[1], withLog[0]).Value), people, perQuery)
	}
	s.Text("Through the driver, with prepared statements, reading every row into Go:\n\n```sql\n%s;\n%s;\n```\n\n"+
		"Finding the row is a plain `SELECT` by name, with no XML function: what SQLite takes to lock the file and read it.",
		warmStatement, shredStatement)
	s.Table(table)
	s.Hold("warm `xml_doc`: time against `SELECT 1`", report.AtMost, 20, report.Times, warm...)
	s.Hold("`xpath_each`: time per row and relative query", report.AtMost, 3, report.Microseconds, perRow)
	return s.coldStart()
}

const (
	warmStatement  = "SELECT xpath_eval(xml_doc(?), 'count(/site/regions)')"
	shredRows      = "/site/people/person[address]"
	shredStatement = "SELECT xpath_text(p.node, 'name'), xpath_number(p.node, 'profile/@income')\n" +
		"FROM xpath_each(xml_doc(?), '" + shredRows + "') AS p"
)

// warm times SELECT 1, warmStatement and a bare search for the row, in a journal mode.
func (s *session) warm(db *sql.DB, name, journalMode string) ([]measure.Seconds, error) {
	if _, err := db.Exec("PRAGMA journal_mode = " + journalMode); err != nil {
		return nil, errors.WithStack(err)
	}
	return s.plan.Race(scalar(db, 1, "SELECT 1"), scalar(db, 1, warmStatement, name),
		scalar(db, 1, "SELECT 1 FROM xml_documents WHERE name = ?", name))
}

// shred times shredStatement, and divides by its rows and its two relative queries.
func (s *session) shred(db *sql.DB, d *document, name string) (people int, perQuery measure.Seconds, err error) {
	if people, err = d.count(shredRows); err != nil {
		return 0, 0, err
	}
	earners, err := d.count(shredRows + "[profile/@income]")
	if err != nil {
		return 0, 0, err
	}
	prepared, err := db.Prepare(shredStatement)
	if err != nil {
		return 0, 0, errors.WithStack(err)
	}
	defer prepared.Close()
	times, err := s.plan.Race(measure.Func(func() error {
		rows, err := prepared.Query(name)
		if err != nil {
			return errors.WithStack(err)
		}
		defer rows.Close()
		var person string
		var income sql.NullFloat64
		var names, incomes int
		for ; rows.Next(); names++ {
			if err := rows.Scan(&person, &income); err != nil {
				return errors.WithStack(err)
			}
			if income.Valid {
				incomes++
			}
		}
		return errors.Join(rows.Err(), expect("xpath_each's names", names, people), expect("xpath_each's incomes", incomes, earners))
	}))
	if err != nil {
		return 0, 0, err
	}
	return people, times[0] / measure.Seconds(2*people), nil
}

func (s *session) newProcessQuery() string { return "count(" + s.paperQuery(5).XPath + ")" }

// raceNewProcesses times two processes that both find their file in the operating system's cache.
func (s *session) raceNewProcesses() (timing, error) {
	return s.raceNewProcessesOn(s.paperQuery(5).XPath)
}

func (s *session) raceNewProcessesOn(xpath string) (timing, error) {
	if _, err := os.Stat(s.extension); err != nil {
		return timing{}, errors.Wrap(err, "run make extension first")
	}
	database, err := s.store()
	if err != nil {
		return timing{}, err
	}
	file, err := s.auctions.file()
	if err != nil {
		return timing{}, err
	}
	want, err := s.auctions.count(xpath)
	if err != nil {
		return timing{}, err
	}
	program := filepath.Join(s.dir, "pugixml-query")
	if err := peer.BuildPugixmlProgram(program); err != nil {
		return timing{}, err
	}
	count := "count(" + xpath + ")"
	times, err := s.plan.Race(
		printing(want, "sqlite3", "-batch", "-bail", "-init", os.DevNull, database, ".load "+strconv.Quote(s.extension),
			"SELECT xpath_eval(xml_doc('"+largeName+"'), '"+strings.ReplaceAll(count, "'", "''")+"')"),
		printing(want, program, file.path, count))
	if err != nil {
		return timing{}, err
	}
	return timing{ours: times[0], pugixml: times[1]}, nil
}

func (s *session) coldStart() error {
	t, err := s.newProcess()
	if err != nil {
		return err
	}
	table := report.NewTable("From a new process", ">sqlite3 and the extension", ">pugixml, loading the XML", ">Speed-up")
	table.Row(report.Code(s.newProcessQuery()), t.ours, t.pugixml, report.Times.Of(t.speedUp()))
	// The summary answers that one alone. This one reads parts of the look-up, the postings, the tree and the text.
	const lookUp = "//person[@id = 'person47']/name/text()"
	one, err := s.raceNewProcessesOn(lookUp)
	if err != nil {
		return err
	}
	table.Row(report.Code("count("+lookUp+")"), one.ours, one.pugixml, report.Times.Of(one.speedUp()))
	s.Table(table)
	s.Hold("a new sqlite3 process: speed-up over a new pugixml process", report.AtLeast, 8, report.Times,
		report.Figure{Name: "a path", Value: t.speedUp()}, report.Figure{Name: "a look-up", Value: one.speedUp()})
	return nil
}

// connections compares the throughput of two connections with that of one.
func connections(s *session) error {
	store, err := s.store()
	if err != nil {
		return err
	}
	items, err := s.items()
	if err != nil {
		return err
	}
	q08, err := s.auctions.counted(s.paperQuery(8))
	if err != nil {
		return err
	}
	itemKeywords, err := s.auctions.count("/site/regions/*/item//listitem//keyword")
	if err != nil {
		return err
	}
	table := report.NewTable("Work", ">One connection", ">Two at once, each", ">Throughput")
	var gains []report.Figure
	for _, work := range []struct {
		name, database, statement string
		want                      int
		control                   bool
	}{
		{name: "Q08 through `xml_doc`", database: store, want: q08.Selected,
			statement: "SELECT xpath_eval(xml_doc('" + largeName + "'), 'count(" + q08.XPath + ")')"},
		{name: "small rows", database: items.indexes, want: itemKeywords,
			statement: "SELECT sum(xpath_eval(doc, 'count(//listitem//keyword)')) FROM items"},
		{name: "SQLite alone, for what the machine allows", database: store, want: 20_000, control: true,
			statement: "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000) SELECT count(*) FROM n"},
	} {
		times, err := s.oneAndTwo(work.database, work.statement, work.want)
		if err != nil {
			return err
		}
		gain := ratio(work.name, 2*times[0], times[1])
		if !work.control {
			gains = append(gains, gain)
		}
		table.Row(work.name, times[0], times[1], report.Times.Of(gain.Value))
	}
	s.Heading("Two connections")
	s.Table(table)
	s.Hold("two connections: throughput against one", report.AtLeast, 1.7, report.Times, gains...)
	return nil
}

// oneAndTwo times a statement on one connection, and on two at once.
func (s *session) oneAndTwo(database, statement string, want int) ([]measure.Seconds, error) {
	first, second := connect(database), connect(database)
	defer first.Close()
	defer second.Close()
	readers := []measure.Contender{scalar(first, want, statement), scalar(second, want, statement)}
	// Long batches, so that waking the second core counts for little.
	plan := s.plan
	plan.Batch *= 50
	return plan.Race(readers[0], func(n int) (time.Duration, error) {
		start := time.Now()
		var group errgroup.Group
		for _, reader := range readers {
			group.Go(func() error {
				_, err := reader(n)
				return err
			})
		}
		err := group.Wait()
		return time.Since(start), err
	})
}
