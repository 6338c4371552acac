package xmlindex_test

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A trap is a reader, a writer and a context that panics when it is used.
type trap struct {
	context.Context
	spring func()
	spared int // calls of Err that pass first
}

func (t *trap) Read([]byte) (int, error)    { t.spring(); return 0, io.EOF }
func (t *trap) Write(p []byte) (int, error) { t.spring(); return len(p), nil }

func (t *trap) Err() error {
	t.spared--
	if t.spared < 0 {
		t.spring()
	}
	return nil
}

func panicOf(work func()) (cause any) {
	defer func() { cause = recover() }()
	work()
	return nil
}

func TestAPanicInTheCallersCodeReachesTheCaller(t *testing.T) {
	xml := indextest.Sample(2000, 2000) // long enough to poll, and with too many paths for a summary
	doc := open(t, xml)
	query, err := astaeval.Compile("count(//b)")
	if err != nil {
		t.Fatal(err)
	}
	ignore := func([]byte) error { return nil }
	split := func(record func()) error {
		return xmlindex.Split(strings.NewReader(xml), "/r/a", func([]byte) error { record(); return nil })
	}
	uses := map[string]func(*trap) error{
		"Elements' keep": func(p *trap) error {
			doc.Elements(func(_, _ string) bool { p.spring(); return true })
			return nil
		},
		"Paths' visit": func(p *trap) error {
			return doc.Paths(t.Context(), func(string, int) error { p.spring(); return nil })
		},
		"WriteXML's writer": func(p *trap) error { return doc.WriteXML(p, xmlindex.Root) },
		"Split's record":    func(p *trap) error { return split(p.spring) },
		"a writer in a record": func(p *trap) error {
			return split(func() { _ = doc.WriteXML(p, xmlindex.Root) })
		},
		"Build's reader":    func(p *trap) error { _, err := xmlindex.Build(p); return err },
		"Split's reader":    func(p *trap) error { return xmlindex.Split(p, "/r", ignore) },
		"Validate's reader": func(p *trap) error { return xmlindex.Validate(p) },
		"Build's context": func(p *trap) error {
			_, err := xmlindex.Build(strings.NewReader(xml), xmlindex.WithContext(p))
			return err
		},
		"Build's context, later": func(p *trap) error {
			p.spared = 5
			_, err := xmlindex.Build(strings.NewReader(xml), xmlindex.WithContext(p))
			return err
		},
		"Split's context": func(p *trap) error {
			return xmlindex.Split(strings.NewReader(xml), "/r", ignore, xmlindex.WithContext(p))
		},
		"Subtree's context": func(p *trap) error {
			_, err := doc.Subtree(doc.LastChild(xmlindex.Root), xmlindex.WithContext(p))
			return err
		},
		"Check's context":   func(p *trap) error { return doc.Check(p) },
		"Paths' context":    func(p *trap) error { return doc.Paths(p, func(string, int) error { return nil }) },
		"a query's context": func(p *trap) error { _, _, err := query.Text(p, doc); return err },
	}
	for _, spring := range []func(){
		func() { panic("stop") },
		func() { panic(io.ErrNoProgress) },
		func() { _ = xml[len(xml)] },
		func() { _ = (*trap)(nil).Err() },
	} {
		want := panicOf(spring)
		for name, use := range uses {
			var err error
			if got := panicOf(func() { err = use(&trap{Context: t.Context(), spring: spring}) }); got != want {
				t.Errorf("%s: got the panic %v and the error %v, want the panic %v", name, got, err, want)
			}
		}
	}
}
