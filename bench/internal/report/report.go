// Package report writes the benchmark's results: Markdown tables, targets and a chart.
package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xpathlite/xpathlite/bench/internal/measure"
)

// A Report writes Markdown as results come in, and keeps the targets for its end.
type Report struct {
	Out     io.Writer
	Targets []Target
	Means   []Mean
	failed  []string
}

// Heading starts a section.
func (r *Report) Heading(title string) { fmt.Fprintf(r.Out, "## %s\n\n", title) }

// Text writes a paragraph.
func (r *Report) Text(format string, args ...any) { fmt.Fprintf(r.Out, format+"\n\n", args...) }

// A Table is a Markdown table.
type Table struct {
	columns []string
	rows    [][]string
}

// NewTable starts a table. A column whose name starts with ">" is aligned right.
func NewTable(columns ...string) *Table { return &Table{columns: columns} }

// Row adds a row. An int is printed as a Count.
func (t *Table) Row(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		if n, ok := cell.(int); ok {
			cell = Count(n)
		}
		row[i] = strings.ReplaceAll(fmt.Sprint(cell), "|", `\|`)
	}
	t.rows = append(t.rows, row)
}

// Table writes t.
func (r *Report) Table(t *Table) {
	var names, rules []string
	for _, column := range t.columns {
		name, right := strings.CutPrefix(column, ">")
		rule := "---"
		if right {
			rule = "--:"
		}
		names, rules = append(names, name), append(rules, rule)
	}
	for _, row := range append([][]string{names, rules}, t.rows...) {
		fmt.Fprintf(r.Out, "| %s |\n", strings.Join(row, " | "))
	}
	fmt.Fprintln(r.Out)
}

// Code sets a query as code, cut short if it would crowd a table.
func Code(query string) string {
	const widest = 110
	if runes := []rune(query); len(runes) > widest {
		query = string(runes[:widest]) + "…"
	}
	return "`" + query + "`"
}

// Count prints a count with thousands separators.
func Count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Count(n/1000), n%1000)
}

// Megabytes prints a size in millions of bytes.
func Megabytes(bytes int) string { return measure.Digits(float64(bytes)/1e6) + " MB" }
