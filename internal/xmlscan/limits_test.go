package xmlscan

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"
)

// numbered repeats format for each number below n.
func numbered(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

// nestedEntities declares e0 as leaf, and each further one as ten of the one before.
func nestedEntities(levels int, leaf string) string {
	return `<!DOCTYPE a [<!ENTITY e0 "` + leaf + `">` +
		numbered(levels, `<!ENTITY e%[2]d "`+strings.Repeat("&e%[1]d;", 10)+`">`) + "]>"
}

func count(ctx context.Context, doc string) (counter, error) {
	var c counter
	// The wrapper hides the input's size, as a pipe would.
	err := Scan(ctx, struct{ io.Reader }{strings.NewReader(doc)}, &c, Options{})
	return c, err
}

func TestDepthLimit(t *testing.T) {
	nested := func(n int) string { return strings.Repeat("<a>", n) + strings.Repeat("</a>", n) }
	if c, err := count(t.Context(), nested(10_000)); err != nil || c.elements != 10_000 {
		t.Errorf("at the limit: got %+v, %v", c, err)
	}
	checkError(t, nested(10_001), Options{}, ErrLimit, "1:30001 depth is over the limit of 10000")
}

func TestExpansionLimit(t *testing.T) {
	kilobyte := strings.Repeat("x", 1000)
	flat := func(references int) string {
		return `<!DOCTYPE a [<!ENTITY e "` + kilobyte + `">]><a>` + strings.Repeat("&e;", references) + "</a>"
	}
	padding := func(n int) string { return strings.Repeat(" ", n) }
	for name, c := range map[string]struct {
		doc   string
		bytes int
	}{
		"flat, 10 MB":            {flat(10_000), 10_000_000},
		"nested, 10 MB":          {nestedEntities(6, "0123456789") + "<a>&e6;</a>", 10_000_000},
		"100 times a late input": {nestedEntities(5, kilobyte) + "<a>&e5;</a>" + padding(1_000_000), 100_000_000},
	} {
		if got, err := count(t.Context(), c.doc); err != nil || got.bytes != c.bytes {
			t.Errorf("%s: got %d bytes, %v, want %d", name, got.bytes, err, c.bytes)
		}
	}
	for name, doc := range map[string]string{
		"flat":           flat(10_001),
		"nested":         nestedEntities(9, "ha") + "<a>&e9;</a>",
		"overflowing":    nestedEntities(40, "ha") + "<a>&e40;</a>",
		"empty":          nestedEntities(9, "") + "<a>&e9;</a>",
		"markup":         nestedEntities(9, "<b/>") + "<a>&e9;</a>",
		"attribute":      nestedEntities(9, "ha") + "<a b='&e9;'/>",
		"over 100 times": nestedEntities(5, kilobyte) + "<a>&e5;</a>" + padding(990_000),
		"in a default":   strings.TrimSuffix(nestedEntities(9, "ha"), "]>") + "<!ATTLIST a b CDATA '&e9;'>]><a/>",
		"defaults":       `<!DOCTYPE a [<!ATTLIST b c CDATA "` + kilobyte + `">]><a>` + strings.Repeat("<b/>", 11_000) + "</a>",
		"empty defaults": "<!DOCTYPE a [<!ATTLIST b" + numbered(2000, " c%[1]d CDATA ''") + ">]><a>" + strings.Repeat("<b/>", 2000) + "</a>",
		"parameters": `<!DOCTYPE a [<!ENTITY % p0 "">` +
			numbered(12, `<!ENTITY %% p%[2]d "`+strings.Repeat("&#37;p%[1]d;", 10)+`">`) + "%p12;]><a/>",
	} {
		got, err := count(t.Context(), doc)
		if !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), "entity expansion") || got.bytes > maxExpansion {
			t.Errorf("%s: got %d bytes, %v", name, got.bytes, err)
		}
	}
}

// A largeDocument has n of something that no limit bounds.
type largeDocument struct {
	name string
	doc  func(n int) string
	got  func(counter) int
}

