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

// A rowPrinter prints rows: begin, any number of row, end.
type rowPrinter struct {
	out          *bufio.Writer
	format, null string
	header       bool
	cutAt        int // in a table, how many characters of a value are shown, or 0 for all

	columns  []string
	keys     []string // the columns in JSON
	table    *tabwriter.Writer
	rows     int
	line     []byte
	hasBOM   bool
	formulas formulas
}

// A verbatim value is a number as the XML wrote it.
type verbatim string

// A jsonValue is text that the format json does not quote.
type jsonValue string

func (p *rowPrinter) isCSV() bool { return p.format == "csv" || p.format == "excel" }

// print prints the rows of an SQL statement.
func (p *rowPrinter) print(rows driver.Rows) error {
	// go-sqlite3 turns the values of a column declared DATE or BOOLEAN into Go's
	// types, which loses what was stored. Without declared types it does not.
	if typed, ok := rows.(interface{ DeclTypes() []string }); ok {
		clear(typed.DeclTypes())
	}
	p.begin(rows.Columns())
	defer p.end()
	row := make([]driver.Value, len(p.columns))
	for {
		if err := rows.Next(row); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := p.row(row); err != nil {
			return err
		}
	}
}

func (p *rowPrinter) begin(columns []string) {
	p.columns, p.keys, p.rows = columns, nil, 0
	if len(columns) == 0 {
		return
	}
	names, rules := make([]driver.Value, len(columns)), make([]driver.Value, len(columns))
	for i, name := range columns {
		names[i], rules[i] = name, strings.Repeat("-", utf8.RuneCountInString(oneField(name)))
		p.keys = append(p.keys, toJSON(name)+":")
	}
	if p.format == "excel" && !p.hasBOM {
		p.hasBOM = true
		_, _ = p.out.WriteString(byteOrderMark)
	}
	switch {
	case p.format == "table":
		p.table = tabwriter.NewWriter(p.out, 0, 0, 2, ' ', 0)
		_, _ = p.write(names), p.write(rules)
	case p.format != "json" && p.header:
		_ = p.write(names)
	}
}

func (p *rowPrinter) row(values []driver.Value) error {
	p.rows++
	err := p.write(values)
	if p.rows%tableRows == 0 {
		p.end()
	}
	return err
}

// end writes out the rows that are held to be aligned.
func (p *rowPrinter) end() {
	if p.table != nil {
		p.table.Flush()
	}
}

func (p *rowPrinter) write(values []driver.Value) (err error) {
	opener, separator, closer := "", "\t", "\n"
	switch p.format {
	case "json":
		opener, separator, closer = "{", ",", "}\n"
	case "csv":
		separator = ","
	case "excel":
		separator, closer = ",", "\r\n"
	}
	line := append(p.line[:0], opener...)
	for i, value := range values {
		if i > 0 {
			line = append(line, separator...)
		}
		if p.format == "json" {
			line = append(line, p.keys[i]...)
		}
		if text, ok := value.(string); ok && p.format == "csv" && isFormula(text) {
			p.formulas.add(p.rows, p.columns[i])
		}
		line = append(line, p.field(value)...)
	}
	p.line = append(line, closer...)
	if p.table != nil {
		_, err = p.table.Write(p.line)
	} else {
		_, err = p.out.Write(p.line)
	}
	return err
}

func (p *rowPrinter) field(value driver.Value) string {
	switch v := value.(type) {
	case nil:
		if p.format == "json" {
			return "null"
		}
		return p.null
	case int64:
		if p.format == "excel" && (v >= excelIntegers || v <= -excelIntegers) {
			return excelField(strconv.FormatInt(v, 10))
		}
		return strconv.FormatInt(v, 10)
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
	case verbatim:
		return string(v)
	case jsonValue:
		if p.format == "json" {
			return string(v)
		}
		return p.quote(string(v))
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
	case p.format == "excel":
		return excelField(text)
	case p.format != "csv":
		return oneField(shortened(text, p.cutAt))
	case text == "" || strings.ContainsAny(text, ",\"\r\n"):
		return quoted(text, `"`)
	}
	return text
}

// quoted puts text between quotes and doubles those inside it, as CSV and SQL do.
func quoted(text, quote string) string {
	return quote + strings.ReplaceAll(text, quote, quote+quote) + quote
}

// shortened cuts text to a number of characters, unless that is 0.
func shortened(text string, limit int) string {
	if limit == 0 || utf8.RuneCountInString(text) <= limit {
		return text
	}
	return fmt.Sprintf("%.*s…", limit-1, text)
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
