package main

import (
	"bufio"
	"database/sql/driver"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
)

const (
	// tableRows is how many rows of a table are held to be aligned together.
	tableRows = 1000
	// tableBlob is the longest blob whose hex is short enough for a table.
	tableBlob = 32
)

// A rowPrinter prints the rows of SQL statements.
type rowPrinter struct {
	out          *bufio.Writer
	format, null string
	header       bool
}

func (p *rowPrinter) print(rows driver.Rows) error {
	// go-sqlite3 turns the values of a column declared DATE or BOOLEAN into Go's
	// types, which loses what was stored. Without declared types it does not.
	if typed, ok := rows.(interface{ DeclTypes() []string }); ok {
		clear(typed.DeclTypes())
	}
	columns := rows.Columns()
	var out io.Writer = p.out
	table := tabwriter.NewWriter(p.out, 0, 0, 2, ' ', 0)
	defer table.Flush()
	if p.format == "table" {
		out = table
	}
	if len(columns) > 0 {
		p.printHeader(out, columns)
	}
	row := make([]driver.Value, len(columns))
	for n := 1; ; n++ {
		if err := rows.Next(row); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if _, err := io.WriteString(out, p.line(columns, row)); err != nil {
			return err
		}
		if n%tableRows == 0 {
			table.Flush()
		}
	}
}

func (p *rowPrinter) printHeader(out io.Writer, columns []string) {
	names, rules := make([]driver.Value, len(columns)), make([]driver.Value, len(columns))
	for i, name := range columns {
		names[i], rules[i] = name, strings.Repeat("-", utf8.RuneCountInString(oneField(name)))
	}
	switch {
	case p.format == "table":
		fmt.Fprint(out, p.line(columns, names), p.line(columns, rules))
	case p.format != "json" && p.header:
		fmt.Fprint(out, p.line(columns, names))
	}
}

func (p *rowPrinter) line(columns []string, row []driver.Value) string {
	fields := make([]string, len(row))
	for i, value := range row {
		fields[i] = p.field(value)
	}
	switch p.format {
	case "json":
		for i, name := range columns {
			fields[i] = toJSON(name) + ":" + fields[i]
		}
		return "{" + strings.Join(fields, ",") + "}\n"
	case "csv":
		return strings.Join(fields, ",") + "\n"
	}
	return strings.Join(fields, "\t") + "\n"
}

func (p *rowPrinter) field(value driver.Value) string {
	switch v := value.(type) {
	case nil:
		if p.format == "json" {
			return "null"
		}
		return p.null
	case float64:
		if math.IsInf(v, 0) {
			return p.field(strings.TrimPrefix(fmt.Sprint(v), "+"))
		}
		return formatReal(v)
	case []byte:
		if p.format == "table" && len(v) > tableBlob {
			return fmt.Sprintf("(blob of %d bytes)", len(v))
		}
		return p.field(fmt.Sprintf("x'%X'", v))
	case string:
		return p.quote(v)
	}
	return fmt.Sprint(value)
}

// quote writes an empty string in csv as "", to tell it from NULL.
func (p *rowPrinter) quote(text string) string {
	switch {
	case p.format == "json":
		return toJSON(text)
	case p.format != "csv":
		return oneField(text)
	case text == "" || strings.ContainsAny(text, ",\"\r\n"):
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// formatReal writes the shortest digits that read back as v, with a point or an
// exponent where the sqlite3 shell has one.
func formatReal(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-4 || size >= 1e15) {
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	text := strconv.FormatFloat(v, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}
