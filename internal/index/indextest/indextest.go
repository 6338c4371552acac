// Package indextest makes indexes for tests, sound ones and forged ones.
package indextest

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// Sample returns a document with every kind of node, and so many more distinct
// names. From 180 records on its index has every section.
func Sample(records, names int) string {
	var b strings.Builder
	b.WriteString(`<!DOCTYPE r [<!ATTLIST a id ID #IMPLIED>]><?top?><r xmlns:p="urn:p" xml:lang="en">`)
	for i := range records {
		fmt.Fprintf(&b, "\n <a id='k%d'><b>%d</b><p:c xmlns='urn:%d'>go<d>ld</d></p:c><!--c--><?pi %d?>", i, i%7, i%2, i)
		if i%3 == 0 {
			fmt.Fprintf(&b, "<a x=''><b>%s</b></a>", strings.Repeat("silver and iron, é ", 5+i%20))
		}
		b.WriteString("</a>")
	}
	for i := range names {
		fmt.Fprintf(&b, "<n%d/>", i)
	}
	return b.String() + "</r>"
}

// Build returns the index of a document.
func Build(t testing.TB, xml string) []byte {
	t.Helper()
	blob, err := xmlindex.Build(strings.NewReader(xml))
	if err != nil {
		t.Fatal(err)
	}
	return blob
}

// Open opens an index in memory.
func Open(t testing.TB, blob []byte) *index.Doc {
	t.Helper()
	d := new(index.Doc)
	if err := d.Reset(blob); err != nil {
		t.Fatal(err)
	}
	return d
}

// Forest returns a forest of the given documents, opened in memory.
func Forest(t testing.TB, documents ...string) *index.Doc {
	t.Helper()
	f := build.NewForest(t.Context(), format.MaxSize)
	for _, xml := range documents {
		f.Append(Open(t, Build(t, xml)), 0)
	}
	d := new(index.Doc)
	if err := d.ResetSegment(f.Finish()); err != nil {
		t.Fatal(err)
	}
	return d
}

// Attach opens an index as a stored one, which loads sections as they are needed.
func Attach(t testing.TB, blob []byte) (*index.Doc, *index.Stored) {
	t.Helper()
	stored, err := index.OpenStored(bytes.NewReader(blob), len(blob))
	if err != nil {
		t.Fatal(err)
	}
	d := new(index.Doc)
	if err := d.Attach(stored, bytes.NewReader(blob)); err != nil {
		t.Fatal(err)
	}
	return d, stored
}

// Paged returns an index with the checksums of pages of a size, so that a small one too is read in part.
func Paged(t testing.TB, blob []byte, pageSize int) []byte {
	t.Helper()
	f := Forge(t, blob)
	f.Contents = build.WithChecksums(f.Contents, pageSize, func() {})
	return f.Seal()
}

// A Forgery is an index taken apart, to be changed and put together again.
type Forgery struct {
	Nodes, Depth int
	Contents     []format.Content
}

// Forge takes a copy of an index apart.
func Forge(t testing.TB, blob []byte) *Forgery {
	t.Helper()
	var head format.Head
	if err := head.Read(blob, len(blob)); err != nil {
		t.Fatal(err)
	}
	f := &Forgery{Nodes: head.Nodes, Depth: head.Depth}
	for _, e := range head.Entries {
		f.Contents = append(f.Contents, format.Content{Kind: e.Kind, First: e.First, Data: slices.Clone(e.In(blob))})
	}
	return f
}

// Data returns the bytes of a section, which the index must have.
func (f *Forgery) Data(s format.Section) []byte { return f.Contents[f.find(s)].Data }

// Remove takes a section out.
func (f *Forgery) Remove(s format.Section) {
	f.Contents = slices.Delete(f.Contents, f.find(s), f.find(s)+1)
}

func (f *Forgery) find(s format.Section) int {
	return slices.IndexFunc(f.Contents, func(c format.Content) bool { return c.Kind == s.Kind() })
}

// Seal returns an index with valid checksums, whatever its sections have become.
func (f *Forgery) Seal() []byte { return format.Assemble(f.Nodes, f.Depth, f.Contents, func() {}) }
