package build

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// records builds <r><a>text</a>...</r>, large enough for the optional sections.
func records(t *testing.T, text string, maxSize int) (err error) {
	defer fault.Recover(&err)
	b := New(t.Context(), maxSize)
	b.StartElement(b.Label(index.Element, "r", ""))
	for range minIndexedNodes {
		b.StartElement(b.Label(index.Element, "a", ""))
		b.Text([]byte(text))
		b.EndElement()
	}
	b.EndElement()
	b.Finish()
	return nil
}

// replaceWriter makes write the writer of the extents until the test ends.
func replaceWriter(t *testing.T, write func(*source) [][]byte) {
	original := writers
	t.Cleanup(func() { writers = original })
	writers = []writer{{[]format.Section{format.ExtentsSection}, write}}
}

func TestJustTheOptionalSectionsHaveAWriter(t *testing.T) {
	var written []format.Section
	for _, w := range writers {
		written = append(written, w.sections...)
	}
	for _, row := range format.Table {
		if slices.Contains(written, row.Section) != row.Optional {
			t.Errorf("the %s section: optional is %v", row.Name, row.Optional)
		}
	}
}

func TestAWriterCanReadTextThatIsStillBeingEncoded(t *testing.T) {
	text := strings.Repeat("copper and tin ", 2*segmentText/minIndexedNodes/15+20)
	var read []byte
	replaceWriter(t, func(src *source) [][]byte {
		read = src.AppendValue(nil, 0, index.NoLimit)
		return nil
	})
	if err := records(t, text, format.MaxSize); err != nil || string(read) != strings.Repeat(text, minIndexedNodes) {
		t.Errorf("it read %d bytes, want %d: %v", len(read), len(text)*minIndexedNodes, err)
	}
}

func TestAFailedJobIsABug(t *testing.T) {
	for name, write := range map[string]func(*source) [][]byte{
		"a bounds error":   func(src *source) [][]byte { return [][]byte{src.LabelName(src.Label(src.Len()))} },
		"an inconsistency": func(*source) [][]byte { index.Inconsistent("tree"); return nil },
	} {
		t.Run(name, func(t *testing.T) {
			replaceWriter(t, write)
			if err := records(t, "x", format.MaxSize); !errors.As(err, new(*fault.Bug)) || errors.Is(err, format.ErrCorrupt) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestTooLargeNamesTheLimitAndGivesNoAdvice(t *testing.T) {
	err := records(t, "x", 1000)
	if !errors.Is(err, ErrTooLarge) || err.Error() != "index too large: it would pass the limit of 1000 bytes" {
		t.Errorf("got %v", err)
	}
}
