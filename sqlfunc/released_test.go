package sqlfunc_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// connectToCopy opens a copy of a database that a release wrote.
func connectToCopy(t *testing.T, name string) session {
	t.Helper()
	stored, err := os.ReadFile(filepath.Join("../testdata", name))
	check(t, err)
	path := filepath.Join(t.TempDir(), "copy.db")
	check(t, os.WriteFile(path, stored, 0o600))
	return connect(t, path)
}

// The database holds what version 0.1.0 answered, in stored columns and in expression and partial indexes.
func TestStoredAnswersOfFunctionsStillHold(t *testing.T) {
	s := connectToCopy(t, "functions-v1/functions.db")
	s.expect("150|135", `SELECT count(*), count(error) FROM inputs`)
	s.expect("", `SELECT id, error, xml_error(x) FROM inputs NOT INDEXED WHERE error IS NOT xml_error(x)`)
	s.expect("", `SELECT id, valid FROM inputs NOT INDEXED WHERE valid IS NOT xml_valid(x)`)
	s.expect("ok", `PRAGMA integrity_check`)
	s.exec(`DELETE FROM inputs WHERE id % 2`)
	s.expect("ok", `PRAGMA integrity_check`)
}

// The database holds what version 0.2.0 answered to each expression, for each input.
func TestStoredAnswersOfSequencesJSONAndEditsStillHold(t *testing.T) {
	s := connectToCopy(t, "functions-v2/functions.db")
	s.expect("40|320", `SELECT count(DISTINCT expression), count(*) FROM answers`)
	s.expect("", `SELECT id FROM inputs NOT INDEXED WHERE doc IS NOT xml_index(x, options)`)
	for expression := range strings.SplitSeq(s.print(`SELECT DISTINCT expression FROM answers`), "\n") {
		s.expect("", `SELECT id, answer, `+expression+` FROM inputs JOIN answers ON input = id
			WHERE expression = ? AND quote(answer) != quote(`+expression+`)`, expression)
	}
	s.expect("ok", `PRAGMA integrity_check`)
}

func TestXMLErrorReportsWhatOtherFunctionsPassOver(t *testing.T) {
	s := connect(t, ":memory:")
	for xml, want := range map[string]string{
		"<a>b</a>\x00": "column 9: character U+0000 is not allowed in XML",
		"<a>b</a>\x1a": "column 9: character U+001A is not allowed in XML",

		`<a c="&#55357;&#56832;">b</a>`:           "column 7: character reference to U+D83D is not allowed in XML",
		`<?xml version="1.1"?><a c="&#27;">b</a>`: "column 28: character reference to U+001B is not allowed in XML",
		`<?xml version="1.0" encoding="UTF-16"?><a>b</a>`: `column 1: the document declares encoding "UTF-16" ` +
			"but its bytes are not in that encoding; correct the declaration",
	} {
		// The first call leaves its index for the later ones of the statement.
		s.expect("b|malformed XML: line 1, "+want+"|b|NULL",
			`SELECT xpath_text(?1, '/a'), xml_error(?1), xpath_text(?1, '.'), xml_error(xml_index(?1))`, []byte(xml))
	}
}

func TestXMLErrorOfTooLargeIndexKeepsItsWords(t *testing.T) {
	s := connect(t, ":memory:", withLengthLimit(1000))
	s.expect("index too large: it would pass the limit of 1000 bytes; store the document as one per record, with xpathlite load --split",
		`SELECT xml_error(?)`, nested(1, strings.Repeat("<b/>x", 195)))
}
