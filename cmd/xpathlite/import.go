package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
)

// An importer is one run of the import command.
type importer struct {
	sources
	rows             []string
	name             string
	untyped, replace bool
}

func (a *app) importCommand() *cobra.Command {
	im := importer{sources: sources{app: a}}
	var bound bindingFlags
	cmd := &cobra.Command{
		Use:   "import DB FILE...",
		Short: "Turn the records of XML files into ordinary SQLite tables",
		Long: `Write the records of XML files into new tables of DB, which is made if it does not
exist. The tables need no extension. A FILE is an XML file, which may be compressed or
an archive, a folder, - for standard input, or another database. Files of any size are streamed.

Without --rows, the repeating records are found, and each kind gets a table. Each
attribute and each single descendant is a column. What repeats gets a table of its own,
with the _id of its parent in _parent and its order in _position.

All is imported or nothing is. A table that exists is an error, unless --replace is given.`,
		Example: `  xpathlite import shop.db export.xml.gz
  xpathlite import map.db map.osm --rows /osm/node --rows /osm/way
  xpathlite import shop.db catalogue/ --table products --replace`,
		Args: arguments("a database", "a file or folder to import"),
		RunE: func(cmd *cobra.Command, args []string) error {
			given, err := bound.parse()
			if err == nil {
				err = im.check(cmd, args[0], args[1:])
			}
			if err != nil {
				return err
			}
			return im.run(cmd.Context(), args[0], args[1:], given)
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&im.rows, "rows", nil, "make a table of the nodes at this `PATH`, like /feed/entry or just entry; may be repeated")
	flags.StringVar(&im.name, "table", "", "call the table `NAME`; with several kinds of record, start their names with it")
	flags.BoolVar(&im.untyped, "text", false, "make every column TEXT")
	flags.BoolVar(&im.replace, "replace", false, "replace tables of the same names, and the child tables that an import gave them")
	im.register(cmd)
	bound.register(cmd)
	return cmd
}

func (im *importer) check(cmd *cobra.Command, db string, paths []string) (err error) {
	switch {
	case cmd.Flags().Changed("table") && im.name == "":
		return withUsage(cmd, errors.New("--table is empty"))
	case slices.ContainsFunc(storeTables, func(name string) bool { return strings.EqualFold(name, im.name) }):
		return errors.Newf("--table %s: xpathlite load needs that name", im.name)
	case db == memoryPath:
		return errors.New("tables imported into :memory: would be lost; to see the rows, use xpathlite table")
	}
	if err := checkTarget(db); err != nil {
		return err
	}
	if slices.ContainsFunc(paths, func(path string) bool { return sameFile(db, path) }) {
		return errors.WithHint(errors.Newf("%s cannot be imported into itself", db),
			"xpathlite table --schema prints an xml_table, from which CREATE TABLE ... AS SELECT copies the rows")
	}
	for i := 0; err == nil && i < len(im.rows); i++ {
		im.rows[i], err = rowsPath(im.rows[i])
	}
	return err
}

func (im *importer) run(ctx context.Context, db string, paths []string, given bindings) error {
	defer im.close()
	if err := im.open(ctx, paths, true); err != nil {
		return err
	}
	leavesOut := false
	if im.rows == nil {
		outline, err := im.outline(ctx)
		if err != nil {
			return err
		}
		for _, kind := range outline.Kinds() {
			im.rows = append(im.rows, kind.Rows)
		}
		if im.rows == nil {
			im.note("xpathlite: there are no documents to import")
			return errNo
		}
		leavesOut = outline.HasMore()
	}
	selected, err := im.selectRecords(im.rows, nil, given)
	if err != nil {
		return err
	}
	shredders, err := im.plan(ctx, selected)
	if err != nil {
		return err
	}

	var tables []*records.Table
	for _, s := range shredders {
		tables = append(tables, s.Tables...)
	}
	err = im.writeTables(ctx, db, tables, func(insert func(*records.Table, []any) error) error {
		return selected.each(ctx, "importing", func(path int, name string, in *engine.Input, found []index.Node) error {
			found, err := records.Outermost(ctx, in.Doc, found)
			if err != nil {
				return err
			}
			return shredders[path].Shred(ctx, in, found, name, insert)
		})
	})
	if err == nil && !im.quiet {
		im.summarise(shredders, leavesOut)
	}
	return err
}

// plan reads all the records, so that the database is not touched unless they are sound and fit.
func (im *importer) plan(ctx context.Context, selected *selection) ([]*records.Shredder, error) {
	surveys, err := selected.survey(ctx, true, im.untyped)
	if err != nil {
		return nil, err
	}
	shredders, err := records.NewShredders(surveys, records.TableOptions{
		Name: im.name, Reserved: storeTables, WithFile: len(im.files) > 1 || len(im.databases) > 0,
	})
	for _, s := range shredders {
		for _, t := range s.Tables {
			if t.Width() > maxColumns {
				return nil, errors.WithHint(errors.Newf("table %s would have %d columns, and SQLite allows %d", t.Name, t.Width(), maxColumns),
					"make each field a row, with a --rows that ends in /*; or choose columns with xpathlite table")
			}
		}
	}
	return shredders, err
}

func (im *importer) summarise(shredders []*records.Shredder, leavesOut bool) {
	for i, s := range shredders {
		for j, t := range s.Tables {
			origin := "from " + im.rows[i]
			if j > 0 {
				origin = "in " + t.Parents[0].Table.Name
			}
			fmt.Fprintln(im.stdout, oneLine(fmt.Sprintf("%s: %s of %s, %s", t.Name, plural(int(t.Rows), "row"), plural(len(t.Columns), "column"), origin)))
		}
	}
	if leavesOut {
		im.note("note: some values are outside these records; --rows '/*' imports whole documents")
	}
}
