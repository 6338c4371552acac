package xmlscan

import (
	"math"
	"strings"
	"testing"
)

// A forgetter notes the start tags, and can have the symbols forgotten at each.
type forgetter struct {
	Handler
	table *symbolTable // nil to forget nothing
	tags  strings.Builder
}

func (f *forgetter) StartElement(name *Name, attrs []Attr, _ []Namespace) error {
	if f.table != nil {
		f.table.crowding = math.MinInt
	}
	f.tags.WriteString("<{" + name.URI + "}" + name.Qualified)
	for _, a := range attrs {
		f.tags.WriteString(" {" + a.Name.URI + "}" + a.Name.Qualified + "=" + string(a.Value))
	}
	return nil
}

func (*forgetter) EndElement() error { return nil }

func TestForgettingChangesNothing(t *testing.T) {
	const dtd = `<!DOCTYPE r [<!ATTLIST q:e q:d CDATA "default" t NMTOKENS #IMPLIED>]>`
	for doc, want := range map[string]string{
		`<r><a><b/></a ></r >`: `<{}r<{}a<{}b`,
		`<r><a><b/></b></r>`:   "does not match",
		`<r xmlns="u"><a xmlns=""><b xml:lang="x"/></a><a/></r>`:                     `<{}b {` + xmlURI + `}xml:lang=x<{u}a`,
		`<r xmlns:p="u"><a xmlns:p="v"><p:b/></a><p:b/></r>`:                         `<{v}p:b<{u}p:b`,
		`<r><a xmlns:p="u"><b/></a><p:b/></r>`:                                       "is not declared",
		`<r xmlns:p="u"><a xmlns:p="v"><b/></a><a xmlns:q="u" p:x="" q:x=""/></r>`:   "the same name",
		dtd + `<r><a/><q:e xmlns:q="u" t=" 1  2 "/><q:e xmlns:q="v" q:d="own"/></r>`: `<{u}q:e {}t=1 2 {u}q:d=default<{v}q:e {v}q:d=own`,
	} {
		var outcomes [2]string
		for i := range outcomes {
			s, f := newScanner(), &forgetter{}
			if i == 1 {
				f.table = &s.symbols
			}
			if err := s.run(t.Context(), strings.NewReader(doc), f, Options{}); err != nil {
				f.tags.WriteString(err.Error())
			}
			outcomes[i] = f.tags.String()
		}
		if outcomes[0] != outcomes[1] || !strings.Contains(outcomes[1], want) {
			t.Errorf("%s: got %q, want both with %q", doc, outcomes, want)
		}
	}
}

func TestDeclarationsOnACrowdedTag(t *testing.T) {
	const dtd = `<!DOCTYPE r [<!ATTLIST r xmlns:d NMTOKEN "default" xmlns:e CDATA "other">]>`
	crowd := "<r" + numbered(50_000, ` xmlns:p%[1]d="u%[1]d"`)
	for doc, want := range map[string]string{
		crowd + ` xmlns:q="u" xmlns:q="v"/>`:              "xmlns:q appears twice",
		crowd + ` xmlns="u" xmlns="u"/>`:                  "xmlns appears twice",
		crowd + ` xmlns:q="u7" q:a="" p8:a="" p7:a=""/>`:  "q:a and p7:a are the same name",
		crowd + `><p0:a/><p49999:b xmlns:p0="v"/></r>`:    "<{u0}p0:a<{u49999}p49999:b",
		dtd + crowd + ` xmlns:d=" own "><d:a/><e:a/></r>`: "<{own}d:a<{other}e:a",
	} {
		f := &forgetter{}
		if err := newScanner().run(t.Context(), strings.NewReader(doc), f, Options{}); err != nil {
			f.tags.WriteString(err.Error())
		}
		if !strings.Contains(f.tags.String(), want) {
			t.Errorf("...%s: got %q, want %q", doc[len(doc)-50:], f.tags.String(), want)
		}
	}
}

func TestCrowdedTableIsEmptied(t *testing.T) {
	s, doc := newScanner(), "<r"+numbered(100_000, ` a%[1]d=""`)+"/>"
	if err := s.run(t.Context(), strings.NewReader(doc), &forgetter{}, Options{}); err != nil {
		t.Fatal(err)
	}
	if held := s.symbols.symbols.Len(); held != 0 || s.worthKeeping() {
		t.Errorf("%d symbols are held; pooled: %t", held, s.worthKeeping())
	}
}
