package main

import (
	"os/exec"
	"path/filepath"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// buildCommand compiles xpathlite into the scratch folder.
func (s *session) buildCommand() (string, error) {
	program := filepath.Join(s.dir, "xpathlite")
	output, err := exec.Command("go", "-C", "..", "build", "-o", program, "./cmd/xpathlite").CombinedOutput()
	return program, errors.Wrapf(err, "building the command: %s", output)
}

// firstQuery compares two processes that each read an XML file and answer one query.
func firstQuery(s *session) error {
	ours, err := s.buildCommand()
	if err != nil {
		return err
	}
	pugixml := filepath.Join(s.dir, "pugixml-query")
	if err := peer.BuildPugixmlProgram(pugixml); err != nil {
		return err
	}
	table := report.NewTable("Document", "Query", ">`xpathlite query`", ">pugixml", ">Speed-up")
	// Each document gets a path and a look-up.
	race := func(d *document, xpaths ...string) error {
		file, err := d.file()
		if err != nil {
			return err
		}
		var figures []report.Figure
		for _, xpath := range xpaths {
			want, err := d.count(xpath)
			if err != nil {
				return err
			}
			count := "count(" + xpath + ")"
			times, err := s.plan.Race(printing(want, ours, "query", file.path, count), printing(want, pugixml, file.path, count))
			if err != nil {
				return err
			}
			figure := ratio(report.Code(xpath), times[1], times[0])
			figures = append(figures, figure)
			table.Row(d.name, report.Code(count), times[0], times[1], report.Times.Of(figure.Value))
		}
		s.Hold("`xpathlite query` on "+d.name+": speed-up over a pugixml process, each", report.AtLeast, 1.25, report.Times, figures...)
		return nil
	}

	if err := race(s.auctions, s.paperQuery(5).XPath, "//person[@id = 'person47']/name"); err != nil {
		return err
	}
	if kanjidic := shapes[0]; !kanjidic.installed() {
		s.Hold("`xpathlite query` on kanjidic: needs Debian's "+kanjidic.debian, report.AtLeast, 1.25, report.Times)
	} else {
		d := s.unpacked(kanjidic.file)
		defer d.release()
		queries, err := corpus.Queries(kanjidic.name)
		if err != nil {
			return err
		}
		if err := race(d, queries[2].XPath, queries[4].XPath); err != nil {
			return err
		}
	}
	s.Heading("The first query on a file")
	s.Text("Each is a process that reads the XML from the operating system's cache and prints a count, timed from start to exit. " +
		"xpathlite checks that the XML is well-formed and may use several cores; pugixml checks less and uses one.")
	s.Table(table)
	return nil
}
