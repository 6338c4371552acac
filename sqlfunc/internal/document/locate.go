package document

import (
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A Place is where xml_doc looks: in a table's Column at Rowid or, if Table is
// empty, in xml_documents under Name. Its strings may be borrowed.
type Place struct {
	Table, Column string
	Rowid         int64
	Name          string
}

// A locator finds rows for xml_doc during one statement. It does so with SQL, so
// that names, locks and the application's authorizer work as they do in any
// statement. typeof reads no content.
type locator struct {
	table, name string // as they were given, or empty for the store
	owner       capi.Holder
	statement   capi.Statement

	// Known once the statement has run, which brings SQLite's schema up to date.
	column  column
	inPlace bool
}

const (
	storeSQL = "SELECT _rowid_, typeof(doc) FROM xml_documents WHERE name = ?"
	// maxLocators is more tables than one statement takes documents from.
	maxLocators = 8
)

var errNoRowid = errors.New("a view or a WITHOUT ROWID table has no rowid; pass the column itself in place of xml_doc")

// Handle returns a handle to the document at a place. It is good until s is used again.
func (s *Store) Handle(call capi.Call, place Place) (handle []byte, err error) {
	holder := s.hold(call)
	err = s.rows.enter(holder)
	if err != nil {
		return nil, err
	}
	defer s.rows.leave()
	for i := range s.rows.locators {
		l := &s.rows.locators[i]
		if l.owner == holder && l.table == place.Table && l.name == place.Column {
			return s.locate(call, l, place)
		}
	}
	err = s.guardTemp(func() error {
		l, err := s.newLocator(holder, place)
		if err == nil {
			handle, err = s.locate(call, l, place)
		}
		return err
	})
	return handle, err
}

func (s *Store) newLocator(owner capi.Holder, place Place) (_ *locator, err error) {
	l := locator{table: strings.Clone(place.Table), name: strings.Clone(place.Column), owner: owner}
	if l.table == "" {
		l.statement, err = s.db.Prepare(storeSQL)
	} else {
		given := l.given(s.db)
		l.statement, err = s.db.Prepare(given.selectRow("typeof(" + given.value() + ")"))
	}
	if capi.CodeOf(err) == capi.Failed {
		return nil, l.explain(s.db, err)
	}
	if err != nil {
		return nil, err
	}
	if len(s.rows.locators) == maxLocators {
		s.rows.locators[0].statement.Close()
		s.rows.locators = slices.Delete(s.rows.locators, 0, 1)
	}
	s.rows.locators = append(s.rows.locators, l)
	return &s.rows.locators[len(s.rows.locators)-1], nil
}

// given returns the column as it was spelled, with an empty schema if none was named.
func (l *locator) given(db capi.DB) column {
	if l.table == "" {
		return "\x00xml_documents\x00doc\x00"
	}
	schema, table, qualified := strings.Cut(l.table, ".")
	if !qualified || !db.HasSchema(schema) {
		schema, table = "", l.table
	}
	return column(schema + "\x00" + table + "\x00" + l.name + "\x00")
}

// explain returns why l's statement did not compile. If it does so without the
// rowid, then that is what the table lacks.
func (l *locator) explain(db capi.DB, failure error) error {
	given := l.given(db)
	sql := "SELECT typeof(" + given.value() + ") FROM " + given.table()
	if l.table == "" {
		sql += " WHERE name = ?"
	}
	statement, err := db.Prepare(sql)
	if err == nil {
		statement.Close()
		return errNoRowid
	}
	if isRefusal(err) {
		return failure
	}
	return err
}

// describe finds out which column l's statement reads.
func (l *locator) describe(db capi.DB, known *layout) (err error) {
	given := l.given(db)
	schema, table, name := given.split()
	if schema == "" {
		schema = given.findSchema(db)
	}
	found := storeColumn
	if l.table != "" || schema != "main" {
		found = newColumn(schema, table, name)
	}
	l.column = ""
	l.inPlace, err = known.opensRightly(db, found)
	if err == nil {
		l.column = found
	}
	return err
}

// locate opens the row while l's statement is still on it, so that both see the
// same version of the database.
func (s *Store) locate(call capi.Call, l *locator, place Place) ([]byte, error) {
	defer l.statement.Reset()
	rowid, isBlob, err := l.find(place)
	if err != nil {
		return nil, err
	}
	if l.column == "" {
		err = l.describe(s.db, &s.rows.layout)
		if err != nil {
			return nil, err
		}
		s.rows.forget(l.column)
	}
	r, read := s.rows.take(l.column, rowid), false
	if l.inPlace && isBlob {
		read, err = s.readInPlace(r)
	}
	if err == nil && !read {
		err = s.readWhole(call, r, false)
	}
	if err != nil {
		return nil, err
	}
	// Opening it here makes a damaged header an error of xml_doc.
	d, err := s.documentOf(s.newArgument(), r)
	return d.handle, err
}

// find leaves l's statement on the row at a place.
func (l *locator) find(place Place) (rowid int64, isBlob bool, err error) {
	var found bool
	if l.table == "" {
		found, err = l.statement.StartText(place.Name)
	} else {
		found, err = l.statement.StartInteger(place.Rowid)
	}
	if l.statement.Recompiled {
		l.column = ""
	}
	switch {
	case err != nil:
		return 0, false, err
	case !found && l.table == "":
		return 0, false, errors.New("no such document in xml_documents")
	case !found:
		return 0, false, errors.New("no such row")
	}
	id, class, err := l.statement.Columns(0, 1)
	switch {
	case err != nil:
		return 0, false, err
	case id.Type != capi.Integer: // some builds of SQLite give a view a rowid of NULL
		return 0, false, errNoRowid
	case class.Text() != "blob" && class.Text() != "text":
		return 0, false, errors.Newf("its value is %s, which is neither XML nor an xpathlite index", strings.ToUpper(class.Text()))
	}
	return id.Integer, class.Text() == "blob", nil
}
