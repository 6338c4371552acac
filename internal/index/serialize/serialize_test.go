package serialize_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
)

const mixed = `<?top?><r xmlns="u" xmlns:p="v"><p:a x="1&#9;&quot;" y="">a&lt;b<e xmlns=""/> </p:a><!--c--><p:a/><?pi data?></r>`

func stored(t *testing.T, xml string) *index.Doc {
	d, _ := indextest.Attach(t, indextest.Build(t, xml))
	return d
}

func TestEveryKindOfNode(t *testing.T) {
	d := stored(t, mixed)
	var printer serialize.Printer
	var locator serialize.Locator
	for _, c := range []struct {
		node             index.Node
		path, value, xml string
	}{
		{0, "/", "a<b ", mixed},
		{index.NodeAt(1), "/processing-instruction('top')[1]", "", "<?top?>"},
		{index.NamespaceNode(2, 1), "/Q{u}r[1]/namespace::p", "v", `xmlns:p="v"`},
		{index.NodeAt(3), "/Q{u}r[1]/p:a[1]", "a<b ", `<p:a xmlns="u" xmlns:p="v" x="1&#9;&quot;" y="">a&lt;b<e xmlns=""/> </p:a>`},
		{index.NodeAt(4), "/Q{u}r[1]/p:a[1]/@x", "1\t\"", `x="1&#9;&quot;"`},
		{index.NodeAt(5), "/Q{u}r[1]/p:a[1]/@y", "", `y=""`},
		{index.NodeAt(8), "/Q{u}r[1]/p:a[1]/text()[2]", " ", " "},
		{index.NodeAt(7), "/Q{u}r[1]/p:a[1]/e[1]", "", `<e xmlns:p="v"/>`},
		{index.NodeAt(10), "/Q{u}r[1]/p:a[2]", "", `<p:a xmlns="u" xmlns:p="v"/>`},
		{index.NodeAt(9), "/Q{u}r[1]/comment()[1]", "c", "<!--c-->"},
	} {
		var value, xml strings.Builder
		serialize.WriteValue(&value, d, c.node)
		printer.XML(&xml, d, c.node)
		if path := locator.AppendPath(nil, d, c.node); string(path) != c.path || value.String() != c.value || xml.String() != c.xml {
			t.Errorf("%s: got %s, %q and %s", c.path, path, &value, &xml)
		}
	}
}

func TestASubtreeIsTheIndexOfItsXML(t *testing.T) {
	for _, xml := range []string{mixed, strings.Replace(indextest.Sample(200, 3), " ID ", " CDATA ", 1)} {
		d := stored(t, xml)
		for n := 0; n < d.Len(); n += 1 + n/10 {
			if n > 0 && d.KindOf(index.NodeAt(n)) != index.Element {
				continue
			}
			var printed strings.Builder
			new(serialize.Printer).XML(&printed, d, index.NodeAt(n))
			if !bytes.Equal(serialize.Subtree(t.Context(), d, index.NodeAt(n), format.MaxSize), indextest.Build(t, printed.String())) {
				t.Errorf("it differs for %.200s", &printed)
			}
		}
	}
}

func TestPathsAreTheSameWithAndWithoutASummary(t *testing.T) {
	for _, records := range []int{1, 1000} {
		d := stored(t, `<r xmlns:p="u" xmlns:q="u">`+strings.Repeat(`<p:a x=""/><c/><q:a><b/></q:a>`, records)+"</r>")
		table := serialize.NewPathTable(t.Context(), d)
		var got []string
		for i := 1; i < table.Len(); i++ {
			got = append(got, fmt.Sprint(string(table.AppendPath(nil, i)), " ", float64(table.Count(i))/float64(records)))
		}
		if want := []string{"/r/p:a 2", "/r/p:a/@x 1", "/r/p:a/b 1", "/r/c 1"}; !slices.Equal(got, want) || d.HasSummary() != (records > 1) {
			t.Errorf("%d records: got %q; a summary: %v", records, got, d.HasSummary())
		}
	}
}

type writerFunc func([]byte) error

func (f writerFunc) Write(p []byte) (int, error) { return len(p), f(p) }

func TestALargeValueIsWrittenInBoundedChunksUntilTheWriterFails(t *testing.T) {
	d := stored(t, "<a>"+strings.Repeat("brass and bronze ", 200_000)+"</a>")
	var sizes []int
	err := func() (err error) {
		defer fault.Recover(&err)
		serialize.WriteValue(writerFunc(func(p []byte) error {
			sizes = append(sizes, len(p))
			if len(sizes) == 3 {
				return io.ErrShortWrite
			}
			return nil
		}), d, 0)
		return nil
	}()
	if !errors.Is(err, io.ErrShortWrite) || len(sizes) != 3 || slices.Max(sizes) > 300<<10 {
		t.Errorf("wrote %v: %v", sizes, err)
	}
}
