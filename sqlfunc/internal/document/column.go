package document

import (
	"regexp"
	"strings"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A column is a schema, a table and a column, each ended by a NUL, as
// capi.DB.OpenBlob takes them. It has one spelling, so that the nodes of a row
// are equal however xml_doc was told of it.
type column string

const storeColumn column = "main\x00xml_documents\x00doc\x00"

func newColumn(schema, table, name string) column {
	return column(foldCase(schema + "\x00" + table + "\x00" + name + "\x00"))
}

// foldCase lowers only ASCII letters, as SQLite does when it compares names.
func foldCase(name string) string {
	var folded []byte
	for i := range len(name) {
		if 'A' <= name[i] && name[i] <= 'Z' {
			if folded == nil {
				folded = []byte(name)
			}
			folded[i] += 'a' - 'A'
		}
	}
	if folded == nil {
		return name
	}
	return string(folded)
}

func (c column) split() (schema, table, name string) {
	schema, rest, _ := strings.Cut(string(c), "\x00")
	table, rest, _ = strings.Cut(rest, "\x00")
	return schema, table, strings.TrimSuffix(rest, "\x00")
}

// findSchema returns the database in which SQL finds c's table by its name alone.
func (c column) findSchema(db capi.DB) string {
	_, names, _ := strings.Cut(string(c), "\x00")
	return db.SchemaOf(names)
}

// table returns SQL for the table. The schema may be empty.
func (c column) table() string {
	schema, table, _ := c.split()
	if schema == "" {
		return quote(table)
	}
	return quote(schema) + "." + quote(table)
}

// value returns SQL for the column. Qualified, an unknown name in double quotes
// is an error and not a string.
func (c column) value() string {
	_, table, name := c.split()
	return quote(table) + "." + quote(name)
}

// selectRow returns SQL for a rowid and an expression in that row.
func (c column) selectRow(expression string) string {
	_, table, _ := c.split()
	rowid := quote(table) + "._rowid_"
	return "SELECT " + rowid + ", " + expression + " FROM " + c.table() + " WHERE " + rowid + " = ?"
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// isRefusal reports whether err is SQLite's answer to what was asked, and not a
// stop, a lock or a fault of the machine.
func isRefusal(err error) bool {
	code := capi.CodeOf(err)
	return code == capi.Failed || code == capi.Denied
}

// refusesGenerated is a version from which sqlite3_blob_open refuses a table with generated columns.
const refusesGenerated = 3_042_000

// A layout remembers the last answer of opensRightly, which would otherwise add
// half to the time of a short statement.
type layout struct {
	refused bool // this SQLite refuses generated columns, so there is nothing to ask
	column  column
	commits uint32
	rightly bool
}

// opensRightly reports whether sqlite3_blob_open either opens c or fails. That of
// SQLite 3.40 counts virtual columns as if they were stored, and so opens a later column.
func (l *layout) opensRightly(db capi.DB, c column) (bool, error) {
	if l.refused {
		return true, nil
	}
	// Without a commit or a write of our own, a schema stays as it is. Only main
	// cannot be detached, and so come back as another database.
	state := db.StateOf(string(c))
	lasting := state.Transaction == capi.Reading && strings.HasPrefix(string(c), "main\x00") && !db.IsDeserialized()
	if lasting && l.column == c && l.commits == state.Commits {
		return l.rightly, nil
	}
	rightly, err := c.followsNoVirtual(db)
	if lasting && err == nil {
		l.column, l.commits, l.rightly = c, state.Commits, rightly
	}
	return rightly, err
}

// followsNoVirtual is also true of a last column, as there is no later one to open.
// Its ways go from the cheapest to the one that fewest authorizers deny.
func (c column) followsNoVirtual(db capi.DB) (bool, error) {
	last, err := c.isLast(db)
	if last || err != nil && !isRefusal(err) {
		return last, err
	}
	stored, known, err := c.isAtItsPosition(db)
	if known || err != nil && !isRefusal(err) {
		return stored, err
	}
	definition, err := c.definition(db)
	return definition != "" && !mayGenerate(definition), err
}

func (c column) isLast(db capi.DB) (bool, error) {
	all, err := db.Prepare("SELECT * FROM " + c.table())
	if err != nil {
		return false, err
	}
	defer all.Close()
	_, _, name := c.split()
	return foldCase(all.LastColumnName()) == name, nil
}

// isAtItsPosition reports whether no virtual generated column comes up to c.
func (c column) isAtItsPosition(db capi.DB) (is, known bool, err error) {
	const nameColumn, hiddenColumn, virtual = 1, 6, 2
	schema, table, name := c.split()
	// Without its schema, the pragma would lock every database.
	info, err := db.Prepare("PRAGMA " + quote(schema) + ".table_xinfo(" + quote(table) + ")")
	if err != nil {
		return false, false, err
	}
	defer info.Close()
	for {
		more, err := info.Step()
		if !more {
			return false, false, err
		}
		other, hidden, err := info.Columns(nameColumn, hiddenColumn)
		if err != nil {
			return false, false, err
		}
		if hidden.Integer == virtual || foldCase(other.Text()) == name {
			return hidden.Integer != virtual, true, nil
		}
	}
}

// definition returns the SQL that made c's table, if that is an ordinary one and
// the authorizer allows.
func (c column) definition(db capi.DB) (string, error) {
	schema, table, _ := c.split()
	var definition string
	err := eachDefinition(db, schema, func(name, sql string) {
		if foldCase(name) == table {
			definition = strings.Clone(sql)
		}
	})
	if isRefusal(err) {
		return "", nil
	}
	return definition, err
}

// eachDefinition lends visit the name and the SQL of each ordinary table of a database.
func eachDefinition(db capi.DB, schema string, visit func(name, sql string)) error {
	tables, err := db.Prepare("SELECT name, sql FROM " + quote(schema) + ".sqlite_master WHERE type = 'table' AND rootpage > 0")
	if err != nil {
		return err
	}
	defer tables.Close()
	for {
		more, err := tables.Step()
		if !more {
			return err
		}
		name, sql, err := tables.Columns(0, 1)
		if err != nil {
			return err
		}
		visit(name.Text(), sql.Text())
	}
}

// mayGenerate reports whether a CREATE TABLE may have a generated column: AS and
// then a bracket or a comment. It errs only towards yes.
func mayGenerate(definition string) bool {
	return regexp.MustCompile(`(?i)\bAS[\s\x{feff}]*[(/-]`).MatchString(definition)
}
