package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

const unknown = "unknown"

// describe opens the report with the hardware, the versions and the method.
func describe(s *session) error {
	file, err := s.auctions.file()
	if err != nil {
		return err
	}
	db := connect(":memory:")
	defer db.Close()
	var version, sqlite string
	if err := db.QueryRow("SELECT xpath_version(), sqlite_version()").Scan(&version, &sqlite); err != nil {
		return errors.Wrap(err, "reading versions")
	}
	origin := "from XMark's generator"
	if s.data == "" {
		origin = "generated in the shape of XMark"
	}

	table := report.NewTable("", "")
	table.Row("Hardware", fmt.Sprintf("%s, %d cores, %s of memory", field("/proc/cpuinfo", "model name"), runtime.NumCPU(), memory()))
	table.Row("System", fmt.Sprintf("%s, %s/%s, %s", field("/etc/os-release", "PRETTY_NAME"), runtime.GOOS, runtime.GOARCH, runtime.Version()))
	table.Row("xpathlite", fmt.Sprintf("%s, on SQLite %s in the driver and %s in the shell", version, sqlite, programVersion("sqlite3", "-version")))
	table.Row("Document", fmt.Sprintf("%s, %s, %s", s.auctions.name, report.Megabytes(file.size), origin))
	s.Heading("Setting")
	s.Table(table)
	s.Text("Each time is that of the best round. xpathlite takes turns with pugixml for at least %d rounds, and with xmllint for %d; "+
		"other work that takes seconds has %[2]d too. Before each turn Go's collector runs, and work under 50 ms runs once untimed; "+
		"a collection during a turn is timed. No engine keeps an answer. Every count is checked, against the list of queries if that has one, "+
		"and otherwise against pugixml's unless a section says so. The C and C++ libraries are the system's builds; a newer release or another build may be faster.",
		s.plan.Rounds, s.slowPlan.Rounds)
	s.Table(engineTable(s, version))
	if s.quick {
		s.Text("**This is a quick run on small documents. The targets are set for the full sizes.**")
	}
	return nil
}

// engineTable says how each engine is run. They differ, so no one sentence is true of them all.
func engineTable(s *session, version string) *report.Table {
	alone := fmt.Sprintf("By itself, for one round or more with no collection between, and stopped after %v.", s.limit)
	table := report.NewTable("Engine", "Version", "Parses the XML", "Compiles the query", "Text that is only whitespace", "Order of nodes", "How it runs")
	table.Row("xpathlite", version, "beforehand, into the index", "beforehand, except in a new process", "kept", "document order",
		"Timed in Go. From run to run it keeps its plan, the automata's memo tables, and the parts of the index that it has read.")
	table.Row("pugixml", peer.PugixmlVersion(), "beforehand, except on small rows and in a new process", "beforehand, except in a new process", "kept",
		"sorted where values are delivered, otherwise not", "Timed inside C++, except as a new process.")
	table.Row("libxml2", peer.Libxml2Version(), "beforehand, and numbers the elements", "beforehand", "kept", "document order",
		"Timed inside C. "+alone)
	table.Row("antchfx/xmlquery", moduleVersion("github.com/antchfx/xmlquery")+", with xpath "+moduleVersion("github.com/antchfx/xpath"),
		"beforehand", "beforehand, and copies it for each run", "parsed, but passed over between siblings", "not sorted, and a node may repeat",
		"Timed in Go, through a wrapper of its navigator that can stop it. "+alone)
	table.Row("PostgreSQL", programVersion(peer.PostgresProgram(), "--version"), "for each row, with libxml2", "for each row", "kept", "document order",
		fmt.Sprintf("By itself, for %d rounds, on one core. Timed by psql, with planning and without connecting.", s.slowPlan.Rounds))
	table.Row("xmllint", programVersion("xmllint", "--version"), "timed, into a tree", "n/a", "kept", "n/a", "Timed as a process.")
	return table
}

// field returns the value of the first line of a system file that starts with key.
func field(path, key string) string {
	data, _ := os.ReadFile(path)
	for line := range strings.Lines(string(data)) {
		if value, ok := strings.CutPrefix(line, key); ok {
			return strings.Trim(value, " \t\n:=\"")
		}
	}
	return unknown
}

func memory() string {
	var kibibytes float64
	if _, err := fmt.Sscan(field("/proc/meminfo", "MemTotal"), &kibibytes); err != nil {
		return "an unknown amount"
	}
	return measure.Digits(kibibytes/(1<<20)) + " GiB"
}

var versionNumber = regexp.MustCompile(`\b[0-9][0-9.]+`)

func programVersion(program, flag string) string {
	output, err := exec.Command(program, flag).CombinedOutput()
	if err != nil {
		return "not installed"
	}
	return cmp.Or(string(versionNumber.Find(output)), unknown)
}

func moduleVersion(path string) string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if module.Path == path {
				return module.Version
			}
		}
	}
	return unknown
}
