package main

import (
	"bytes"
	_ "embed"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

//go:embed iterparse.py
var iterparseProgram string

// systemPython is the one for which Debian's python3-lxml is installed.
const systemPython = "/usr/bin/python3"

// tableCommand compares two processes that each print four columns of the people of a file.
func tableCommand(s *session) error {
	file, err := s.auctions.file()
	if err != nil {
		return err
	}
	program, err := s.buildCommand()
	if err != nil {
		return err
	}
	var ours, lxml footprint
	ourCSV, lxmlCSV := filepath.Join(s.dir, "ours.csv"), filepath.Join(s.dir, "lxml.csv")
	times, err := s.slowPlan.Race(
		ours.writing(ourCSV, program, "table", file.path, "--rows", "/site/people/person",
			"--column", "id=@id", "--column", "name=name", "--column", "email=emailaddress", "--column", "city=address/city"),
		lxml.writing(lxmlCSV, systemPython, "-c", iterparseProgram, file.path))
	if err != nil {
		return err
	}
	rows, err := sameCells(ourCSV, lxmlCSV)
	if err != nil {
		return err
	}

	table := report.NewTable("", ">Time", ">Processor time", ">Peak memory")
	table.Row("`xpathlite table`", times[0], ours.cpu, report.Megabytes(ours.peak))
	table.Row("a loop over lxml's `iterparse`", times[1], lxml.cpu, report.Megabytes(lxml.peak))
	s.Heading("From a file to CSV")
	s.Text("Each is a process of its own that reads all of %s and writes the same four columns of %s people to a file. "+
		"The rows and columns are given, so the command makes one pass; finding them takes a pass each.", report.Megabytes(file.size), report.Count(rows))
	s.Table(table)
	s.Hold("`xpathlite table`: speed-up over lxml's `iterparse`", report.AtLeast, 4, report.Times, ratio("", times[1], times[0]))
	s.Hold("`xpathlite table`: peak memory", report.Under, 100, " MB", report.Figure{Value: float64(ours.peak) / 1e6})
	return nil
}

// writing is of for a command whose output goes to a file.
func (f *footprint) writing(path string, command ...string) measure.Contender {
	return f.of(append([]string{"sh", "-c", `exec "$@" > "$0"`, path}, command...)...)
}

// sameCells checks that two CSV files have the same cells, and returns how many rows are under the header.
func sameCells(ours, theirs string) (int, error) {
	var tables [2][][]string
	for i, path := range []string{ours, theirs} {
		data, err := os.ReadFile(path)
		if err == nil {
			tables[i], err = csv.NewReader(bytes.NewReader(data)).ReadAll()
		}
		if err != nil {
			return 0, errors.Wrapf(err, "%s", path)
		}
	}
	if len(tables[0]) < 2 || !slices.EqualFunc(tables[0], tables[1], slices.Equal) {
		return 0, errors.Newf("our %d lines of CSV differ from lxml's %d, or have no rows", len(tables[0]), len(tables[1]))
	}
	return len(tables[0]) - 1, nil
}
