package build_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/indexhook"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func TestAThrowawayIndexHoldsTheSameDocument(t *testing.T) {
	for _, xml := range []string{"<a/>", indextest.Sample(30, 0), indextest.Sample(2000, 300), indextest.Sample(45000, 0)} {
		stored := indextest.Build(t, xml)
		// The second limit leaves room for little or no plain text.
		for _, limit := range []int{xmlindex.DefaultMaxSize, len(stored)} {
			parts, err := indexhook.BuildForOneQuery(strings.NewReader(xml), []xmlindex.Option{xmlindex.WithMaxSize(limit)})
			if err != nil {
				t.Fatal(err)
			}
			var whole index.Doc
			if err := whole.Reset(parts.Blob()); err != nil {
				t.Fatal(err)
			}
			for _, d := range []*index.Doc{parts.Doc(), &whole} {
				if err := verify.Check(t.Context(), d); err != nil || d.Has(format.ValuesSection) || d.Has(format.PostingsSection) {
					t.Errorf("%d bytes of XML: a section too many, or %v", len(xml), err)
				}
				if !bytes.Equal(build.Extract(t.Context(), d, 0, format.MaxSize), stored) {
					t.Errorf("%d bytes of XML: the document differs", len(xml))
				}
				d.EachSegment(func(text *format.Text, _, _ int) {
					if len(text.Table) > 0 && limit == xmlindex.DefaultMaxSize {
						t.Errorf("%d bytes of XML: the text is compressed", len(xml))
					}
				})
			}
		}
	}
}
