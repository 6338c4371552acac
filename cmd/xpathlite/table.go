package main

import (
	"context"
	"database/sql/driver"
	"regexp"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
)

// terminalCell is how much of a value fits beside others on a screen.
const terminalCell = 40

// maxFoundColumns bounds memory: each column is a query, which keeps a few bytes for every name of the document.
const maxFoundColumns = 5000

// hiddenColumns are those that every xml_table has.
var hiddenColumns = []string{"_doc", "_bindings", "node"}

// A table is one run of the table command.
type table struct {
	sources
	printer         rowPrinter
	schema, untyped bool

	name, rows string
	columns    []records.Column
}

func (a *app) tableCommand() *cobra.Command {
	t := table{sources: sources{app: a}, printer: rowPrinter{out: a.stdout, header: true}}
	var rows, columns []string
	var bound bindingFlags
	cmd := &cobra.Command{
		Use:   "table SOURCE...",
		Short: "Print the records of XML as rows and columns",
		Long: `Print a row for each record, under a header. A SOURCE is an XML file, which may be
compressed or an archive, a folder, - for standard input, or a database.
Files of any size are streamed.

Without --rows, the repeating records are found. Without --column, each attribute and
each single descendant is a column, and what repeats is a JSON array. Unprefixed names
match any namespace.

The format is table on a terminal and otherwise csv, which is exact. excel is CSV that
a spreadsheet opens with text as text.`,
		Example: `  xpathlite table export.xml > export.csv
  xpathlite table catalogue/ --rows product --column name=name --column section=../@section
  xpathlite table shop.db --format json
  xpathlite table export.xml --schema`,
		Args: arguments("an XML file, a folder or a database"),
		RunE: func(cmd *cobra.Command, args []string) error {
			given, err := bound.parse()
			if err == nil {
				err = t.parse(rows, columns)
			}
			if err != nil {
				return err
			}
			return t.run(cmd.Context(), args, given)
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&rows, "rows", nil, "the records are the nodes at this `PATH`, like /feed/entry or just entry")
	flags.StringArrayVar(&columns, "column", nil, "a column, as `NAME=XPATH` from the record; may be repeated")
	choiceFlag(cmd, &t.printer.format, "format", "how to print rows", "csv", "excel", "json", "table")
	flags.BoolVar(&t.schema, "schema", false, "print the CREATE VIRTUAL TABLE of an xml_table in place of the rows")
	flags.BoolVar(&t.untyped, "text", false, "take no value for a number")
	t.register(cmd)
	bound.register(cmd)
	return cmd
}

// namedColumn is NAME=XPATH. In a[@b='c'], what stands before the = is no name.
var namedColumn = regexp.MustCompile(`(?s)^([^=\[]+)=(.*)$`)

func (t *table) parse(rows, columns []string) (err error) {
	if t.printer.format == "" {
		t.printer.format = "csv"
		if t.toTerminal {
			t.printer.format, t.printer.cutAt = "table", terminalCell
		}
	}
	if t.printer.format == "table" {
		t.printer.null = "NULL"
	}
	switch {
	case len(rows) > 1:
		return errors.WithHint(errors.New("table takes one --rows"), "join paths with |, or make a table of each with xpathlite import")
	case len(rows) == 1:
		t.rows, err = rowsPath(rows[0])
	}
	if err != nil {
		return err
	}
	for _, arg := range columns {
		c := records.Column{Name: arg, Path: arg}
		if m := namedColumn.FindStringSubmatch(arg); m != nil {
			c.Name, c.Path = m[1], m[2]
		}
		if slices.ContainsFunc(t.columns, func(other records.Column) bool { return strings.EqualFold(other.Name, c.Name) }) {
			return errors.Newf("two columns are called %q", c.Name)
		}
		t.columns = append(t.columns, c)
	}
	// A bad column is reported before a large file is read for it.
	_, err = records.NewReader(t.columns)
	return err
}

func (t *table) run(ctx context.Context, paths []string, given bindings) error {
	// csv and table show a value as the XML has it, whatever its type.
	needsTypes := !t.untyped && (t.schema || t.printer.format == "json" || t.printer.format == "excel")
	defer t.close()
	if err := t.open(ctx, paths, t.rows == "" || t.columns == nil || needsTypes); err != nil {
		return err
	}
	if t.rows == "" {
		if err := t.chooseRows(ctx); err != nil {
			return err
		}
	}
	selected, err := t.selectRecords([]string{t.rows}, t.columns, given)
	switch {
	case err != nil:
	case t.columns == nil:
		err = t.inferColumns(ctx, selected)
	case needsTypes:
		err = t.inferTypes(ctx, selected)
	}
	if err != nil {
		return err
	}
	if t.schema {
		return t.printSchema(given)
	}
	return t.printRows(ctx, selected)
}

func (t *table) chooseRows(ctx context.Context) error {
	outline, err := t.outline(ctx)
	if err != nil {
		return err
	}
	t.rows = outline.Best().Rows
	t.tell("the records are at %s", oneLine(t.rows))
	if others := slices.DeleteFunc(outline.Kinds(), func(k records.Kind) bool { return k.Rows == t.rows }); len(others) > 0 {
		t.tell("others, for --rows: %s", listKinds(others))
	}
	return nil
}

func (t *table) inferColumns(ctx context.Context, selected *selection) error {
	surveys, err := selected.survey(ctx, false, t.untyped)
	if err != nil {
		return err
	}
	t.name, t.columns = surveys[0].Name(), surveys[0].Columns(hiddenColumns...)
	if len(t.columns) > maxFoundColumns {
		return errors.WithHint(errors.Newf("the records have %d columns, which is over the limit of %d", len(t.columns), maxFoundColumns),
			"choose some with --column, or make each field a row, with a --rows that ends in /*")
	}
	return nil
}

// inferTypes gives the user's columns the types of all their values.
func (t *table) inferTypes(ctx context.Context, selected *selection) error {
	evidence := make([]records.Evidence, len(t.columns))
	err := t.eachRow(ctx, selected, "finding the types", func(cells [][]byte) error {
		for i, cell := range cells {
			if cell != nil {
				evidence[i].Add(cell)
			}
		}
		return nil
	})
	for i := range t.columns {
		t.columns[i].Type = evidence[i].Type()
	}
	return err
}

// eachRow visits the cells of every record, of which there must be some.
func (t *table) eachRow(ctx context.Context, selected *selection, doing string, visit func(cells [][]byte) error) error {
	reader, err := records.NewReader(t.columns)
	if err != nil {
		return err
	}
	found := false
	err = selected.eachBatch(ctx, doing, func(_ int, _ documentRun, in *engine.Input, nodes []index.Node) error {
		found = true
		return reader.Read(ctx, in, nodes, func(_ index.Node, cells [][]byte) error { return visit(cells) })
	})
	if err == nil && !found {
		return t.nothingAt(ctx, t.rows)
	}
	return err
}

func (t *table) printRows(ctx context.Context, selected *selection) error {
	doing := "writing"
	if t.toTerminal {
		doing = "" // the rows show the progress
	}
	names, row := make([]string, len(t.columns)), make([]driver.Value, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.Name
	}
	filled := make([]bool, len(t.columns))
	err := t.eachRow(ctx, selected, doing, func(cells [][]byte) error {
		if t.printer.rows == 0 {
			t.printer.begin(names)
		}
		for i, cell := range cells {
			row[i], filled[i] = t.value(t.columns[i].Type, cell), filled[i] || cell != nil
		}
		return t.printer.row(row)
	})
	t.printer.end()
	for i, c := range t.columns {
		if err == nil && !filled[i] && t.name == "" {
			t.note("warning: column %s is NULL in every row; its path, %s, starts at the record", oneLine(c.Name), oneLine(c.Path))
		}
	}
	t.warnOfFormulas(&t.printer)
	return err
}

// value returns a cell as the printer takes it. Only JSON needs a number in another form than the XML's.
func (t *table) value(kind records.Type, cell []byte) driver.Value {
	value := kind.Value(cell)
	switch v := value.(type) {
	case float64:
		if t.printer.format != "json" {
			return verbatim(records.TrimSpace(cell))
		}
	case string:
		if kind == records.JSON {
			return jsonValue(v)
		}
	}
	return value
}
