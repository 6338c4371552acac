package sqlfunc

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// xml_doc finds its row with SQL, so that names, locks and the application's
// authorizer work as they do in any statement. typeof reads no content.

const (
	storeNames = "\x00xml_documents\x00doc\x00"
	storeSQL   = "SELECT _rowid_, typeof(doc) FROM xml_documents WHERE name = ?"
)

// A locator finds rows for xml_doc during one statement.
type locator struct {
	table, column string // as they were given, or empty for the store
	names         string // as capi.DB.OpenBlob takes them
	inPlace       bool
	statement     capi.Statement
	owner         capi.Holder
}

// maxLocators is more tables than one statement takes documents from.
const maxLocators = 8

func xmlDoc(c *connection, call capi.Call) error {
	if err := c.rows.enter(); err != nil {
		return err
	}
	defer c.rows.leave()
	var l *locator
	var err error
	if call.Args() == 1 {
		l, err = c.locator(call, "", "")
		if err == nil {
			err = c.findByName(call, l, call.Arg(0).Text())
		}
		if err != nil {
			return errors.Wrapf(err, "document %.200q", call.Arg(0).Text())
		}
		return nil
	}
	table, column := call.Arg(0).Text(), call.Arg(1).Text()
	rowid, ok := integerOf(call.Arg(2))
	switch {
	case !ok:
		return errors.Newf("the rowid must be an integer, not %.40q", call.Arg(2).Text())
	case table == "" || column == "" || strings.ContainsRune(table, 0) || strings.ContainsRune(column, 0):
		return errors.Newf("no such column: %.200q of table %.200q", column, table)
	}
	if l, err = c.locator(call, table, column); err == nil {
		err = c.findByRowid(call, l, rowid)
	}
	if err != nil {
		return errors.Wrapf(err, "column %.200q of table %.200q, rowid %d", column, table, rowid)
	}
	return nil
}

// integerOf converts v as a column of type INTEGER would.
func integerOf(v capi.Value) (int64, bool) {
	if v.Type == capi.Integer {
		return v.Integer, true
	}
	i, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSpace(v.Text()), ".0"), 10, 64)
	return i, err == nil && v.Type != capi.Blob
}

func (c *connection) findByName(call capi.Call, l *locator, name string) error {
	defer l.statement.Reset()
	found, err := l.statement.StartText(name)
	if err != nil {
		return err
	}
	if !found {
		return errors.New("no such document in xml_documents")
	}
	return c.giveHandle(call, l)
}

func (c *connection) findByRowid(call capi.Call, l *locator, rowid int64) error {
	defer l.statement.Reset()
	found, err := l.statement.StartInteger(rowid)
	if err != nil {
		return err
	}
	if !found {
		return errors.New("no such row")
	}
	return c.giveHandle(call, l)
}

// giveHandle opens the row that l's statement is on. As that is still running,
// both see the same version of the database.
func (c *connection) giveHandle(call capi.Call, l *locator) error {
	rowid, err := l.statement.Column(0)
	if err != nil {
		return err
	}
	class, err := l.statement.Column(1)
	if err != nil {
		return err
	}
	if class.Text() != "blob" && class.Text() != "text" {
		return errors.Newf("its value is %s, which is neither XML nor an xpathlite index", strings.ToUpper(class.Text()))
	}
	r, ok := c.rows.take(l.names, rowid.Integer, c.hold(call)), false
	if l.inPlace && class.Text() == "blob" {
		if ok, err = c.readInPlace(r); err != nil {
			return err
		}
	}
	if !ok {
		if r.readBy != call.Holder() {
			r.whole = nil
		}
		if err := c.readByValue(call, r); err != nil {
			return err
		}
	}
	// Opening it here makes a damaged header an error of xml_doc.
	d, err := c.documentOf(r)
	if err == nil {
		call.Copy(d.handle, capi.AsBlob)
	}
	return err
}

func (c *connection) locator(call capi.Call, table, column string) (_ *locator, err error) {
	s := &c.rows
	if i := slices.IndexFunc(s.locators, func(l locator) bool { return l.table == table && l.column == column }); i >= 0 {
		return &s.locators[i], nil
	}
	l := locator{names: storeNames, inPlace: true, owner: c.hold(call)}
	if table == "" {
		l.statement, err = c.db.Prepare(storeSQL)
	} else {
		l.table, l.column = strings.Clone(table), strings.Clone(column)
		err = c.prepareColumn(&l)
	}
	if err != nil {
		return nil, err
	}
	if len(s.locators) == maxLocators {
		s.locators[0].statement.Close()
		s.locators = slices.Delete(s.locators, 0, 1)
	}
	s.locators = append(s.locators, l)
	return &s.locators[len(s.locators)-1], nil
}

func (c *connection) prepareColumn(l *locator) (err error) {
	schema, table, ok := strings.Cut(l.table, ".")
	if !ok || !c.db.HasSchema(schema) {
		schema, table = "", l.table
	}
	l.names = schema + "\x00" + table + "\x00" + l.column + "\x00"
	if l.inPlace, err = c.isAtItsPosition(schema, table, l.column); err != nil {
		return err
	}
	l.statement, err = c.db.Prepare(selectRow(l.names, "typeof"))
	if err != nil && strings.HasSuffix(err.Error(), "._rowid_") {
		return errors.New("a view or a WITHOUT ROWID table has no rowid; pass the column itself in place of xml_doc")
	}
	return err
}

// isAtItsPosition reports whether no virtual generated column comes up to the
// named one. If one does, sqlite3_blob_open of SQLite 3.40 opens another column.
func (c *connection) isAtItsPosition(schema, table, column string) (bool, error) {
	const nameColumn, hiddenColumn, virtual = 1, 6, 2
	info, err := c.db.Prepare("PRAGMA " + qualify(schema, "table_xinfo("+quote(table)+")"))
	if err != nil {
		return false, err
	}
	defer info.Close()
	for {
		if more, err := info.Step(); !more {
			return false, err
		}
		hidden, err := info.Column(hiddenColumn)
		if err != nil || hidden.Integer == virtual {
			return false, err
		}
		if name, err := info.Column(nameColumn); err != nil || strings.EqualFold(name.Text(), column) {
			return err == nil, err
		}
	}
}

// selectRow returns SQL for a rowid and a function, if any, of a column's value there.
func selectRow(names, function string) string {
	name := strings.Split(names, "\x00")
	table := quote(name[1])
	// Qualified, an unknown name in double quotes is an error and not a string.
	return "SELECT " + table + "._rowid_, " + function + "(" + table + "." + quote(name[2]) + ") FROM " +
		qualify(name[0], table) + " WHERE " + table + "._rowid_ = ?"
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func qualify(schema, sql string) string {
	if schema == "" {
		return sql
	}
	return quote(schema) + "." + sql
}
