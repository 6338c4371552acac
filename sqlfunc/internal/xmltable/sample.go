package xmltable

import (
	"context"
	"iter"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// Infer returns the arguments that say outright what the sample of d implies.
func (d *Definition) Infer(ctx context.Context, db capi.DB) ([]string, error) {
	query, err := findSample(db, d.Sample)
	if err != nil {
		return nil, err
	}
	rows := ""
	if d.Rows != nil {
		rows = d.Rows.Text()
	}
	rows, columns, err := records.Infer(ctx, documents(db, query), rows, Hidden...)
	if err != nil {
		return nil, err
	}
	arguments := []string{"rows = " + Literal(rows)}
	for _, c := range columns {
		arguments = append(arguments, Quote(c.Name)+" "+c.Type.String()+" PATH "+Literal(c.Path))
	}
	return arguments, nil
}

// findSample returns a query for the indexes of a stored document or, failing that, of a collection.
func findSample(db capi.DB, name string) (string, error) {
	sources := []struct{ column, from string }{
		{"s.doc", " FROM xml_documents AS s WHERE s.name = " + Literal(name)},
		{"s.node", " FROM " + Quote(name) + " AS s"},
	}
	for _, s := range sources {
		found := false
		err := eachValue(db, "SELECT typeof("+s.column+")"+s.from, func(capi.Value) bool {
			found = true
			return false
		})
		if found {
			return "SELECT xml_index(" + s.column + ")" + s.from, nil
		}
		if err != nil && capi.CodeOf(err) != capi.Failed { // which is no such table or column
			return "", err
		}
	}
	return "", errors.New("that is neither a document in xml_documents nor a collection with documents")
}

func documents(db capi.DB, query string) iter.Seq2[*index.Doc, error] {
	return func(yield func(*index.Doc, error) bool) {
		var d index.Doc
		err := eachValue(db, query, func(v capi.Value) bool { return yield(&d, d.Reset(v.Bytes)) })
		if err != nil {
			yield(nil, err)
		}
	}
}

// eachValue lends visit the first column of each row, until it returns false.
func eachValue(db capi.DB, query string, visit func(capi.Value) bool) error {
	statement, err := db.Prepare(query)
	if err != nil {
		return err
	}
	defer statement.Close()
	for {
		more, err := statement.Step()
		if !more {
			return err
		}
		v, _, err := statement.Columns(0, 0)
		if err != nil || !visit(v) {
			return err
		}
	}
}

func execute(db capi.DB, sql string) error {
	return eachValue(db, sql, func(capi.Value) bool { return true })
}

// A Shadow is the table that keeps inferred arguments, one a row, so that they
// stay fixed whatever becomes of the sample.
type Shadow struct {
	DB capi.DB
	// Schema and Owner name the xml_table.
	Schema, Owner string
}

func shadowName(owner string) string { return Quote(owner + "_" + capi.ShadowSuffix) }

func (s Shadow) table() string { return Quote(s.Schema) + "." + shadowName(s.Owner) }

// Create makes the table.
func (s Shadow) Create(arguments []string) error {
	err := execute(s.DB, "CREATE TABLE "+s.table()+"(position INTEGER PRIMARY KEY, argument TEXT NOT NULL)")
	for i := 0; i < len(arguments) && err == nil; i++ {
		err = execute(s.DB, "INSERT INTO "+s.table()+"(argument) VALUES ("+Literal(arguments[i])+")")
	}
	return err
}

// Read returns the arguments.
func (s Shadow) Read() (arguments []string, err error) {
	err = eachValue(s.DB, "SELECT argument FROM "+s.table()+" ORDER BY position", func(v capi.Value) bool {
		arguments = append(arguments, string(v.Bytes))
		return true
	})
	return arguments, err
}

// Rename follows the renaming of the owner.
func (s Shadow) Rename(owner string) error {
	return execute(s.DB, "ALTER TABLE "+s.table()+" RENAME TO "+shadowName(owner))
}

// Drop removes the table.
func (s Shadow) Drop() error { return execute(s.DB, "DROP TABLE IF EXISTS "+s.table()) }
