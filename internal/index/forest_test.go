package index_test

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/xmlindex"
)

var forestDocuments = []string{
	`<a/>`,
	`<!--c--><r xmlns="" xmlns:p="urn:other"><a id="not an  ID">x</a><p:c/></r><?pi?>`,
	indextest.Sample(3, 2),
	`<p:r xmlns:p="urn:p" xmlns="urn:d"> <b>1</b>text</p:r>`,
	indextest.Sample(200, 1200),
	`<a>only</a>`,
}

func printed(d *index.Doc, n index.Node) string {
	var b strings.Builder
	new(serialize.Printer).XML(&b, d, n)
	serialize.WriteValue(&b, d, n)
	b.Write(d.AppendValue(nil, n, index.NoLimit))
	return b.String()
}

func sameAsAlone(t *testing.T, forest *index.Doc, documents []string) {
	t.Helper()
	if err := verify.Check(t.Context(), forest); err != nil {
		t.Fatal(err)
	}
	roots := forest.AppendDocuments(nil)
	if len(roots) != len(documents) || forest.Documents() != len(documents) {
		t.Fatalf("%d roots, want %d", len(roots), len(documents))
	}
	for i, xml := range documents {
		alone, root := indextest.Open(t, indextest.Build(t, xml)), roots[i].Pre()
		if !bytes.Equal(serialize.Subtree(t.Context(), forest, roots[i], format.MaxSize), alone.Blob()) {
			t.Errorf("document %d has other bytes than alone", i)
		}
		if copied, _ := serialize.Alone(t.Context(), forest, roots[i]); !reflect.DeepEqual(copied.Info(), alone.Info()) {
			t.Errorf("document %d has another description than alone", i)
		}
		if from, to := forest.DeclarationsIn(root, root+alone.Len()); to-from != alone.Declarations() {
			t.Errorf("document %d has the declarations %d to %d", i, from, to)
		}
		for n := 0; n < alone.Len(); n += 1 + n/50 {
			if first, end := forest.DocumentOf(root + n); first != root || end != root+alone.Len() {
				t.Fatalf("node %d of document %d is in %d to %d", n, i, first, end)
			}
			if got, want := printed(forest, index.NodeAt(root+n)), printed(alone, index.NodeAt(n)); got != want {
				t.Fatalf("node %d of document %d:\n got %.300s\nwant %.300s", n, i, got, want)
			}
		}
	}
}

func TestForestReadsAsItsDocuments(t *testing.T) {
	forest := indextest.Forest(t, forestDocuments...)
	sameAsAlone(t, forest, forestDocuments)
	if !forest.HasSummary() || forest.PathLabel(1) != forest.DocumentLabel() || forest.PathCount(1) != len(forestDocuments) ||
		int(forest.PathEnd(1)) != forest.Paths() {
		t.Error("the documents' roots are not path 1")
	}

	merged, kept := build.NewForest(t.Context(), format.MaxSize), []string(nil)
	for round := range 40 {
		for i := round % 3; i < 4; i++ {
			root, _ := forest.DocumentAt(i)
			merged.Append(forest, root)
			kept = append(kept, forestDocuments[i])
		}
	}
	again := new(index.Doc)
	if err := again.ResetSegment(merged.Finish()); err != nil {
		t.Fatal(err)
	}
	sameAsAlone(t, again, kept)
}

func TestForestHoldsTheDeepestDocument(t *testing.T) {
	documents := []string{"<a/>", strings.Repeat("<a>", format.MaxDepth) + strings.Repeat("</a>", format.MaxDepth)}
	sameAsAlone(t, indextest.Forest(t, documents...), documents)
}

func TestForestIsNoDocument(t *testing.T) {
	blob := indextest.Forest(t, "<a/>").Blob()
	if _, err := xmlindex.Open(blob); !errors.Is(err, format.ErrNotIndex) {
		t.Errorf("Open: %v", err)
	}
	if _, err := index.OpenStored(bytes.NewReader(blob), len(blob)); !errors.Is(err, format.ErrNotIndex) {
		t.Errorf("OpenStored: %v", err)
	}
	// A release that does not know a required section refuses the index.
	if kind := format.DocumentsSection.Kind(); kind != 0x000B {
		t.Errorf("the documents section has kind %#x", uint16(kind))
	}
}
