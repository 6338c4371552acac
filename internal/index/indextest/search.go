package indextest

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// WithSearch returns an index or a forest with the substring index, opened in memory.
func WithSearch(t testing.TB, d *index.Doc) *index.Doc {
	t.Helper()
	with := new(index.Doc)
	if err := with.ResetSegment(build.AddSearch(t.Context(), d, format.MaxSize)); err != nil || !with.HasSearch() {
		t.Fatalf("no substring index was added: %v", err)
	}
	return with
}

var scripts = [][]rune{
	[]rune("abcdefghiklmnoprstuABCDEKS-_"), []rune("aeéèİſKxyz01"), []rune("абвгдежзик"), []rune("水火山川日本語のはをにカナ、𠮟𠀀😀a"), []rune("กขคงจฉ"),
}

// Prose returns a document of about size bytes, with random words in several scripts.
// They run across text nodes and past other values. No value has over longest characters.
func Prose(r *rand.Rand, size, longest int) string {
	var b strings.Builder
	words := func() {
		script, spaces := scripts[r.IntN(len(scripts))*r.IntN(2)], []int{6, 12, 1000}[r.IntN(3)]
		for range 1 + r.IntN([]int{2, 10, 40, longest}[r.IntN(4)]) {
			switch c := script[r.IntN(len(script))]; {
			case r.IntN(spaces) == 0:
				b.WriteString([]string{" ", " ", "\n  "}[r.IntN(3)])
			case c == '-': // two would end a comment
				b.WriteString("-a")
			default:
				b.WriteRune(c)
			}
		}
	}
	around := func(before, after string) {
		b.WriteString(before)
		words()
		b.WriteString(after)
	}
	b.WriteString("<r>")
	for open := []string{}; b.Len() < size || len(open) > 0; {
		name := string("abc"[r.IntN(3)])
		switch choice := r.IntN(16); {
		case len(open) > 0 && (choice < 5 || len(open) > 4 || b.Len() >= size):
			b.WriteString("</" + open[len(open)-1] + ">")
			open = open[:len(open)-1]
		case choice < 7:
			b.WriteString("<" + name + ">")
			open = append(open, name)
		case choice < 9:
			around("<"+name+" k='", "'>")
			open = append(open, name)
		case choice == 9:
			around("<!--", "-->")
		case choice == 10:
			around("<?p x", "?>")
		case choice == 11:
			b.WriteString("<e/> <e/>")
		default:
			words()
		}
	}
	return b.String() + "</r>"
}

// Cut returns some whole characters from a random place in text.
func Cut(r *rand.Rand, text string) string {
	from := r.IntN(len(text) + 1)
	return strings.ToValidUTF8(text[from:min(len(text), from+1+r.IntN([]int{8, 16, 120}[r.IntN(3)]))], "")
}
