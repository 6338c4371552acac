package verify_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/index/verify"
)

func sound(t *testing.T) []byte { return indextest.Build(t, indextest.Sample(400, 0)) }

// forged returns an index that opens, and has a node with the root's label.
func forged(t *testing.T) []byte {
	f := indextest.Forge(t, sound(t))
	f.Data(format.LabelsSection)[9] = 0
	return f.Seal()
}

func TestEveryOptionalSectionIsRederived(t *testing.T) {
	blob := indextest.WithSearch(t, indextest.Open(t, indextest.Build(t, indextest.Sample(1500, 0)))).Blob()
	for _, row := range format.Table {
		if !row.Optional {
			continue
		}
		f := indextest.Forge(t, blob)
		if row.Section == format.ChecksumsSection { // only here, or they would catch a change of any other
			f = indextest.Forge(t, indextest.Paged(t, blob, 256))
		}
		data := f.Data(row.Section)
		for at := 0; at < len(data); at += 1 + len(data)/20 {
			data[at]++
			if err := verify.Check(t.Context(), indextest.Open(t, f.Seal())); !errors.Is(err, format.ErrCorrupt) {
				t.Errorf("byte %d of the %s section changed: %v", at, row.Name, err)
			}
			data[at]--
		}
		f.Remove(row.Section)
		paired := row.Section == format.SummarySection || row.Section == format.PostingsSection
		if err := verify.Check(t.Context(), indextest.Open(t, f.Seal())); (err != nil) != paired {
			t.Errorf("without the %s section: %v", row.Name, err)
		}
	}
}

func TestEveryParenthesisIsChecked(t *testing.T) {
	f := indextest.Forge(t, indextest.Build(t, indextest.Sample(2, 0)))
	words := f.Data(format.TreeSection)
	flip := func(bit int) { words[bit/8] ^= 1 << (bit % 8) }
	for bit := range 8 * len(words) {
		flip(bit)
		if err := verify.Check(t.Context(), indextest.Open(t, f.Seal())); !errors.Is(err, format.ErrCorrupt) {
			t.Errorf("bit %d flipped: %v", bit, err)
		}
		flip(bit)
	}
}

func TestTheDataModelIsChecked(t *testing.T) {
	for _, c := range []struct {
		xml      string
		section  format.Section
		old, new string
		part     string
	}{
		{"<abc/>", format.NamesSection, "abc", "a c", "names"},
		{"<a>text</a>", format.TextSection, "text", "te\xfft", "text"},
		{"<a>text</a>", format.TextSection, "text", "te\xfft", "text"},
		{"<a>a longer run of text</a>", format.TextSection, "run", "r\x80n", "text"},
		{"<a>a longer run of text</a>", format.TextSection, "run", "r\x80n", "text"},
		{"<a><!--a-b--></a>", format.TextSection, "a-b", "a--", "text"},
		{"<a xx='' yy=''/>", format.NamesSection, "yy", "xx", "attributes"},
		{"<p:a xmlns:p='u'/>", format.NamesSection, "p:a", "q:a", "namespace of a name"},
		{"<a xmlns:abc='u'/>", format.NamesSection, "abc", "xml", "namespace declarations"},
		{"<a xml:id='abc'/>", format.TextSection, "abc", " bc", "ID"},
	} {
		f := indextest.Forge(t, indextest.Build(t, c.xml))
		data := f.Data(c.section)
		copy(data[bytes.Index(data, []byte(c.old)):], c.new)
		err := verify.Check(t.Context(), indextest.Open(t, f.Seal()))
		if !errors.Is(err, format.ErrCorrupt) || !strings.HasSuffix(err.Error(), "inconsistent "+c.part) {
			t.Errorf("%s with %q: %v", c.xml, c.new, err)
		}
	}
}

func reading(ctx context.Context, d *index.Doc, work func(*index.Doc)) (err error) {
	defer verify.Recover(ctx, d, &err)
	work(d)
	return nil
}

func outOfRange(d *index.Doc) { d.Tree().Label(d.Len()) }
func inconsistent(*index.Doc) { index.Inconsistent("tree") }

func isBug(err error) bool {
	return errors.As(err, new(*fault.Bug)) && !errors.Is(err, format.ErrCorrupt)
}

func isDamage(err error) bool {
	return errors.Is(err, format.ErrCorrupt) && !errors.As(err, new(*fault.Bug))
}

func TestAPanicIsDamageOnlyIfTheCheckFails(t *testing.T) {
	for _, work := range []func(*index.Doc){outOfRange, inconsistent} {
		for _, c := range []struct {
			blob []byte
			is   func(error) bool
		}{{sound(t), isBug}, {forged(t), isDamage}} {
			stored, _ := indextest.Attach(t, c.blob)
			for _, d := range []*index.Doc{indextest.Open(t, c.blob), stored} {
				if err := reading(t.Context(), d, work); !c.is(err) {
					t.Errorf("got %v", err)
				}
			}
		}
		for _, none := range []*index.Doc{nil, {}} {
			if err := reading(t.Context(), none, work); !isBug(err) {
				t.Errorf("with no document: %v", err)
			}
		}
	}
}

func TestTheCheckIsCancellableAndItsVerdictRemembered(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	d := indextest.Open(t, forged(t))
	if err := reading(cancelled, d, outOfRange); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	// Once there is a verdict no check runs, so the context is not asked.
	if first, again := reading(t.Context(), d, outOfRange), reading(cancelled, d, outOfRange); !isDamage(first) || !isDamage(again) {
		t.Errorf("got %v, then %v", first, again)
	}
	if err := d.Reset(sound(t)); err != nil {
		t.Fatal(err)
	}
	if first, again := reading(t.Context(), d, outOfRange), reading(cancelled, d, outOfRange); !isBug(first) || !isBug(again) {
		t.Errorf("after Reset: got %v, then %v", first, again)
	}
}

type failingSource struct{}

func (failingSource) ReadAt([]byte, int64) (int, error) { return 0, io.ErrClosedPipe }

func TestAFailedReadKeepsItsErrorAndLeavesNoVerdict(t *testing.T) {
	blob := sound(t)
	d, stored := indextest.Attach(t, blob)
	flipped := bytes.Clone(blob)
	flipped[len(flipped)-1] ^= 1
	for _, c := range []struct {
		source io.ReaderAt
		is     func(error) bool
	}{
		{failingSource{}, func(err error) bool { return errors.Is(err, io.ErrClosedPipe) && !isBug(err) && !isDamage(err) }},
		{bytes.NewReader(flipped), isDamage},
		{bytes.NewReader(blob), isBug},
	} {
		if err := d.Attach(stored, c.source); err != nil {
			t.Fatal(err)
		}
		for _, work := range []func(*index.Doc){outOfRange, inconsistent} {
			if err := reading(t.Context(), d, work); !c.is(err) {
				t.Errorf("from a %T: %v", c.source, err)
			}
		}
	}
}

func TestRecoverCostsNothingWithoutAPanic(t *testing.T) {
	d := indextest.Open(t, forged(t))
	allocations := testing.AllocsPerRun(10, func() { _ = reading(t.Context(), d, func(*index.Doc) {}) })
	err := reading(t.Context(), d, func(*index.Doc) { fault.Fail(io.EOF) })
	if allocations != 0 || !errors.Is(err, io.EOF) || d.Verdict().Load() != nil {
		t.Errorf("%v allocations, the error %v, the verdict %v", allocations, err, d.Verdict().Load())
	}
}
