package batch_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
)

// Values that many documents share are found by their bucket and tested once.
func TestCommonValuesInAForest(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 2))
	words := []string{"on", "kun", "7", "07", "", " ", "a value of some length"}
	word := func() string { return words[r.IntN(len(words))] }
	var documents []string
	for range 700 {
		var xml strings.Builder
		fmt.Fprintf(&xml, `<r k="%s">`, word())
		for range r.IntN(8) {
			content := []string{word(), word(), "o<i/>n", "<i>" + word() + "</i>", "on<!---->"}[r.IntN(5)]
			fmt.Fprintf(&xml, []string{`<v k="%s">%s</v>`, `<v j="%s">%s</v>%[1]s`, `<g><v k="%s">%s</v></g>`}[r.IntN(3)], word(), content)
		}
		documents = append(documents, xml.String()+"</r>")
	}
	f := newForest(t, documents)
	roots := f.AppendDocuments(nil)
	scattered := slices.DeleteFunc(slices.Clone(roots), func(index.Node) bool { return r.IntN(3) == 0 })
	for _, xpath := range []string{
		"//v[@k = 'on']", "/r/v[. = 'on']", "//v[. = 'kun'][@k != 'on']", "/r[v = 'a value of some length']/g", "/r[@k = '7']", "//v[@k = 7]",
		"/r/g/v[. > 6]", "/r[v/@j = 'kun']/v[2]", "//v[i = 'on']/@*", "/r[not(v = 'on')]", "//v[@k = 'on']/text()",
	} {
		p, err := engine.Compile(xpath)
		if err != nil {
			t.Fatal(err)
		}
		for _, contexts := range [][]index.Node{roots, roots[:200], roots[450:], scattered} {
			for _, as := range forms {
				f.agree(t, p, as, nil, contexts)
			}
		}
	}
}
