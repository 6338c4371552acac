package astaeval_test

import (
	"compress/gzip"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// The document of the paper's experiments, with the counts that the paper and other engines give.
func TestXMark(t *testing.T) {
	data := os.Getenv("XPATHLITE_DATA")
	if data == "" {
		t.Skip("XPATHLITE_DATA is not set")
	}
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	file, err := os.Open(filepath.Join(data, "xmark", "xmark-1.04.xml.gz"))
	must(err)
	defer file.Close()
	xml, err := gzip.NewReader(file)
	must(err)
	blob, err := xmlindex.Build(xml)
	must(err)
	doc, err := xmlindex.Open(blob)
	must(err)
	must(doc.Check(t.Context()))

	for _, list := range []string{"paper.tsv", "wide.tsv", "hard.tsv"} {
		table, err := os.ReadFile(filepath.Join(data, "xmark", list))
		must(err)
		for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
			fields := strings.Split(line, "\t")
			for _, s := range strategies {
				if s == astaeval.Naive || s == astaeval.Memo { // these take every node, and seconds
					continue
				}
				e := explain(t, doc, fields[1], s)
				if strconv.Itoa(e.Selected) != fields[2] {
					t.Errorf("%s by %s selects %d nodes, want %s", fields[0], s, e.Selected, fields[2])
				}
				if s == astaeval.TopDown && len(fields) > 3 {
					papers, err := strconv.ParseFloat(fields[3], 64)
					if must(err); float64(e.Visited) > 1.1*papers+2 {
						t.Errorf("%s visits %d nodes, and the paper's run %v", fields[0], e.Visited, papers)
					}
				}
			}
		}
	}
}
