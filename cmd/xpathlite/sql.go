package main

import (
	"context"
	"database/sql/driver"
	"io"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/storage"
)

func (a *app) sqlCommand() *cobra.Command {
	p := rowPrinter{out: a.stdout}
	cmd := &cobra.Command{
		Use:   "sql DB SQL...",
		Short: "Run SQL statements, with the XML and XPath functions",
		Long: `Run SQL statements in order and print their rows. The first error stops them. DB may
be :memory:, and an SQL of - is read from standard input.

The format is table on a terminal and otherwise text: a line for each row, with tabs
between its values. There, tabs and line breaks in a value are shown as \t, \n and \r.
csv and json keep values exact. excel is CSV, with a header, that a spreadsheet opens
with text as text. A blob is written as x'hex'.`,
		Example: `  xpathlite sql shop.db "SELECT name, xpath_eval(xml_doc(name), 'count(//order)') FROM xml_documents"
  xpathlite sql shop.db --format csv --header "
    SELECT xpath_text(p.node, 'name') AS name, xpath_number(p.node, 'price') AS price
    FROM xpath_each(xml_doc('catalogue.xml'), '//product') AS p"
  xpathlite sql news.db "SELECT name, xpath_text(node, '//title') FROM entries('/entry[@id = 7]')"
  xpathlite sql shop.db - < report.sql`,
		Args:              arguments("a database", "SQL to run"),
		ValidArgsFunction: completeDatabase,
		RunE: func(cmd *cobra.Command, args []string) error {
			if p.format == "" {
				if p.format = "text"; a.toTerminal {
					p.format = "table"
				}
			}
			if p.isCSV() && !cmd.Flags().Changed("null") {
				p.null = ""
			}
			p.header = p.header || p.format == "excel" && !cmd.Flags().Changed("header")
			defer a.warnOfFormulas(&p)
			defer a.warnOfNumbers(false)
			return a.runSQL(cmd.Context(), args[0], args[1:], &p)
		},
	}
	choiceFlag(cmd, &p.format, "format", "how to print rows", "text", "table", "csv", "excel", "json")
	cmd.Flags().BoolVar(&p.header, "header", false, "in text and csv, print the names of the columns first")
	cmd.Flags().StringVar(&p.null, "null", "NULL", "print NULL as this `TEXT`; in csv and excel it is empty unless this is given")
	return cmd
}

func (a *app) runSQL(ctx context.Context, path string, scripts []string, p *rowPrinter) (err error) {
	var db *sqlx.DB
	if path == memoryPath {
		db, err = a.connect(path, writeAccess)
	} else {
		db, err = a.openExisting(path, writeAccess)
	}
	if err != nil {
		return err
	}
	defer db.Close()
	if a.collection != "" { // the SQL names its own tables, so the flag only has to be right
		if _, err := storage.New(db).Collection(ctx, a.collection); err != nil {
			return errors.Wrapf(err, "%s", path)
		}
	}
	conn, err := db.Conn(ctx)
	if err != nil {
		return errors.Wrapf(err, "%s", path)
	}
	defer conn.Close()

	return conn.Raw(func(raw any) error {
		c, ok := raw.(sqliteConn)
		if !ok {
			return errors.Newf("the driver's connection is a %T", raw)
		}
		for _, script := range scripts {
			if script == stdinPath {
				text, err := io.ReadAll(interruptible(ctx, a.stdin))
				if err != nil {
					return errors.Wrap(err, "stdin")
				}
				script = string(text)
			}
			if err := runScript(ctx, c, script, p); err != nil {
				return err
			}
		}
		if !c.AutoCommit() {
			return errors.New("the SQL ends inside a transaction, which is rolled back; end it with COMMIT")
		}
		return nil
	})
}

type sqliteConn interface {
	driver.QueryerContext
	AutoCommit() bool
}

// runScript runs one statement at a time, since go-sqlite3 gives only the rows of the last.
func runScript(ctx context.Context, conn sqliteConn, script string, p *rowPrinter) error {
	if strings.ContainsRune(script, 0) {
		return errors.New("the SQL has a NUL byte; it must be UTF-8")
	}
	for start, end := 0, 0; start < len(script); start = end {
		end = statementEnd(script, start)
		statement := strings.TrimLeft(script[start:end], " \t\r\n")
		rows, err := conn.QueryContext(ctx, statement, nil)
		if err == nil {
			err = errors.CombineErrors(p.print(rows), rows.Close())
		}
		if err != nil && strings.Contains(strings.TrimSpace(script), "\n") {
			return errors.Wrapf(err, "the statement at line %d", 1+strings.Count(script[:end-len(statement)], "\n"))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
