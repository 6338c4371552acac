// Command bench measures xpathlite beside other engines and against its targets, and
// writes the results as Markdown. Run it with "make bench" or "make paper".
//
// A wrong answer of xpathlite's fails the run. A missed target does not: the closing table shows it.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/cockroachdb/errors"
)

// A section is a part of the benchmark. It runs if -only has any of its names.
type section struct {
	names []string
	about string
	run   func(*session) error
}

var sections = []section{
	{[]string{"delivered"}, "counts and values through SQL against pugixml, and the chart", delivered},
	{[]string{"paper", "wide", "peers"}, "node ids of the paper's and the wide queries against pugixml; peers adds libxml2 and xmlquery to both", selection},
	{[]string{"topdown"}, "the paper's method alone against pugixml, and the nodes that it visits", topDown},
	{[]string{"hard"}, "queries that are quadratic or exponential a node at a time", hard},
	{[]string{"everyday"}, "queries as people write them against pugixml, on a tenth of the document", everydayQueries},
	{[]string{"idioms"}, "the recipes for distinct values, maxima and joins", idioms},
	{[]string{"basex"}, "node ids against BaseX, which also stores and indexes", againstBaseX},
	{[]string{"sequences"}, "a loop that joins, distinct-values and functions as steps against BaseX", sequences},
	{[]string{"first"}, "xpathlite query on a file against a pugixml process", firstQuery},
	{[]string{"hybrid"}, "the paper's configurations A to D", hybrid},
	{[]string{"bottomup"}, "//a[.//b] on a million a", bottomUp},
	{[]string{"planner"}, "auto against every forced strategy", planner},
	{shapeNames(), "documents of other shapes against pugixml", otherShapes},
	{[]string{"sql"}, "a stored document: warm, from a new process, and as rows", storedDocument},
	{[]string{"columns"}, "records as rows and columns, by xpath_text and xml_table, against pugixml", rowsAndColumns},
	{[]string{"rows", "postgres"}, "many small rows against pugixml; postgres adds PostgreSQL", smallRows},
	{[]string{"collection"}, "many small documents in a collection against pugixml; its size, and single inserts", collections},
	{[]string{"million"}, "a collection of a million records: growth, and a look-up from a new process", largeCollection},
	{[]string{"commands"}, "xpathlite load and query on split files, with and without a collection", storeCommands},
	{[]string{"search"}, "contains with the substring index against pugixml, and the size of that index", substringIndex},
	{[]string{"connections"}, "two connections against one", connections},
	{[]string{"table"}, "xpathlite table on a file against a loop over lxml's iterparse", tableCommand},
	{[]string{"json"}, "xml_to_json of kanjidic against xmltodict", toJSON},
	{[]string{"edits"}, "one edit of a stored index against pugixml's load, edit and save", storedEdits},
	{[]string{"dask"}, "two workers of Dask against one, to load and scan", daskWorkers},
	{[]string{"build"}, "time and memory of indexing against xmllint", build},
	{[]string{"size"}, "sizes of indexes", sizes},
	{[]string{"scale"}, "a document ten times as large", scale},
	{[]string{experimentsName}, "the paper's counts and its four series; runs only when named", experiments},
}

const experimentsName = "experiments"

// options are the command line and the environment.
type options struct {
	only      []string
	quick     bool
	limit     time.Duration
	data      string
	extension string
	chart     string
}

// wants reports whether any of the names is selected.
func (o options) wants(names ...string) bool {
	if len(o.only) == 0 {
		return !slices.Contains(names, experimentsName)
	}
	return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(o.only, name) })
}

func (o *options) setOnly(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		if !slices.ContainsFunc(sections, func(s section) bool { return slices.Contains(s.names, name) }) {
			return errors.Newf("no section is called %q", name)
		}
		o.only = append(o.only, name)
	}
	return nil
}

func usage() {
	out := flag.CommandLine.Output()
	fmt.Fprint(out, "usage: make bench BENCHFLAGS='FLAG...'\n\n")
	flag.PrintDefaults()
	fmt.Fprint(out, "\nSections:\n")
	for _, s := range sections {
		fmt.Fprintf(out, "  %s\n    \t%s\n", strings.Join(s.names, ", "), s.about)
	}
	fmt.Fprint(out, "\nWith XPATHLITE_DATA set, XMark's document and the query lists come from its folder xmark.\nOtherwise the document is generated.\n")
}

func main() {
	o := options{data: os.Getenv("XPATHLITE_DATA")}
	flag.Func("only", "run only these `sections`, separated by commas", o.setOnly)
	flag.BoolVar(&o.quick, "quick", false, "use small documents and few rounds")
	flag.DurationVar(&o.limit, "limit", 3*time.Second, "time limit for a query in libxml2, xmlquery and BaseX")
	flag.StringVar(&o.extension, "extension", "../build/xpath.so", "the loadable extension's `file`")
	flag.StringVar(&o.chart, "chart", "", "write the chart of the section delivered to this SVG `file`")
	index := flag.String(indexFlag, "", "only index this XML `file`; the build section runs this in a new process")
	flag.Usage = usage
	flag.Parse()

	var err error
	switch {
	case flag.NArg() > 0:
		err = errors.Newf("unexpected argument %q; name sections with -only", flag.Arg(0))
	case *index != "":
		_, err = buildIndex(*index)
	default:
		err = run(o, os.Stdout, os.Stderr)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// run runs the selected sections. One that fails does not stop the others.
func run(o options, out, progress io.Writer) error {
	s, err := newSession(o, out)
	if err != nil {
		return err
	}
	defer s.close()
	// The sections run without a context that can be cancelled, for which go-sqlite3 would
	// start a goroutine per row. So an interrupt cleans up from here.
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM, syscall.SIGPIPE)
	defer close(interrupts)
	defer signal.Stop(interrupts)
	go func() {
		if cause, ok := <-interrupts; ok {
			s.close()
			fmt.Fprintln(progress, "bench:", cause)
			os.Exit(1)
		}
	}()

	if err := describe(s); err != nil {
		return err
	}
	var failures []error
	for _, section := range sections {
		if !o.wants(section.names...) {
			continue
		}
		name, start := strings.Join(section.names, ","), time.Now()
		if err := section.run(s); err != nil {
			s.Text("**Section %s failed:** %v", name, err)
			s.Fail("section " + name)
			failures = append(failures, errors.Wrapf(err, "section %s", name))
		}
		fmt.Fprintf(progress, "bench: %s took %.1f s\n", name, time.Since(start).Seconds())
	}
	if len(s.Targets) > 0 {
		s.Verdicts()
	}
	return errors.Join(failures...)
}
