// Package xmltable reads the definition of an xml_table, and makes its cells.
package xmltable

import (
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/xpath/engine"
)

// Hidden are the columns after a table's own: its two arguments, and then the node.
var Hidden = []string{"_doc", "_bindings", "node"}

// A Definition is the arguments of xml_table(...).
type Definition struct {
	// Rows may be nil if there is a sample.
	Rows      *engine.Program
	Sample    string
	HasSample bool
	Columns   []Column
}

// A Column is NAME [TYPE] [PATH 'xpath'] [DEFAULT literal], or NAME FOR ORDINALITY.
type Column struct {
	Name string
	Type Type
	// Path is nil for the ordinality.
	Path *engine.Program
	// fallback is the text of the default, or nil.
	fallback []byte
}

const example = "as in xml_table(rows = '//book', title TEXT, year INTEGER PATH '@year')"

// Parse finds every error that does not depend on a document or on bindings.
func Parse(arguments []string) (*Definition, error) {
	d := new(Definition)
	for _, argument := range arguments {
		t := tokenize(argument)
		name := t.next()
		var err error
		switch {
		case name.kind != word && name.kind != quotedName && name.kind != text:
			err = errors.Newf("%.60q is neither an option nor a column, %s", argument, example)
		case t.accept("="):
			err = d.setOption(strings.ToLower(name.value), t)
		default:
			err = errors.Wrapf(d.addColumn(name.value, t), "column %.200s", name.value)
		}
		if err != nil {
			return nil, err
		}
	}
	switch {
	case d.HasSample && len(d.Columns) > 0:
		return nil, errors.New("give either columns or a sample to infer them from, not both")
	case !d.HasSample && d.Rows == nil:
		return nil, errors.New("it needs the path of its rows, " + example)
	case !d.HasSample && len(d.Columns) == 0:
		return nil, errors.New("it needs columns, " + example + ", or sample = 'NAME' to infer them from")
	}
	return d, nil
}

func (d *Definition) setOption(name string, t tokens) (err error) {
	value := t.next()
	switch {
	case name != "rows" && name != "sample":
		return errors.Newf("unknown option %.60q; the options are rows and sample", name)
	case value.kind != text && value.kind != quotedName || len(t) > 0:
		return errors.Newf("%s must be a string in single quotes", name)
	case name == "rows" && d.Rows != nil, name == "sample" && d.HasSample:
		return errors.Newf("%s is given twice", name)
	case name == "sample":
		d.Sample, d.HasSample = value.value, true
		return nil
	}
	d.Rows, err = compile(value.value, true)
	return errors.Wrap(err, "rows")
}

func compile(query string, needsNodes bool) (*engine.Program, error) {
	p, err := engine.Compile(query)
	if err != nil {
		return nil, errors.Wrap(err, "bad query")
	}
	// The type of a lone variable is known only with the bindings.
	static, unbound := p.Static(nil)
	if needsNodes && unbound == nil && !static.MayBeNodes() {
		return nil, errors.Newf("%w: it gives a %s", engine.ErrNotNodes, static.Type)
	}
	return p, nil
}

func (d *Definition) addColumn(name string, t tokens) error {
	if slices.Contains(Hidden, strings.ToLower(name)) {
		return errors.Newf("a hidden column has that name; choose another, with PATH %s", Literal(name))
	}
	c := Column{Name: name}
	if t.accept("FOR") {
		if !t.accept("ORDINALITY") || len(t) > 0 {
			return errors.New("expected FOR ORDINALITY, and nothing after it")
		}
		if d.Ordinality() >= 0 {
			return errors.New("only one column can be FOR ORDINALITY")
		}
		d.Columns = append(d.Columns, Column{Name: name, Type: Integer})
		return nil
	}
	var err error
	c.Type, err = readType(&t)
	if err != nil {
		return err
	}
	path, err := c.readClauses(t)
	if err != nil {
		return err
	}
	c.Path, err = compile(path, c.Type == XML)
	if err != nil && path == name {
		return errors.Wrap(err, "without a PATH its name is the query")
	}
	d.Columns = append(d.Columns, c)
	return err
}

// readClauses reads PATH and DEFAULT, in either order.
func (c *Column) readClauses(t tokens) (path string, err error) {
	path = c.Name
	for hasPath, hasDefault := false, false; len(t) > 0; {
		clause, value := t.next(), t.next()
		switch {
		case clause.is("PATH") && !hasPath:
			if value.kind != text && value.kind != quotedName {
				return "", errors.New("PATH must be followed by a string in single quotes")
			}
			path, hasPath = value.value, true
		case clause.is("DEFAULT") && !hasDefault:
			c.fallback, err = readDefault(value)
			if err != nil {
				return "", err
			}
			hasDefault = true
		default:
			return "", errors.Newf("unexpected %.60q; a column is NAME [TYPE] [PATH 'xpath'] [DEFAULT value]", clause.value)
		}
	}
	return path, nil
}

func readDefault(value token) ([]byte, error) {
	switch {
	case value.kind == text || value.kind == number:
		return append([]byte{}, value.value...), nil
	case value.is("TRUE"):
		return []byte("1"), nil
	case value.is("FALSE"):
		return []byte("0"), nil
	case value.is("NULL"):
		return nil, nil
	}
	return nil, errors.New("DEFAULT must be followed by a number, a string in single quotes, TRUE, FALSE or NULL")
}

// Ordinality returns the number of the column that is FOR ORDINALITY, or -1.
func (d *Definition) Ordinality() int {
	return slices.IndexFunc(d.Columns, func(c Column) bool { return c.Path == nil })
}

// Schema returns the CREATE TABLE that declares the columns to SQLite.
func (d *Definition) Schema() string {
	var columns []string
	for _, c := range d.Columns {
		columns = append(columns, Quote(c.Name)+" "+c.Type.declared())
	}
	for _, name := range Hidden {
		columns = append(columns, name+" BLOB HIDDEN")
	}
	return "CREATE TABLE x(" + strings.Join(columns, ", ") + ")"
}
