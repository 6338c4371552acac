package main

import (
	"fmt"
	"os"
	"os/exec"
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
	table.Row("xpathlite", fmt.Sprintf("%s, on SQLite %s in the driver and %s in the shell", version, sqlite, shellVersion()))
	table.Row("Peers", fmt.Sprintf("pugixml %s, libxml2 %s, antchfx/xmlquery %s", peer.PugixmlVersion(), peer.Libxml2Version(), moduleVersion("github.com/antchfx/xmlquery")))
	table.Row("Document", fmt.Sprintf("%s, %s, %s", s.auctions.name, report.Megabytes(file.size), origin))
	s.Heading("Setting")
	s.Table(table)
	s.Text("Contenders take turns, and each time is the best of at least %d rounds, or of %d for work that takes seconds. "+
		"Before each turn Go's collector runs, and work under 50 ms runs once untimed; a collection during a turn is timed. "+
		"libxml2 and xmlquery run by themselves, once or more, and are stopped after %v. No answer is cached, and every count is checked.",
		s.plan.Rounds, s.slowPlan.Rounds, s.limit)
	if s.quick {
		s.Text("**This is a quick run on small documents. The targets are set for the full sizes.**")
	}
	return nil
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

func shellVersion() string {
	output, err := exec.Command("sqlite3", "-version").Output()
	if err != nil {
		return unknown
	}
	version, _, _ := strings.Cut(string(output), " ")
	return version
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
