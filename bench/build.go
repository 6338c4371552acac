package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// indexFlag makes this program index one file and exit.
const indexFlag = "index"

// A footprint is what a process used: the most memory and the least processor time of its runs.
type footprint struct {
	peak int
	cpu  measure.Seconds
}

// of runs a command under GNU time. The kernel's figure for a direct child
// would start from this process's own peak.
func (f *footprint) of(command ...string) measure.Contender {
	return measure.Func(func() error {
		cmd := exec.Command("time", append([]string{"--format=%M"}, command...)...)
		output, err := cmd.CombinedOutput()
		if err != nil {
			return errors.Wrapf(err, "time %s: %s", command[0], output)
		}
		var kibibytes int
		if _, err := fmt.Fscan(bytes.NewReader(output), &kibibytes); err != nil {
			return errors.Wrapf(err, "time %s printed %q", command[0], output)
		}
		f.peak = max(f.peak, kibibytes<<10)
		if cpu := measure.Seconds((cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()); f.cpu == 0 || cpu < f.cpu {
			f.cpu = cpu
		}
		return nil
	})
}

// indexing builds the index of a file in a new process.
func (f *footprint) indexing(file xmlFile) measure.Contender {
	self, err := os.Executable()
	if err != nil {
		return failing(errors.WithStack(err))
	}
	return f.of(self, "-"+indexFlag, file.path)
}

func build(s *session) error {
	file, err := s.auctions.file()
	if err != nil {
		return err
	}
	var ours, xmllint footprint
	times, err := s.slowPlan.Race(ours.indexing(file), xmllint.of("xmllint", "--nonet", "--noout", file.path))
	if err != nil {
		return err
	}
	table := report.NewTable("", ">Time", ">Processor time", ">Peak memory", ">Against the XML's size")
	for i, f := range []footprint{ours, xmllint} {
		table.Row([]string{"`xmlindex.Build`", "`xmllint --noout`"}[i], times[i], f.cpu, report.Megabytes(f.peak), report.Times.Of(quotient(f.peak, file.size)))
	}
	s.Heading("Building the index")
	s.Text("Each is a process of its own that reads the file. Memory is the highest of all rounds.")
	s.Table(table)
	s.Hold("building: time against `xmllint --noout`", report.AtMost, 1, report.Times, ratio("", times[0], times[1]))
	s.Hold("building: peak memory against the XML's size", report.AtMost, 2, report.Times, report.Figure{Value: quotient(ours.peak, file.size)})
	return nil
}

func quotient(a, b int) float64 { return float64(a) / float64(b) }

func sizes(s *session) error {
	table := report.NewTable("Document", ">XML", ">Index", ">Share", ">Nodes", ">Tree and directory, per node")
	// add returns the share and the bits per node.
	add := func(d *document) (share, bits report.Figure, err error) {
		file, err := d.file()
		if err != nil {
			return share, bits, err
		}
		info, err := d.info()
		if err != nil {
			return share, bits, err
		}
		if info.Sections["tree"] == 0 {
			return share, bits, errors.Newf("the index of %s has no section called tree", d.name)
		}
		share.Value = 100 * quotient(info.Bytes, file.size)
		bits = report.Figure{Name: d.name, Value: 8 * quotient(info.Sections["tree"]+info.Sections["directory"], info.Nodes)}
		table.Row(d.name, report.Megabytes(file.size), report.Megabytes(info.Bytes), report.Percent.Of(share.Value), info.Nodes, report.Bits.Of(bits.Value))
		return share, bits, nil
	}

	auctions, bits, err := add(s.auctions)
	if err != nil {
		return err
	}
	allBits := []report.Figure{bits}
	var kanjidic []report.Figure
	for _, sh := range shapes {
		if !sh.installed() {
			continue
		}
		d, err := s.shapeDocument(sh)
		if err != nil {
			return err
		}
		share, bits, err := add(d)
		if err != nil {
			return err
		}
		allBits = append(allBits, bits)
		if sh.name == "kanjidic" {
			kanjidic = append(kanjidic, share)
		}
	}
	items, err := s.items()
	if err != nil {
		return err
	}
	rows := report.Figure{Value: 100 * quotient(items.indexBytes, items.xmlBytes)}
	table.Row(report.Count(items.rows)+" small rows", report.Megabytes(items.xmlBytes), report.Megabytes(items.indexBytes), report.Percent.Of(rows.Value), "", "")

	s.Heading("Size")
	s.Table(table)
	s.Hold("index size against the XML: "+s.auctions.name, report.AtMost, 60, report.Percent, auctions)
	s.Hold("index size against the XML: kanjidic", report.AtMost, 50, report.Percent, kanjidic...)
	s.Hold("index size against the XML: small rows", report.AtMost, 100, report.Percent, rows)
	s.Hold("tree shape with its directories, per node", report.AtMost, 3.5, report.Bits, allBits...)
	return nil
}

// scale compares two generated documents, one the size of the main one and one ten times that.
func scale(s *session) error {
	s.auctions.release()
	documents := [2]*document{s.generatedAuctions("once.xml", s.auctionScale()), s.generatedAuctions("ten-times.xml", 10*s.auctionScale())}
	var files [2]xmlFile
	for i, d := range documents {
		var err error
		if files[i], err = d.file(); err != nil {
			return err
		}
	}
	var used [2]footprint
	times, err := s.slowPlan.Race(used[0].indexing(files[0]), used[1].indexing(files[1]))
	if err != nil {
		return err
	}
	buildTime, memory := ratio("", times[1], times[0]), report.Figure{Value: quotient(used[1].peak, used[0].peak)}
	table := report.NewTable("", ">Once", ">Ten times", ">Ratio")
	table.Row("XML", report.Megabytes(files[0].size), report.Megabytes(files[1].size), report.Times.Of(quotient(files[1].size, files[0].size)))
	table.Row("build time", times[0], times[1], report.Times.Of(buildTime.Value))
	table.Row("peak memory", report.Megabytes(used[0].peak), report.Megabytes(used[1].peak), report.Times.Of(memory.Value))

	wide, err := corpus.Queries("wide")
	if err != nil {
		return err
	}
	var growths []report.Figure
	for _, q := range slices.Concat(s.paper, wide) {
		times, err := s.plan.Race(documents[0].crossChecked(q), documents[1].crossChecked(q))
		if err != nil {
			return err
		}
		growth := ratio(q.ID, times[1], times[0])
		growths = append(growths, growth)
		table.Row(q.ID+" "+report.Code(q.XPath), times[0], times[1], report.Times.Of(growth.Value))
	}
	s.Heading("Ten times the size")
	s.Text("Both documents are generated, and the wide queries are those written for them. Counts are checked against `topdown`'s.")
	s.Table(table)
	s.Hold("ten times the size: build time", report.AtMost, 12, report.Times, buildTime)
	s.Hold("ten times the size: peak memory", report.AtMost, 12, report.Times, memory)
	s.Hold("ten times the size: query time, geometric mean", report.AtMost, 12, report.Times, report.GeometricMean(growths)...)
	s.Hold("ten times the size: query time, each", report.AtMost, 12, report.Times, growths...)
	return nil
}

// crossChecked runs auto against the count of topdown, for a document whose tree in pugixml would take gigabytes.
func (d *document) crossChecked(q corpus.Query) measure.Contender {
	index, err := d.index()
	if err != nil {
		return failing(err)
	}
	query, err := astaeval.Compile(q.XPath, astaeval.WithStrategy(astaeval.TopDown))
	if err != nil {
		return failing(err)
	}
	nodes, err := query.Select(context.Background(), index)
	if err != nil {
		return failing(errors.Wrap(err, q.ID))
	}
	q.Selected = len(nodes)
	return d.ours(q, astaeval.Auto)
}
