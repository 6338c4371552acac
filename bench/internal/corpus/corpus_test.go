package corpus

import (
	"bytes"
	"context"
	"encoding/xml"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func generate(t *testing.T, write func(io.Writer) error) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func expectCounts(t *testing.T, write func(io.Writer) error, counts map[string]int) {
	t.Helper()
	blob, err := xmlindex.Build(bytes.NewReader(generate(t, write)))
	if err != nil {
		t.Fatal(err)
	}
	doc, err := xmlindex.Open(blob)
	if err != nil {
		t.Fatal(err)
	}
	for xpath, want := range counts {
		query, err := astaeval.Compile(xpath)
		if err != nil {
			t.Fatal(err)
		}
		if nodes, err := query.Select(context.Background(), doc); err != nil || len(nodes) != want {
			t.Errorf("%s selects %d nodes (%v), want %d", xpath, len(nodes), err, want)
		}
	}
}

func TestGeneratorsAreSeededAndWellFormed(t *testing.T) {
	for name, write := range map[string]func(io.Writer, uint64) error{
		"auction":   func(w io.Writer, seed uint64) error { return Auction(w, 0.005, seed) },
		"recursive": func(w io.Writer, seed uint64) error { return Recursive(w, 20, seed) },
	} {
		with := func(seed uint64) []byte { return generate(t, func(w io.Writer) error { return write(w, seed) }) }
		document := with(1)
		if !bytes.Equal(document, with(1)) {
			t.Errorf("%s: one seed gave two documents", name)
		}
		if bytes.Equal(document, with(2)) {
			t.Errorf("%s: two seeds gave one document", name)
		}
		if err := xml.Unmarshal(document, new(struct{})); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAuctionProportions(t *testing.T) {
	expectCounts(t, func(w io.Writer) error { return Auction(w, 0.02, 1) }, map[string]int{
		"/site/regions/*/item": 435, "//person": 510, "//open_auction": 240, "//closed_auction": 195,
		"//item[@id = //itemref/@item]": 435,
	})
}

func TestConfigurationsHaveThePapersCounts(t *testing.T) {
	for i, want := range []struct{ listitems, keywords, inside, holders, emphs, bearers int }{
		{75021, 3, 3, 3, 4, 3},
		{75021, 60234, 60234, 60234, 4, 4},
		{9083, 40493, 1, 1, 65831, 1},
		{20304, 10209, 10209, 1, 15074, 1},
	} {
		t.Run(Configurations[i].Name, func(t *testing.T) {
			expectCounts(t, Configurations[i].Write, map[string]int{
				"//listitem": want.listitems, "//keyword": want.keywords, "//emph": want.emphs, HybridQuery: want.emphs,
				"//listitem//keyword": want.inside, "//listitem[.//keyword]": want.holders, "//keyword[emph]": want.bearers,
			})
		})
	}
}

func TestHaystack(t *testing.T) {
	expectCounts(t, func(w io.Writer) error { return Haystack(w, 10) }, map[string]int{"//a": 1_000_000, "//b": 3, "//a[.//b]": 30})
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrorIsReported(t *testing.T) {
	if err := Auction(fullDisk{}, 0.001, 1); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
}

func TestReadQueries(t *testing.T) {
	files := fstest.MapFS{
		"good":  {Data: []byte("id\tquery\tselected\nX1\t//a\t7\n")},
		"short": {Data: []byte("id\tquery\nX1\n")},
		"count": {Data: []byte("id\tselected\nX1\tmany\n")},
	}
	got, err := ReadQueries(files, "good")
	if want := (Query{ID: "X1", XPath: "//a", Kind: Wide, Selected: 7}); err != nil || len(got) != 1 || got[0] != want {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, name := range []string{"short", "count"} {
		if _, err := ReadQueries(files, name); err == nil || !strings.Contains(err.Error(), name+":2") {
			t.Errorf("%s: got %v, want an error on line 2", name, err)
		}
	}
}
