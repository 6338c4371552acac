package corpus

import (
	"embed"
	"io/fs"
	"strconv"
	"strings"

	"github.com/cockroachdb/errors"
)

// Unknown stands for a count that a list does not give.
const Unknown = -1

// A Kind says which speed targets a query is held to.
type Kind string

// The kinds of query.
const (
	Path   Kind = "path"   // forward steps and tests for existence, like the paper's queries
	Wide   Kind = "wide"   // anything else
	LookUp Kind = "lookup" // a wide query that picks a few nodes by equality
)

// A Query is a line of a list.
type Query struct {
	ID, XPath string
	Kind      Kind
	// Selected is the right count on XMark's 116 MB document, or Unknown.
	Selected int
	// Visited and Memoised are the paper's figures for its jumping run, and Unjumped is
	// what it visited without jumps.
	Visited, Unjumped, Memoised int
	// SameCount is an easy query that selects as many nodes, for one that pugixml cannot finish.
	SameCount string
}

// paper.tsv has the queries and the counts of Maneth and Nguyen, "XPath Whole Query
// Optimization"; they took Q01 to Q09 from XPathMark. The other lists are this project's.
//
//go:embed queries/*.tsv
var lists embed.FS

// Queries returns a built-in list.
func Queries(name string) ([]Query, error) { return ReadQueries(lists, "queries/"+name+".tsv") }

// ReadQueries reads a tab-separated list whose first line names the columns.
func ReadQueries(files fs.FS, name string) ([]Query, error) {
	data, err := fs.ReadFile(files, name)
	if err != nil {
		return nil, errors.Wrap(err, "reading queries")
	}
	lines := strings.Split(strings.TrimSpace(string(data)), "\n")
	columns := strings.Split(lines[0], "\t")
	var queries []Query
	for i, line := range lines[1:] {
		q := Query{Kind: Wide, Selected: Unknown}
		texts := map[string]*string{"id": &q.ID, "query": &q.XPath, "kind": (*string)(&q.Kind), "same count": &q.SameCount}
		counts := map[string]*int{"selected": &q.Selected, "visited": &q.Visited, "unjumped": &q.Unjumped, "memoised": &q.Memoised}
		fields := strings.Split(line, "\t")
		if len(fields) != len(columns) {
			return nil, errors.Newf("%s:%d: %d fields under %d columns", name, i+2, len(fields), len(columns))
		}
		for j, field := range fields {
			if text, ok := texts[columns[j]]; ok {
				*text = field
			} else if count, ok := counts[columns[j]]; ok {
				if *count, err = strconv.Atoi(field); err != nil {
					return nil, errors.Wrapf(err, "%s:%d", name, i+2)
				}
			}
		}
		queries = append(queries, q)
	}
	return queries, nil
}
