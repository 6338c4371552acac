package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// singleInserts commits each of enough documents for merges of every tier.
func (s *session) singleInserts(sets []*documentSet) error {
	table := report.NewTable("Documents", "Journal", ">Inserts", ">Collection, each", ">Ordinary table, each", ">Ratio")
	var ratios []report.Figure
	for _, set := range sets {
		documents := set.documents[:min(len(set.documents), 2000)]
		if s.quick {
			documents = documents[:min(len(documents), 100)]
		}
		for _, journal := range []string{"DELETE", "WAL"} {
			inserting := func(create, insert string) measure.Contender {
				return measure.Func(func() error {
					path := filepath.Join(s.dir, "inserts.db")
					defer os.Remove(path)
					db := connect(path)
					defer db.Close()
					if _, err := db.Exec("PRAGMA journal_mode = " + journal + ";" + create); err != nil {
						return errors.WithStack(err)
					}
					return insertAll(db, insert, documents)
				})
			}
			times, err := s.slowPlan.Race(inserting(createCollection, insertDocument),
				inserting("CREATE TABLE t(name TEXT UNIQUE, doc BLOB)", "INSERT INTO t VALUES (?, xml_index(?))"))
			if err != nil {
				return err
			}
			r, count := ratio(set.name+", "+journal, times[0], times[1]), measure.Seconds(len(documents))
			ratios = append(ratios, r)
			table.Row(set.name, journal, len(documents), times[0]/count, times[1]/count, report.Times.Of(r.Value))
		}
	}
	s.Text("Single inserts, each committed, with the merges that they cause, against `xml_index` into a table with a unique name. " +
		"The driver sets `synchronous = NORMAL`, so with WAL a commit does not wait for the disk.")
	s.Table(table)
	s.Hold("collection, single inserts: time against an ordinary table", report.AtMost, 3, report.Times, ratios...)
	return nil
}

// loadRecords is one statement that makes so many records of about 150 bytes.
const loadRecords = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
INSERT INTO c(name, xml) SELECT printf('records.xml#%010d', i), printf(
  '<r id="r%d"><name>person %d</name><city>city %d</city><price>%.2f</price><note>some words about record %d and so on</note></r>',
  i, i * 7919 % 1000003, i * 31 % 500, i * 613 % 10000 / 100.0, i) FROM n`

// largeCollection measures a million records, beside a tenth as many.
func largeCollection(s *session) error {
	if _, err := os.Stat(s.extension); err != nil {
		return errors.Wrap(err, "run make extension first")
	}
	counts := []int{100_000, 1_000_000}
	if s.quick {
		counts = []int{2000, 20_000}
	}
	pathOf := func(count int) string { return filepath.Join(s.dir, fmt.Sprintf("records-%d.db", count)) }
	var loading, scanning []measure.Contender
	for _, count := range counts {
		loading = append(loading, measure.Func(func() error {
			_ = os.Remove(pathOf(count))
			db := connect(pathOf(count))
			defer db.Close()
			_, err := db.Exec(createCollection+";"+loadRecords, count)
			return errors.WithStack(err)
		}))
	}
	loads, err := s.slowPlan.Race(loading...)
	if err != nil {
		return err
	}
	for _, count := range counts {
		db := connect(pathOf(count))
		defer db.Close()
		scanning = append(scanning, scalar(db, count, "SELECT count(xpath_text(node, '/r/name')) FROM c"))
	}
	scans, err := s.plan.Race(scanning...)
	if err != nil {
		return err
	}
	shell := func(want int, statement string) measure.Contender {
		return printing(want, "sqlite3", "-batch", "-bail", "-init", os.DevNull, pathOf(counts[1]), ".load "+strconv.Quote(s.extension), statement)
	}
	wanted := counts[1] * 5 / 7
	cold, err := s.plan.Race(shell(wanted, fmt.Sprintf(`SELECT rowid FROM c('/r[@id = "r%d"]')`, wanted)), shell(1, "SELECT 1"))
	if err != nil {
		return err
	}

	s.Heading("A large collection")
	s.Text("Generated records of about 150 bytes, loaded by one INSERT through the driver.")
	table := report.NewTable("Work", ">"+report.Count(counts[0]), ">"+report.Count(counts[1]), ">Ratio")
	growth := []report.Figure{ratio("loading", loads[1], loads[0]), ratio("a text from each", scans[1], scans[0])}
	table.Row(growth[0].Name, loads[0], loads[1], report.Times.Of(growth[0].Value))
	table.Row(growth[1].Name, scans[0], scans[1], report.Times.Of(growth[1].Value))
	s.Table(table)
	s.Text("A new sqlite3 process loads the extension and finds one of the %s by an attribute. The file is in the system's cache.", report.Count(counts[1]))
	lookUp := ratio("", cold[0], cold[1])
	table = report.NewTable(">The look-up", ">`SELECT 1`", ">Ratio")
	table.Row(cold[0], cold[1], report.Times.Of(lookUp.Value))
	s.Table(table)
	s.Hold("collection, ten times the documents: time", report.AtMost, 12, report.Times, growth...)
	s.Hold("collection, a look-up in a new process: time against `SELECT 1`", report.AtMost, 3, report.Times, lookUp)
	return nil
}
