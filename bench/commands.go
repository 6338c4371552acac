package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// A splitFile is a file of records, and the two databases that the command loads it into.
type splitFile struct{ name, path, split, plain, collection string }

// storeCommands measures load and query as processes, on xml_documents and on a collection.
func storeCommands(s *session) error {
	file, err := s.auctions.file()
	if err != nil {
		return err
	}
	program, err := s.buildCommand()
	if err != nil {
		return err
	}
	count := 1_000_000
	if s.quick {
		count = 20_000
	}
	in := func(name string) string { return filepath.Join(s.dir, name) }
	auctions := splitFile{"XMark", file.path, "/site/*/*", in("split-plain.db"), in("split-collection.db")}
	generated := splitFile{report.Count(count) + " records", in("records.xml"), "/records/r", in("records-plain.db"), in("records-collection.db")}
	for _, path := range []string{auctions.plain, auctions.collection, generated.path, generated.plain, generated.collection} {
		defer os.Remove(path)
	}
	if err := writeRecords(generated.path, count); err != nil {
		return err
	}

	s.Heading("The command on split files")
	table := report.NewTable("File", ">`load --split`", ">With `--collection`", ">Ratio", ">Peak memory with `--collection`")
	for _, f := range []splitFile{auctions, generated} {
		var plain, collection footprint
		times, err := s.slowPlan.Race(plain.loading(program, f.plain, f), collection.loading(program, f.collection, f, "--collection", "c"))
		if err != nil {
			return err
		}
		slowdown := ratio("", times[1], times[0])
		table.Row(f.name, times[0], times[1], report.Times.Of(slowdown.Value), report.Megabytes(collection.peak))
		if f == generated {
			s.Hold("`load --split --collection` of small records: time against `load --split`", report.AtMost, 1, report.Times, slowdown)
			s.Hold("`load --split --collection` of small records: peak memory", report.Under, 400, " MB", report.Figure{Value: float64(collection.peak) / 1e6})
		}
	}
	s.Text("Each load is a process that makes a new database. XMark is split at `%s`; the generated records have about 150 bytes.", auctions.split)
	s.Table(table)
	return s.queryCommands(program, auctions)
}

func (f *footprint) loading(program, database string, file splitFile, flags ...string) measure.Contender {
	load := f.of(append([]string{program, "load", database, file.path, "--quiet", "--split", file.split}, flags...)...)
	return measure.Func(func() error {
		_ = os.Remove(database)
		_, err := load(1)
		return err
	})
}

func writeRecords(path string, count int) error {
	f, err := os.Create(path)
	if err != nil {
		return errors.WithStack(err)
	}
	w := bufio.NewWriter(f)
	fmt.Fprintln(w, "<records>")
	for i := 1; i <= count; i++ {
		fmt.Fprintf(w, `<r id="r%d"><name>person %d</name><city>city %d</city><price>%.2f</price><note>some words about record %[1]d and so on</note></r>`+"\n",
			i, i*7919%1000003, i*31%500, float64(i*613%10000)/100)
	}
	fmt.Fprintln(w, "</records>")
	return errors.Join(w.Flush(), f.Close())
}

func (s *session) queryCommands(program string, f splitFile) error {
	pugixml := filepath.Join(s.dir, "pugixml-query")
	if err := peer.BuildPugixmlProgram(pugixml); err != nil {
		return err
	}
	table := report.NewTable("Query", ">Results", ">`xml_documents`", ">One SQL scan", ">Ratio", ">Collection", ">pugixml", ">Speed-up")
	var slowdowns, speedUps []report.Figure
	for _, query := range []string{`/person[@id="person47"]/name`, `/*/@id`} {
		scan := []string{"sql", f.plain, fmt.Sprintf("SELECT e.value FROM xml_documents AS d, xpath_each(d.doc, '%s') AS e ORDER BY d.name", query)}
		want, err := exec.Command(program, scan...).Output()
		if err != nil {
			return errors.Wrap(err, query)
		}
		results := bytes.Count(want, []byte("\n"))
		times, err := s.slowPlan.Race(printingText(want, program, "query", f.plain, query), printingText(want, program, scan...),
			printingText(want, program, "query", f.collection, query), printing(results, pugixml, f.path, "count(/site/*"+query+")"))
		if err != nil {
			return err
		}
		slowdown, speedUp := ratio(report.Code(query), times[0], times[1]), ratio(report.Code(query), times[3], times[2])
		slowdowns, speedUps = append(slowdowns, slowdown), append(speedUps, speedUp)
		table.Row(report.Code(query), results, times[0], times[1], report.Times.Of(slowdown.Value), times[2], times[3], report.Times.Of(speedUp.Value))
	}
	s.Text("`xpathlite query` on XMark's records, as a new process with the files in the system's cache. The SQL scan is `xpathlite sql`, " +
		"and prints the same. pugixml parses the file and only counts the results.")
	s.Table(table)
	s.Hold("`xpathlite query` on `xml_documents`: time against one SQL scan", report.AtMost, 1.25, report.Times, slowdowns...)
	s.Hold("`xpathlite query` on a collection: speed-up over pugixml parsing the file", report.AtLeast, 1, report.Times, speedUps...)
	return nil
}

// printingText runs a process that must print want.
func printingText(want []byte, name string, args ...string) measure.Contender {
	return measure.Func(func() error {
		output, err := exec.Command(name, args...).Output()
		if err == nil && !bytes.Equal(output, want) {
			err = errWrongValues
		}
		return errors.Wrapf(err, "%s %q", name, args)
	})
}
