// Package corpus has the documents and the queries of the benchmark. Every
// generator is seeded: the same arguments give the same bytes.
package corpus

import (
	"bufio"
	"io"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/cockroachdb/errors"
)

const (
	// vocabularySize is about that of a large body of English prose.
	vocabularySize = 16_000
	// drawSlots is the size of the table from which words are drawn. A word
	// has slots in proportion to its frequency.
	drawSlots = 1 << 16
)

// A writer writes XML with an element a line, and makes up its text.
// The first error of the output shows in finish.
type writer struct {
	*bufio.Writer
	*rand.Rand
	draw []string
}

func newWriter(out io.Writer, seed uint64) *writer {
	w := &writer{Writer: bufio.NewWriterSize(out, 1<<20), Rand: rand.New(rand.NewPCG(seed, 0))}
	onsets := strings.Fields("b br c ch d dr f fl g gr h j k l m n p pl qu r s sh st t th tr v w")
	vowels := strings.Fields("a a e e e i i o o u ai ea ou")
	codas := []string{"", "", "", "", "", "n", "r", "s", "l", "t", "nd", "ng", "ck", "m"}
	vocabulary := make([]string, vocabularySize)
	for i := range vocabulary {
		for range 1 + w.IntN(2) + w.IntN(2)*w.IntN(2) {
			vocabulary[i] += w.pick(onsets...) + w.pick(vowels...) + w.pick(codas...)
		}
	}
	// Queries search for this word.
	vocabulary[100] = "copper"
	w.draw = make([]string, drawSlots)
	for i := range w.draw {
		w.draw[i] = vocabulary[int(math.Pow(float64(i)/drawSlots, 2)*vocabularySize)]
	}
	return w
}

func (w *writer) finish() error { return errors.Wrap(w.Flush(), "writing a generated document") }

func (w *writer) put(parts ...string) {
	for _, part := range parts {
		_, _ = w.WriteString(part)
	}
}

// tag writes a start tag up to its closing bracket. Attributes are names and values in turn.
func (w *writer) tag(name string, attributes []string) {
	w.put("<", name)
	for i := 0; i < len(attributes); i += 2 {
		w.put(" ", attributes[i], `="`, attributes[i+1], `"`)
	}
}

func (w *writer) open(name string, attributes ...string) {
	w.tag(name, attributes)
	w.put(">\n")
}

func (w *writer) empty(name string, attributes ...string) {
	w.tag(name, attributes)
	w.put("/>\n")
}

func (w *writer) close(name string) { w.put("</", name, ">\n") }

func (w *writer) leaf(name string, text ...string) {
	w.put("<", name, ">")
	w.put(text...)
	w.close(name)
}

func (w *writer) chance(p float64) bool { return w.Float64() < p }

// some returns a geometrically distributed count with the given mean.
func (w *writer) some(mean float64) int { return int(w.ExpFloat64() / math.Log1p(1/mean)) }

func (w *writer) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w *writer) word() string { return w.draw[w.IntN(drawSlots)] }

func (w *writer) properName() string {
	word := w.word()
	return strings.ToUpper(word[:1]) + word[1:]
}

func (w *writer) words(n int) {
	for range n {
		w.put(w.word(), " ")
	}
}
