package astaeval_test

import (
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// searchable is newSubject with the substring index.
func searchable(t testing.TB, plain *reference.Doc) subject {
	t.Helper()
	blob, err := xmlindex.Build(strings.NewReader(plain.XML()), xmlindex.WithSearch())
	if err != nil {
		t.Fatal(err)
	}
	doc, err := xmlindex.Open(blob)
	if err != nil {
		t.Fatal(err)
	}
	return subject{plain, doc}
}

// In these, NEEDLE is cut from a value of the nodes that the key selects.
var searches = map[string][]string{
	"/r/*": {
		"//*[contains(., 'NEEDLE')]", "//a[contains(., 'NEEDLE')]", "/r[contains(., 'NEEDLE')]", "/self::node()[contains(., 'NEEDLE')]",
		"//node()[contains(., 'NEEDLE')]/..", "//*[contains(b, 'NEEDLE')]", "//*[contains(.//c, 'NEEDLE')]", "//*[contains(*/a, 'NEEDLE')]",
		"//*[contains(descendant-or-self::b, 'NEEDLE')]", "//*[contains(self::a, 'NEEDLE')]", "//*[contains(*[2], 'NEEDLE')]", "//*[contains(node(), 'NEEDLE')]",
		"//b[not(contains(., 'NEEDLE'))]", "//a[contains(., 'NEEDLE') or contains(@k, 'abcd')]", "//a[@k][contains(., 'NEEDLE')][1]",
		"//*[contains(normalize-space(), normalize-space('NEEDLE'))]", "//*[contains(concat(' ', normalize-space(), ' '), 'NEEDLE')]",
		"//*[contains(lower-case(.), lower-case('NEEDLE'))]", "//*[matches(., 'PATTERN.?')]", "//a[matches(., 'PATTERN', 'i')]",
		"//*[contains(translate(., 'ABCDE-', 'abcde_'), translate('NEEDLE', 'ABCDE-', 'abcde_'))]",
		"//*[contains(translate(., 'abé', 'baa'), translate('NEEDLE', 'abé', 'baa'))]",
		"/r/*[position() mod 3 = 0]//*[contains(., 'NEEDLE')]", "//e/following-sibling::*[contains(., 'NEEDLE')]", "//c/ancestor::*[contains(., 'NEEDLE')]",
	},
	"//text()": {
		"//text()[contains(., 'NEEDLE')]", "//*[contains(text(), 'NEEDLE')]", "//*[text()[contains(., 'NEEDLE')]]", "//a[.//text()[contains(., 'NEEDLE')]]",
		"//text()[starts-with(., 'START')]", "//*[starts-with(., 'START')]", "//node()[ends-with(., 'END')]", "(//text()[contains(., 'NEEDLE')])[1]",
		"//*[normalize-space(text()) = normalize-space('WHOLE')]", "//*[following-sibling::text()[contains(., 'NEEDLE')]]",
	},
	"//@k": {"//@*[contains(., 'NEEDLE')]", "//*[contains(@k, 'NEEDLE')]", "//*[starts-with(*/@k, 'START')]", "//*[@*[ends-with(., 'END')]]"},
	"//comment() | //processing-instruction()": {"//node()[contains(., 'NEEDLE')]", "//*[contains(comment(), 'NEEDLE')]"},
}

func TestSubstringIndexAgreesWithTheReference(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(14, 3))
	strategies := slices.DeleteFunc(slices.Clone(settings[:len(technique.Strategies)]), func(s setting) bool {
		return !slices.Contains([]string{"auto", "hybrid", "summary"}, s.Strategy.Name)
	})
	tried, used := 0, 0
	prose := indextest.Prose(r, 150_000, 100)
	for _, xml := range []string{prose, withoutSummary(prose[len("<r>") : len(prose)-len("</r>")]), indextest.Prose(r, 200_000, 20_000)} {
		s := searchable(t, parsed(t, xml).plain)
		for _, source := range slices.Sorted(maps.Keys(searches)) {
			nodes, err := compile(t, source, astaeval.Auto).Select(t.Context(), s.doc)
			if err != nil {
				t.Fatal(err)
			}
			for _, template := range slices.Repeat(searches[source], 2) {
				var value []rune
				for len(value) < 6 {
					text, err := s.doc.Value(nodes[r.IntN(len(nodes))])
					if err != nil {
						t.Fatal(err)
					}
					value = []rune(text)
				}
				needle := indextest.Cut(r, string(value))
				tr := newTrial(t, strings.NewReplacer("NEEDLE", needle, "PATTERN", regexp.QuoteMeta(needle), "WHOLE", string(value),
					"START", string(value[:6]), "END", string(value[len(value)-6:])).Replace(template), strategies)
				if !tr.check(t, s, xmlindex.Root, nil) {
					continue
				}
				tried++
				if techniques, _ := tr.queries[0].Techniques(t.Context(), s.doc); techniques&technique.SubstringIndex != 0 {
					used++
				}
			}
		}
	}
	if tried < 200 || used < tried/3 {
		t.Errorf("%d queries were compared, and %d used the index", tried, used)
	}
}
