package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// workerFiles is how many files are loaded, which is as many as load makes shards by default.
const workerFiles = 16

// A workersRun is a line that workers.py prints.
type workersRun struct {
	Workers, Keywords, Shards, Size int
	Load, Scan, Processor           measure.Seconds
}

func (r workersRun) total() measure.Seconds { return r.Load + r.Scan }

// daskWorkers compares two workers of Dask with one, each held to a core.
func daskWorkers(s *session) error {
	const work = "Dask: speed-up of two workers over one, to load and scan"
	s.Heading("Two workers against one")
	if runtime.NumCPU() < 2 || exec.Command(systemPython, "-c", "import distributed, dask.dataframe").Run() != nil {
		s.Text("Not measured: this needs two cores and Debian's python3-distributed.")
		s.Hold(work, report.AtLeast, 1.6, report.Times)
		return nil
	}
	d := s.fraction(10)
	defer d.release()
	file, err := d.file()
	if err != nil {
		return err
	}
	xml, err := os.ReadFile(file.path)
	if err != nil {
		return errors.WithStack(err)
	}
	runs, err := s.runWorkers(file.path)
	if err != nil {
		return err
	}
	best, err := bestRuns(runs, workerFiles*bytes.Count(xml, []byte("<keyword>")))
	if err != nil {
		return err
	}

	size := workerFiles * file.size
	rate := func(t measure.Seconds) string { return report.Megabytes(int(float64(size)/float64(t))) + "/s" }
	table := report.NewTable("Workers", ">Load", ">Rate", ">Scan", ">Rate", ">Both", ">Processor time")
	for _, r := range best {
		table.Row(r.Workers, r.Load, rate(r.Load), r.Scan, rate(r.Scan), r.total(), r.Processor)
	}
	s.Text("`xpathlite.dask.load` splits %d copies of a tenth of XMark, %s in all, into %d shards of records, which take %s of that. "+
		"`read_sql` gives a name and a count from each record, and Dask totals them by name. Each worker is a process held to one core; "+
		"the scheduler and the client may use any. Starting them is left out, and the files are in the system's cache.",
		workerFiles, report.Megabytes(size), best[0].Shards, report.Percent.Of(100*float64(best[0].Size)/float64(size)))
	s.Table(table)
	s.Hold(work, report.AtLeast, 1.6, report.Times, ratio("", best[0].total(), best[1].total()))
	return nil
}

// runWorkers installs the wheel in a scratch folder, and runs workers.py on links to a file.
func (s *session) runWorkers(path string) (runs []workersRun, err error) {
	scratch := filepath.Join(s.dir, "workers")
	defer os.RemoveAll(scratch)
	files, site := filepath.Join(scratch, "files"), filepath.Join(scratch, "site")
	if err := os.MkdirAll(files, 0o700); err != nil {
		return nil, errors.WithStack(err)
	}
	for i := range workerFiles {
		if err := os.Link(path, filepath.Join(files, fmt.Sprintf("%02d.xml", i))); err != nil {
			return nil, errors.WithStack(err)
		}
	}
	const install = `make --silent -C .. wheel DIST="$1" EXTENSION="$1/xpath.so" && "$0" -m pip install --quiet --no-index --target "$2" "$1"/*.whl`
	if output, err := exec.Command("sh", "-c", install, systemPython, scratch, site).CombinedOutput(); err != nil {
		return nil, errors.Wrapf(err, "installing the wheel: %s", output)
	}

	var stderr bytes.Buffer
	cmd := exec.Command(systemPython, "workers.py", files, scratch, strconv.Itoa(s.slowPlan.Rounds))
	cmd.Env, cmd.Stderr = append(os.Environ(), "PYTHONPATH="+site), &stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, errors.Wrapf(err, "workers.py: %s", &stderr)
	}
	for line := range bytes.Lines(output) {
		var run workersRun
		if err := json.Unmarshal(line, &run); err != nil {
			return nil, errors.Wrapf(err, "workers.py printed %q", line)
		}
		runs = append(runs, run)
	}
	return runs, nil
}

// bestRuns returns the quickest run on one worker and that on two. Every run must have counted so many keywords.
func bestRuns(runs []workersRun, keywords int) (best [2]workersRun, err error) {
	for _, r := range runs {
		if r.Keywords != keywords {
			return best, errors.Wrapf(errWrongCount, "%d workers found %d keywords of %d", r.Workers, r.Keywords, keywords)
		}
		if kept := &best[r.Workers-1]; kept.Workers == 0 || r.total() < kept.total() {
			*kept = r
		}
	}
	return best, nil
}
