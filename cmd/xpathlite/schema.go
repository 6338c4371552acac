package main

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/records"
)

// maxColumns is SQLite's limit on the columns of a table, as it is built everywhere.
const maxColumns = 2000

// sqlKeywords are those of SQLite.
var sqlKeywords = strings.Fields(`ABORT ACTION ADD AFTER ALL ALTER ALWAYS ANALYZE AND AS ASC ATTACH AUTOINCREMENT BEFORE BEGIN BETWEEN
	BY CASCADE CASE CAST CHECK COLLATE COLUMN COMMIT CONFLICT CONSTRAINT CREATE CROSS CURRENT CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP
	DATABASE DEFAULT DEFERRABLE DEFERRED DELETE DESC DETACH DISTINCT DO DROP EACH ELSE END ESCAPE EXCEPT EXCLUDE EXCLUSIVE EXISTS EXPLAIN
	FAIL FILTER FIRST FOLLOWING FOR FOREIGN FROM FULL GENERATED GLOB GROUP GROUPS HAVING IF IGNORE IMMEDIATE IN INDEX INDEXED INITIALLY
	INNER INSERT INSTEAD INTERSECT INTO IS ISNULL JOIN KEY LAST LEFT LIKE LIMIT MATCH MATERIALIZED NATURAL NO NOT NOTHING NOTNULL NULL
	NULLS OF OFFSET ON OR ORDER OTHERS OUTER OVER PARTITION PLAN PRAGMA PRECEDING PRIMARY QUERY RAISE RANGE RECURSIVE REFERENCES REGEXP
	REINDEX RELEASE RENAME REPLACE RESTRICT RETURNING RIGHT ROLLBACK ROW ROWS SAVEPOINT SELECT SET TABLE TEMP TEMPORARY THEN TIES TO
	TRANSACTION TRIGGER UNBOUNDED UNION UNIQUE UPDATE USING VACUUM VALUES VIEW VIRTUAL WHEN WHERE WINDOW WITH WITHOUT`)

var plainName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// sqlName returns a name as SQL must write it.
func sqlName(name string) string {
	if plainName.MatchString(name) && !slices.Contains(sqlKeywords, strings.ToUpper(name)) {
		return name
	}
	return quoted(name, `"`)
}

// printSchema prints the statement that makes an xml_table with the same cells.
func (t *table) printSchema(given bindings) error {
	if len(t.columns)+len(hiddenColumns) > maxColumns {
		return errors.WithHint(errors.Newf("the records have %d columns, and an SQLite table has at most %d, hidden ones included", len(t.columns), maxColumns),
			"choose some with --column, or print the rows without --schema")
	}
	for _, c := range t.columns {
		if slices.Contains(hiddenColumns, strings.ToLower(c.Name)) {
			return errors.Newf("an xml_table has a hidden column called %s; give yours another name", c.Name)
		}
	}
	if len(given.namespaces)+len(given.variables) > 0 {
		fmt.Fprintf(t.stdout, "-- Its second argument is the bindings: %s\n", quoted(given.json(), "'"))
	}
	name := strings.NewReplacer("-", "_", ".", "_").Replace(cmp.Or(t.name, "record"))
	fmt.Fprintf(t.stdout, "CREATE VIRTUAL TABLE %s USING xml_table(\n  rows = %s", sqlName(name), quoted(t.rows, "'"))
	for _, c := range t.columns {
		fmt.Fprintf(t.stdout, ",\n  %s %s", sqlName(c.Name), c.Type)
		if c.Path != c.Name {
			fmt.Fprintf(t.stdout, " PATH %s", quoted(c.Path, "'"))
		}
	}
	_, err := fmt.Fprintln(t.stdout, "\n);")
	return err
}

// createTable returns the statement that makes an ordinary table.
func createTable(t *records.Table) string {
	columns := []string{records.IDColumn + " INTEGER PRIMARY KEY"}
	for _, key := range t.Parents {
		columns = append(columns, fmt.Sprintf("%s INTEGER REFERENCES %s(%s)", sqlName(key.Column), sqlName(key.Table.Name), records.IDColumn))
	}
	if len(t.Parents) > 0 {
		columns = append(columns, records.PositionColumn+" INTEGER")
	}
	for _, c := range t.Columns {
		if c.Type == records.XML {
			c.Type = records.Text
		}
		columns = append(columns, sqlName(c.Name)+" "+c.Type.String())
	}
	if t.HasFile {
		columns = append(columns, records.FileColumn+" TEXT")
	}
	return fmt.Sprintf("CREATE TABLE %s (\n  %s\n)", sqlName(t.Name), strings.Join(columns, ",\n  "))
}
