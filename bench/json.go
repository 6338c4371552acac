package main

import (
	"database/sql"
	_ "embed"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

//go:embed to_dict.py
var toDictProgram string

// toJSON compares xml_to_json of kanjidic's stored index with xmltodict on its XML.
func toJSON(s *session) error {
	const target, bound = "`xml_to_json` of kanjidic: speed-up over xmltodict", 20
	kanjidic := shapes[0]
	if !kanjidic.installed() || exec.Command(systemPython, "-c", "import xmltodict").Run() != nil {
		s.Hold(target+"; needs Debian's kanjidic-xml and python3-xmltodict", report.AtLeast, bound, report.Times)
		return nil
	}
	file, err := s.unpacked(kanjidic.file).file()
	if err != nil {
		return err
	}
	path := filepath.Join(s.dir, "json.db")
	db := connect(path)
	defer os.Remove(path)
	defer db.Close()
	if err := storeAlone(db, file.path); err != nil {
		return err
	}

	var theirs, asNeeded, byPath, records string
	times, err := s.slowPlan.Race(xmltodict(file.path, &theirs),
		readingText(db, &asNeeded, `SELECT xml_to_json(doc, '{"arrays": "as-needed"}') FROM stored`),
		readingText(db, &byPath, `SELECT xml_to_json(doc) FROM stored`),
		readingText(db, &records, `SELECT group_concat(xml_to_json(node)) FROM stored, xpath_each(doc, '/kanjidic2/character')`))
	if err != nil {
		return err
	}
	if asNeeded != theirs {
		return errors.Wrap(errWrongValues, "xml_to_json against xmltodict")
	}
	if items := strings.ReplaceAll(records, `},{"character":`, ","); !strings.HasSuffix(byPath, `"character":[`+items[len(`{"character":`):len(items)-1]+"]}}") {
		return errors.Wrap(errWrongValues, "xml_to_json of the records against that of their document")
	}

	table := report.NewTable("", ">Time", ">Speed-up")
	table.Row("xmltodict", times[0], "")
	figures := []report.Figure{ratio("as-needed", times[0], times[1]), ratio("default", times[0], times[2])}
	for i, work := range []string{"`\"arrays\": \"as-needed\"`", "the default shape", "each `character` by itself, from `xpath_each`"} {
		table.Row(work, times[i+1], report.Times.Of(float64(times[0]/times[i+1])))
	}
	s.Heading("To JSON")
	s.Text("xpathlite reads the index of kanjidic from its table, and the time ends when Go has the %s of JSON. xmltodict has the XML in memory and is "+
		"timed inside Python. It makes dictionaries, and writing those as JSON is left out. That JSON is compared with the first of xpathlite's.",
		report.Megabytes(len(asNeeded)))
	s.Table(table)
	s.Hold(target, report.AtLeast, bound, report.Times, figures...)
	return nil
}

// storeAlone makes the table stored, with the index of a file as its one doc.
func storeAlone(db *sql.DB, path string) error {
	blob, err := buildIndex(path)
	if err == nil {
		_, err = db.Exec("DROP TABLE IF EXISTS stored; CREATE TABLE stored AS SELECT ? AS doc", blob)
	}
	return errors.Wrapf(err, "storing %s", path)
}

func readingText(db *sql.DB, text *string, statement string) measure.Contender {
	return measure.Func(func() error { return errors.Wrap(db.QueryRow(statement).Scan(text), statement) })
}

func xmltodict(path string, json *string) measure.Contender {
	return func(n int) (total time.Duration, _ error) {
		for range n {
			output, err := exec.Command(systemPython, "-c", toDictProgram, path).Output()
			if err != nil {
				return 0, errors.Wrap(err, "xmltodict")
			}
			first, rest, _ := strings.Cut(string(output), "\n")
			took, err := strconv.Atoi(first)
			if err != nil {
				return 0, errors.Wrap(err, "xmltodict")
			}
			total, *json = total+time.Duration(took), rest
		}
		return total, nil
	}
}