var largeDocuments = func() []largeDocument {
	elements := func(c counter) int { return c.elements - 1 }
	attrs := func(c counter) int { return c.attrs }
	bytes := func(c counter) int { return c.bytes }
	hundreds := func(c counter) int { return c.bytes / 100 }
	filled := func(before, after string) func(int) string {
		return func(n int) string { return before + strings.Repeat("x", 100*n) + after }
	}
	return []largeDocument{
		{"attributes", func(n int) string { return "<a" + numbered(n, " b%[1]d='v'") + "/>" }, attrs},
		{"names", func(n int) string { return "<a>" + numbered(n, "<b%[1]d/>") + "</a>" }, elements},
		{"prefixes", func(n int) string { return "<a" + numbered(n, " xmlns:p%[1]d='u' p%[1]d:b%[1]d=''") + "/>" }, attrs},
		{"namespaces", func(n int) string { return "<a>" + numbered(n, "<b xmlns='u%[1]d'/>") + "</a>" }, elements},
		{"entities", func(n int) string {
			return "<!DOCTYPE a [" + numbered(n, "<!ENTITY e%[1]d 'x&e%[2]d;'>") + fmt.Sprintf("<!ENTITY e%d ''>]><a>&e0;</a>", n)
		}, bytes},
		{"declarations", func(n int) string {
			return "<!DOCTYPE a [<!ATTLIST b" + numbered(n, " c%[1]d ID #IMPLIED") + ">]><a>" + strings.Repeat("<b c0=''/>", n) + "</a>"
		}, attrs},
		{"groups", func(n int) string {
			return "<!DOCTYPE a [<!ELEMENT a " + strings.Repeat("(", n) + "b" + strings.Repeat(")", n) + ">]><a>" + strings.Repeat("]", n) + "</a>"
		}, bytes},
		{"text", filled("<a>", "</a>"), hundreds},
		{"value", filled("<a b='", "'/>"), hundreds},
		{"comment", filled("<a><!--", "--></a>"), hundreds},
	}
}()

func TestLargeDocuments(t *testing.T) {
	const n = 50_000
	for _, c := range largeDocuments {
		if got, err := count(t.Context(), c.doc(n)); err != nil || c.got(got) != n {
			t.Errorf("%s: got %+v, %v", c.name, got, err)
		}
	}
}

// BenchmarkGrowth shows that ten times the input takes about ten times as long.
func BenchmarkGrowth(b *testing.B) {
	for _, c := range largeDocuments {
		for _, n := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", c.name, n), func(b *testing.B) { benchmarkScan(b, []byte(c.doc(n))) })
		}
	}
}

func TestStreamingAllocatesNothingPerRecord(t *testing.T) {
	const records = 100_000
	doc := "<a>" + strings.Repeat("<p:b xmlns:p='u' c='1&amp;2' d='3'>text<!--c--><?p d?></p:b>\r\n", records) + "</a>"
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	// Two cores have five blocks, with their tokens.
	for cores, limit := range map[int]uint64{1: 8 * windowSize, 2: 8*windowSize + 5*4*blockSize} {
		runtime.GOMAXPROCS(cores)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		c, err := count(t.Context(), doc)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; err != nil || c.declared != records || allocated > limit {
			t.Errorf("on %d cores got %+v, %v, with %d bytes allocated", cores, c, err, allocated)
		}
	}
}

// A countdown is a context that is cancelled after a number of polls.
type countdown struct {
	context.Context
	polls int
}

func (c *countdown) Err() error {
	if c.polls--; c.polls < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellation(t *testing.T) {
	if _, err := count(&countdown{Context: t.Context()}, "<a/>"); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled beforehand: got %v", err)
	}
	for name, doc := range map[string]string{
		"text":           "<a>" + strings.Repeat("x", 100*windowSize) + "</a>",
		"entities":       nestedEntities(6, "x") + "<a>&e6;</a>",
		"empty entities": nestedEntities(6, "") + "<a b='&e6;'/>",
		"defaults":       "<!DOCTYPE a [<!ATTLIST b" + numbered(500, " c%[1]d CDATA ''") + ">]><a>" + strings.Repeat("<b/>", 500) + "</a>",
	} {
		ctx := &countdown{Context: t.Context(), polls: 20}
		if _, err := count(ctx, doc); !errors.Is(err, context.Canceled) || ctx.polls != -1 {
			t.Errorf("%s: got %v with %d polls left", name, err, ctx.polls)
		}
	}
}
