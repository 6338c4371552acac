package storage_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/jmoiron/sqlx"

	"github.com/xpathlite/xpathlite/storage"
)

// What earlier releases have stored must open and answer as it did then.

type released struct {
	BlobSum string            `json:"blob_sha256"`
	XMLSum  string            `json:"xml_sha256"`
	Answers map[string]string `json:"answers"`
}

const storeSum = "d9dcbf768f185d7ec77521c6696b979dde7731f65adb05b1f579d31bfc13c455"

func sum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

func readReleased(t *testing.T, name, wantSum string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", "testdata", "v1", name))
	if err != nil {
		t.Fatal(err)
	}
	if wantSum != "" && sum(data) != wantSum {
		t.Fatalf("%s has changed, and must not", name)
	}
	return data
}

// check asks the document that an SQL expression of one argument gives.
func (r released) check(t *testing.T, db *sqlx.DB, doc string, arg any) {
	t.Helper()
	var valid bool
	var xml []byte
	err := db.QueryRow("SELECT xml_valid("+doc+"), xpath_xml("+doc+", '/')", arg).Scan(&valid, &xml)
	if err != nil || !valid || sum(xml) != r.XMLSum {
		t.Errorf("valid %v, XML %.100q: %v", valid, xml, err)
	}
	for xpath, want := range r.Answers {
		var got string
		if err := db.Get(&got, "SELECT xpath_text("+doc+", ?2)", arg, xpath); got != want || err != nil {
			t.Errorf("%s = %q (%v), want %q", xpath, got, err, want)
		}
	}
}

func TestFormatVersion1StillAnswersTheSame(t *testing.T) {
	var documents map[string]released
	if err := json.Unmarshal(readReleased(t, "answers.json", ""), &documents); err != nil || len(documents) != 7 {
		t.Fatalf("%d documents: %v", len(documents), err)
	}
	path := filepath.Join(t.TempDir(), "store.db")
	if err := os.WriteFile(path, readReleased(t, "store.db", storeSum), 0o600); err != nil {
		t.Fatal(err)
	}
	db := sqlx.MustOpen("xpathlite", path)
	defer db.Close()
	if _, err := storage.Open(t.Context(), db); err != nil {
		t.Fatal(err)
	}

	for name, r := range documents {
		t.Run(name, func(t *testing.T) { r.check(t, db, "?1", readReleased(t, name+".xpl", r.BlobSum)) })
	}
	for _, name := range []string{"tiny", "summary", "names"} {
		t.Run("stored "+name, func(t *testing.T) { documents[name].check(t, db, "xml_doc(?1)", name) })
	}
	for statement, want := range map[string]string{
		"PRAGMA integrity_check": "ok", // which computes the expression index again
		"SELECT n || ' ' || xpath_text(doc, '//b') FROM records WHERE xpath_text(doc, '/a/@id') = 'k17'": "3.0 4",
	} {
		var got string
		if err := db.Get(&got, statement); got != want || err != nil {
			t.Errorf("%s = %q (%v), want %q", statement, got, err, want)
		}
	}
}
