package batch_test

import (
	"math/rand/v2"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
)

func TestAForestWithTheSubstringIndexAnswersAsItsDocuments(t *testing.T) {
	r := rand.New(rand.NewPCG(14, 4))
	var documents []string
	for i := range 150 {
		documents = append(documents, indextest.Prose(r, []int{300, 2000, 60_000}[min(i%50, 1)+i/149], 200))
	}
	f := newForest(t, documents)
	f.Doc = indextest.WithSearch(t, f.Doc)
	var roots []index.Node
	for i := range documents {
		root, _ := f.DocumentAt(i)
		roots = append(roots, index.NodeAt(root))
	}
	for _, xpath := range []string{"/r[contains(., $s)]", "//text()[contains(., $s)]", "//*[contains(text(), $s)]", "self::node()[contains(., $s)]", "//a[contains(., $s)]/@k"} {
		p, err := engine.Compile(xpath)
		if err != nil {
			t.Fatal(err)
		}
		for i := range 12 {
			from := f.apart[[]int{r.IntN(len(documents)), len(documents) - 1}[i%2]]
			b, err := bindings.New(map[string]any{"s": indextest.Cut(r, enginetest.Text(t, from, "string(/)"))}, nil)
			if err != nil {
				t.Fatal(err)
			}
			f.agree(t, p, engine.AsNodes, b, roots)
			f.agree(t, p, engine.AsBoolean, b, roots[100:])
		}
	}
}
