package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// hints returns the hints on stderr.
func (o outcome) hints() (hints []string) {
	for line := range strings.Lines(o.stderr) {
		if hint, ok := strings.CutPrefix(strings.TrimSpace(line), "hint: "); ok {
			hints = append(hints, hint)
		}
	}
	return hints
}

func TestHintsAreTrueOfAllTheDocuments(t *testing.T) {
	inFolder(t,
		"in/1.xml", `<notes xml:lang="en" xmlns:m="urn:m"><note kind="a"/></notes>`,
		"in/2.xml", `<shop xmlns:m="urn:m"><item m:code="1"><price>4</price><m:size/></item></shop>`,
		"in/3.xml", `<feed xmlns="urn:it's/a feed" xmlns:m="urn:m"><entry/><more xmlns="urn:more"/></feed>`)
	succeeds(t, "load", "d.db", "in")
	for xpath, want := range map[string][]string{
		"//item[price > 9]":          nil,
		"//note[@xml:lang]/m:size":   nil,
		"//item[@m:code = 2]":        nil,
		"//item/prise":               {"`price` does"},
		"//item/nowhere":             {"`nowhere` does not occur"},
		"//note/kind":                {"`@kind`"},
		"//more":                     {"--ns '=urn:more'"},
		"//entry/prise":              {`--ns '=urn:it'\''s/a feed'`, "`price` does"},
		"//m:more":                   {"--ns 'm=urn:more'"},
		"//entry/more | //note/item": {"--ns '*'"},
	} {
		got := xpathlite(t, "query", "d.db", xpath).exits(exitNo, "nothing matches in 3 documents").hints()
		ok := len(got) == len(want)
		for i := 0; ok && i < len(got); i++ {
			ok = strings.Contains(got[i], want[i]) && strings.HasPrefix(got[i], "taking the 3 documents as one")
		}
		if !ok {
			t.Errorf("%s: got %q, want %q", xpath, got, want)
		}
	}
	if text := succeeds(t, "query", "in/3.xml", "//more", "--explain").stdout; !strings.Contains(text, "--ns '=urn:more'") {
		t.Errorf("the explanation names no flag:\n%s", text)
	}
}

func TestHintsKnowOfARareDocument(t *testing.T) {
	inFolder(t, "a.xml", fmt.Sprintf("<f>%s<e><rare/></e>%[1]s</f>", strings.Repeat("<e/>", 151)))
	succeeds(t, "load", "d.db", "a.xml", "--split", "/f/e")
	if got := xpathlite(t, "query", "d.db", "//rare[2]").exits(exitNo, "303 documents").hints(); got != nil {
		t.Errorf("got %q", got)
	}
}

func TestBindingHints(t *testing.T) {
	inFolder(t, "variable prefix.xml", "<a/>")
	for xpath, want := range map[string][]string{
		"//a[. = $prefix]":           {"bind the variable with --var prefix=VALUE"},
		"//variable:a":               {"bind the prefix with --ns variable=URI"},
		"matches(., concat(., '('))": nil,
	} {
		for _, flag := range []string{"--raw", "--explain"} {
			got := xpathlite(t, "query", "variable prefix.xml", xpath, flag).exits(exitError, "variable prefix.xml").hints()
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("%s %s (-want +got):\n%s", xpath, flag, diff)
			}
		}
	}
}
