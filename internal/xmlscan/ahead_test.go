package xmlscan

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/cockroachdb/errors"
)

func withCores(t *testing.T) {
	before := runtime.GOMAXPROCS(4)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

func pick(r *rand.Rand, choices ...string) string { return choices[r.IntN(len(choices))] }

// mixedDocument has every kind of markup, and much that only looks like tags.
func mixedDocument(r *rand.Rand) []byte {
	var b bytes.Buffer
	b.WriteString(pick(r, "", "", "\uFEFF", `<?xml version="1.0"?>`, `<?xml version="1.0" encoding="ISO-8859-1"?>`))
	b.WriteString(`<!DOCTYPE r [<!ENTITY e "<a>in</a> it"><!ENTITY t "text">` +
		`<!ATTLIST d k CDATA "default" id ID #IMPLIED xmlns:q CDATA "urn:q">]><r xmlns:p="urn:p" xmlns:same="urn:p">`)
	var content func(depth int)
	content = func(depth int) {
		if r.IntN(3) == 0 || depth > 5 {
			b.WriteString(pick(r, "\n", "\r\n  ", "\r", "plain words", "é水😀", "a]b]]c", "&amp;", "&#x41;", "&e;", "&t;", " > ",
				"<!-- <a>no</a> <b k='1'/> - -->", "<![CDATA[<a>no</a> & ] </r> <b>]]>", "<?pi <a>no</a> ? <b>?>", strings.Repeat("long ", 40)))
			return
		}
		name := pick(r, "a", "a", "b", "d", "p:a", "é", "eight888", "fifteen_letters", "sixteen_letters_", "sixteen_letters_and_more")
		b.WriteString("<" + name)
		for _, attribute := range []string{"k", "id", "p:k", "xml:id", "an_attribute_with_a_long_name", "xmlns", "xmlns:p"} {
			if r.IntN(7) == 0 {
				b.WriteString(pick(r, " ", " ", "\r\n\t") + attribute + pick(r, `="v"`, `='w'`, `=" x  y "`, `="'>"`, ` = "v"`, `="&t;"`, "='a\nb'"))
			}
		}
		if b.WriteString(pick(r, "", "", "", " ")); r.IntN(4) == 0 {
			b.WriteString("/>")
			return
		}
		b.WriteString(">")
		for range r.IntN(4) {
			content(depth + 1)
		}
		b.WriteString("</" + name + pick(r, ">", ">", ">", " >"))
	}
	for b.Len() < 4000 {
		content(0)
	}
	b.WriteString("</r>" + pick(r, "", "\n", "<!-- <a> -->", "\x00\x00", strings.Repeat("<a k='1'>a second root</a>", 30)))
	return b.Bytes()
}

func damage(r *rand.Rand, doc []byte) []byte {
	at := r.IntN(len(doc))
	switch r.IntN(5) {
	case 0:
		return doc[:at]
	case 1:
		return slices.Delete(doc, at, at+1)
	case 2: // before the end of a tag
		at += max(0, bytes.IndexByte(doc[at:], '>'))
		return slices.Insert(doc, at, []byte(pick(r, ` k="1" k="2"`, ` p:k="1" same:k="2"`, ` k="1"id="2"`, ` u:k="1"`, ` k="<"`, ` k`, ` a:b:c=""`, "/"))...)
	}
	return slices.Insert(doc, at, []byte(pick(r, "<", ">", "&", "]]>", "--", "\x00", "\x01", "\xff", "\xe6", "\r", `"`, "</a>", "<a>", "<u:a>", "<1>", "&u;", "<!--", "<![CDATA["))...)
}

// outcome has the events up to the end or the error, and all that the error says.
func outcome(r io.Reader, opts Options, blockSize int) (text string, listed int) {
	s := newScanner()
	rec := listWatcher{scanner: s}
	opts.blockSize = blockSize
	err := s.run(context.Background(), r, &rec, opts)
	var fault *Error
	if errors.As(err, &fault) {
		return fmt.Sprint(rec.out.String(), " ", fault, fault.remedies), rec.listed
	}
	return fmt.Sprint(rec.out.String(), " ", err), rec.listed
}

// A listWatcher counts the elements that end while the grammar has a list.
type listWatcher struct {
	recorder
	scanner *scanner
	listed  int
}

func (w *listWatcher) EndElement() error {
	w.listed += min(1, len(w.scanner.listed))
	runtime.Gosched() // so that blocks are prepared even on a busy machine
	return w.recorder.EndElement()
}

func TestBlocksChangeNothing(t *testing.T) {
	withCores(t)
	listed, good := 0, 0
	const documents = 1000
	for seed := range uint64(documents) {
		r := rand.New(rand.NewPCG(seed, 0))
		doc := mixedDocument(r)
		if seed%2 == 1 {
			doc = damage(r, doc)
		}
		if seed%11 == 0 {
			units := utf16.Encode([]rune("\uFEFF" + string(doc)))
			doc = nil
			for _, unit := range units {
				doc = append(doc, byte(unit), byte(unit>>8))
			}
		}
		opts, end := Options{Several: r.IntN(2) == 0, Strict: r.IntN(4) == 0}, io.EOF
		if seed%13 == 0 {
			doc, end = doc[:len(doc)*2/3], errors.New("the disk failed")
		}
		input := func() io.Reader { return io.MultiReader(bytes.NewReader(doc), iotest.ErrReader(end)) }
		want, _ := outcome(input(), opts, math.MaxInt32)
		if strings.HasSuffix(want, "<nil>") {
			good++
		}
		for _, size := range []int{16 + r.IntN(48), 64 + r.IntN(400)} {
			got, n := outcome(input(), opts, size)
			if got != want {
				t.Fatalf("seed %d in blocks of %d: %q\n got %q\nwant %q", seed, size, doc, got, want)
			}
			listed += n
		}
	}
	if listed < documents || good < documents/5 || good > documents*4/5 {
		t.Errorf("%d elements ended with a list at hand, and %d documents were good", listed, good)
	}
}

func TestBlocksKeepTheLimits(t *testing.T) {
	withCores(t)
	var names strings.Builder
	for i := range firstCrowding/entryBytes + 5000 {
		fmt.Fprintf(&names, "<n%d a='1'/><b k='2'></b>", i)
	}
	for _, doc := range []string{strings.Repeat("<a>", 2*MaxDepth), "<r>" + names.String() + "</r>"} {
		var serial, parallel counter
		want := newScanner().run(t.Context(), strings.NewReader(doc), &serial, Options{blockSize: math.MaxInt32})
		got := newScanner().run(t.Context(), strings.NewReader(doc), &parallel, Options{blockSize: 1000})
		if fmt.Sprint(got) != fmt.Sprint(want) || parallel != serial {
			t.Errorf("%.20s: got %v, %v; want %v, %v", doc, parallel, got, serial, want)
		}
	}
}

// An endlessReader gives elements for ever, and cancels at some point.
type endlessReader struct {
	read, cancelAt int
	cancel         func()
}

func (r *endlessReader) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = "<a/>"[(r.read+i)%4]
	}
	if r.read += len(p); r.read > r.cancelAt {
		r.cancel()
	}
	return len(p), nil
}

func TestReadingAheadIsBoundedAndCancelled(t *testing.T) {
	withCores(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	endless := &endlessReader{cancelAt: 20 * blockSize, cancel: cancel}
	var c counter
	err := Scan(ctx, io.MultiReader(strings.NewReader("<r>"), endless), &c, Options{})
	if ahead := endless.read - 4*c.elements; !errors.Is(err, context.Canceled) || ahead < blockSize || ahead > (maxBlocksAhead+1)*blockSize {
		t.Errorf("got %v, with %d bytes read ahead", err, ahead)
	}
}
