package main

import (
	"bytes"
	"database/sql"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// An edit changes one element of the main document. A # in its value is the number of the run, so that each run changes something.
type edit struct {
	function, xpath, value string
	action                 peer.Action
}

// The last is the worst case: every node after it gets another number.
var edits = []edit{
	{"xml_set", "/site/people/person[@id = 'person47']/name", "Name #", peer.Set},
	{"xml_insert", "/site/people/person[@id = 'person47']", "<note>Note #</note>", peer.Insert},
	{"xml_remove", "(/site/regions/*/item/location)[1]", "", peer.Remove},
}

// storedEdits compares an UPDATE of a stored index with pugixml's load, edit and save.
func storedEdits(s *session) error {
	file, err := s.auctions.file()
	if err != nil {
		return err
	}
	path, saved := filepath.Join(s.dir, "edits.db"), filepath.Join(s.dir, "edited.xml")
	db := connect(path + "?_sync=OFF")
	defer os.Remove(path)
	defer os.Remove(saved)
	defer db.Close()

	table := report.NewTable("Edit", "Of", ">`UPDATE`", ">The function alone", ">pugixml", ">Speed-up")
	var speedUps []report.Figure
	for _, e := range edits {
		if err := storeAlone(db, file.path); err != nil {
			return err
		}
		contenders := []measure.Contender{
			e.running(db, "UPDATE stored SET doc = %s"), e.inPugixml(file.path, saved), e.running(db, "SELECT length(%s) FROM stored"),
		}
		if err := sameEdit(db, saved, contenders[:2]); err != nil {
			return errors.Wrap(err, e.function)
		}
		times, err := s.slowPlan.Race(contenders...)
		if err != nil {
			return err
		}
		speedUp := ratio(report.Code(e.function), times[1], times[0])
		speedUps = append(speedUps, speedUp)
		table.Row(report.Code(e.function), report.Code(e.xpath), times[0], times[2], times[1], report.Times.Of(speedUp.Value))
	}
	s.Heading("Edits")
	s.Text("`UPDATE` reads the index of %s from a database file, edits it on all cores, and commits it with a rollback journal. pugixml loads the XML, "+
		"edits it, saves it to another file and frees its tree, on one core. Neither waits for the disk. The stored index must be the index of "+
		"pugixml's file, byte for byte.", s.auctions.name)
	s.Table(table)
	s.Hold("one edit of a stored index: speed-up over pugixml's load, edit and save, each", report.AtLeast, 1, report.Times, speedUps...)
	return nil
}

// numbered is a contender whose work gets the value of each run.
func (e edit) numbered(work func(value string) error) measure.Contender {
	run := 0
	return measure.Func(func() error {
		run++
		return work(strings.ReplaceAll(e.value, "#", strconv.Itoa(run)))
	})
}

// running runs a statement in which %s stands for the edit.
func (e edit) running(db *sql.DB, statement string) measure.Contender {
	call := e.function + "(doc, :xpath, :value)"
	if e.action == peer.Remove {
		call = e.function + "(doc, :xpath)"
	}
	statement = strings.Replace(statement, "%s", call, 1)
	return e.numbered(func(value string) error {
		_, err := db.Exec(statement, sql.Named("xpath", e.xpath), sql.Named("value", value))
		return errors.Wrap(err, statement)
	})
}

func (e edit) inPugixml(from, to string) measure.Contender {
	return e.numbered(func(value string) error { return peer.PugixmlEdit(from, to, e.action, e.xpath, value) })
}

// sameEdit runs the contenders once, and compares the stored index with that of the saved file.
func sameEdit(db *sql.DB, saved string, contenders []measure.Contender) error {
	for _, run := range contenders {
		if _, err := run(1); err != nil {
			return err
		}
	}
	want, err := buildIndex(saved)
	if err != nil {
		return err
	}
	var got []byte
	if err := db.QueryRow("SELECT doc FROM stored").Scan(&got); err != nil {
		return errors.WithStack(err)
	}
	if !bytes.Equal(got, want) {
		return errWrongValues
	}
	return nil
}
