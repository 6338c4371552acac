package migrations

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	_ "github.com/mattn/go-sqlite3"
	"golang.org/x/sync/errgroup"
)

const schemaSQL = `SELECT coalesce(group_concat(sql, ';'), '') FROM (SELECT sql FROM sqlite_master ORDER BY name)`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open uses the plain driver, because no migration may need the SQL functions.
func open(t *testing.T, dsn string, setup ...string) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite3", dsn)
	must(t, err)
	t.Cleanup(func() { db.Close() })
	for _, statement := range setup {
		_, err := db.Exec(statement)
		must(t, err)
	}
	return db
}

func tempPath(t *testing.T) string { return filepath.Join(t.TempDir(), "test.db") }

func text(t *testing.T, db *sql.DB, query string) (s string) {
	t.Helper()
	must(t, db.QueryRow(query).Scan(&s))
	return s
}

func TestApplyMakesTheStoreAndLeavesTheRest(t *testing.T) {
	db := open(t, tempPath(t), `PRAGMA user_version = 41`, `CREATE TABLE migrations(x)`, `INSERT INTO migrations VALUES ('mine')`)
	if err := Check(t.Context(), db); !errors.Is(err, ErrNoStore) {
		t.Errorf("Check before Apply = %v, want ErrNoStore", err)
	}
	must(t, Apply(t.Context(), db))
	must(t, Check(t.Context(), db))
	for query, want := range map[string]string{
		`PRAGMA user_version`:      "41",
		`SELECT x FROM migrations`: "mine",
		`SELECT group_concat(name || ' ' || type) FROM pragma_table_info('xml_documents')`: "id INTEGER,name TEXT,doc BLOB",
	} {
		if got := text(t, db, query); got != want {
			t.Errorf("%s = %q, want %q", query, got, want)
		}
	}
}

func TestApplyOnlyReadsACurrentDatabase(t *testing.T) {
	path := tempPath(t)
	must(t, Apply(t.Context(), open(t, path)))
	must(t, Apply(t.Context(), open(t, "file:"+path+"?mode=ro")))
}

func TestEachFileRecordsTheVersionInItsName(t *testing.T) {
	names, err := fs.Glob(files, "*.sql")
	must(t, err)
	db := open(t, tempPath(t))
	for i, name := range names {
		script, err := files.ReadFile(name)
		must(t, err)
		_, err = db.Exec(string(script))
		must(t, err)
		recorded := text(t, db, `SELECT printf('%04d_', max(version)) FROM xpathlite_migrations`)
		if want := fmt.Sprintf("%04d_", i+1); recorded != want || !strings.HasPrefix(name, want) {
			t.Errorf("file %d is %s and records %s", i+1, name, recorded)
		}
	}
}

func TestShellMakesTheSameStore(t *testing.T) {
	if _, err := exec.LookPath("sqlite3"); err != nil {
		t.Skip("no sqlite3 shell")
	}
	names, err := fs.Glob(files, "*.sql")
	must(t, err)
	path := tempPath(t)
	for _, name := range append(names, names...) {
		if out, err := exec.Command("sqlite3", "-bail", path, ".read "+name).CombinedOutput(); err != nil {
			t.Fatalf(".read %s: %v\n%s", name, err, out)
		}
	}
	before, err := os.ReadFile(path)
	must(t, err)
	byShell, byGo := open(t, path), open(t, tempPath(t))
	must(t, Apply(t.Context(), byShell))
	must(t, Apply(t.Context(), byGo))
	if a, b := text(t, byShell, schemaSQL), text(t, byGo, schemaSQL); a != b {
		t.Errorf("the shell made\n%s\nand Apply made\n%s", a, b)
	}
	if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
		t.Error("Apply changed a database that the shell had migrated")
	}
}

func TestNewerSchemaIsRefused(t *testing.T) {
	db := open(t, tempPath(t))
	must(t, Apply(t.Context(), db))
	_, err := db.Exec(`INSERT INTO xpathlite_migrations VALUES (99)`)
	must(t, err)
	for _, err := range []error{Apply(t.Context(), db), Check(t.Context(), db)} {
		if !errors.Is(err, ErrNewerSchema) || !strings.Contains(err.Error(), "version 99") {
			t.Errorf("got %v, want ErrNewerSchema with the version", err)
		}
	}
}

func TestTableOfTheSameName(t *testing.T) {
	for columns, want := range map[string]error{
		"title TEXT, body TEXT":                ErrNoStore,
		"name TEXT, doc BLOB":                  ErrNoStore,
		"name, doc, kind, UNIQUE (name, kind)": ErrNoStore,
		"name TEXT PRIMARY KEY, doc BLOB":      nil,
	} {
		db := open(t, tempPath(t), "CREATE TABLE xml_documents("+columns+")")
		before := text(t, db, schemaSQL)
		if err := Apply(t.Context(), db); !errors.Is(err, want) {
			t.Errorf("(%s): Apply = %v, want %v", columns, err, want)
		}
		if want != nil && text(t, db, schemaSQL) != before {
			t.Errorf("(%s): a refused migration changed the schema", columns)
		}
	}
}

// withSecond returns the first migration and a second, which cannot run twice.
func withSecond(t *testing.T, statement string) fs.FS {
	first, err := files.ReadFile("0001_documents.sql")
	must(t, err)
	return fstest.MapFS{
		"0001_documents.sql": {Data: first},
		"0002_second.sql":    {Data: []byte("INSERT INTO xpathlite_migrations VALUES (2);" + statement)},
	}
}

func TestFailedMigrationLeavesNothing(t *testing.T) {
	db := open(t, tempPath(t))
	db.SetMaxOpenConns(1)
	err := apply(t.Context(), db, withSecond(t, "DROP TABLE missing"))
	if err == nil || !strings.Contains(err.Error(), "0002_second.sql") {
		t.Errorf("got %v, want an error that names the file", err)
	}
	if got := text(t, db, schemaSQL); got != "" {
		t.Errorf("left behind: %s", got)
	}
	must(t, Apply(t.Context(), db))
}

func TestRacingMigratorsRunEachFileOnce(t *testing.T) {
	source := withSecond(t, "CREATE TABLE second(x)")
	for range 5 {
		path := tempPath(t)
		var racers errgroup.Group
		for range 8 {
			db := open(t, path)
			racers.Go(func() error { return apply(t.Context(), db, source) })
		}
		must(t, racers.Wait())
		if got := text(t, open(t, path), `SELECT group_concat(version) FROM xpathlite_migrations`); got != "1,2" {
			t.Errorf("versions = %s, want 1,2", got)
		}
	}
}
