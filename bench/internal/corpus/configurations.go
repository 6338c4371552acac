package corpus

import (
	"io"
	"strings"
)

// HybridQuery is the query of the paper's experiment on hybrid runs.
const HybridQuery = "//listitem//keyword//emph"

// A Configuration is one of the four documents of that experiment, as figure
// "Selected and visited nodes for the hybrid and top-down evaluation procedures" of
// Maneth and Nguyen describes it. The query selects every emph.
type Configuration struct {
	Name string
	// Listitems, Keywords and Emphs count the elements of the document.
	Listitems, Keywords, Emphs int
	// KeywordsInside of the keywords lie below listitems, and are spread over Holders of them.
	KeywordsInside, Holders int
	// Bearers of those keywords have all the emphs.
	Bearers int
	// PaperHybrid and PaperTopDown are the nodes that the paper's two runs visited.
	PaperHybrid, PaperTopDown int
}

// Configurations are A to D.
var Configurations = []Configuration{
	{Name: "A", Listitems: 75021, Keywords: 3, Emphs: 4, KeywordsInside: 3, Holders: 3, Bearers: 3, PaperHybrid: 9, PaperTopDown: 70028},
	{Name: "B", Listitems: 75021, Keywords: 60234, Emphs: 4, KeywordsInside: 60234, Holders: 60234, Bearers: 4, PaperHybrid: 11, PaperTopDown: 134247},
	{Name: "C", Listitems: 9083, Keywords: 40493, Emphs: 65831, KeywordsInside: 1, Holders: 1, Bearers: 1, PaperHybrid: 74302, PaperTopDown: 74302},
	{Name: "D", Listitems: 20304, Keywords: 10209, Emphs: 15074, KeywordsInside: 10209, Holders: 1, Bearers: 1, PaperHybrid: 33041, PaperTopDown: 35045},
}

// share spreads total things over holders of n places, evenly and away from
// the ends, and returns how many fall on place i.
func share(i, n, holders, total int) int {
	holder := (i*holders + n/2) / n
	if ((i+1)*holders+n/2)/n == holder {
		return 0
	}
	return (holder+1)*total/holders - holder*total/holders
}

// Write writes the document: auction items, each with a list and a mail.
func (c Configuration) Write(out io.Writer) error {
	const listLength = 3
	w := newWriter(out, 1)
	keyword := func(emphs int) {
		w.put("<keyword>", w.word(), " ")
		for range emphs {
			w.put("<emph>", w.word(), "</emph> ")
		}
		w.put("</keyword> ")
	}

	w.put("<site><regions><europe>\n")
	items, inside := (c.Listitems+listLength-1)/listLength, 0
	for item := range items {
		w.open("item", "id", id("item", item))
		w.leaf("name", w.word())
		w.put("<description><parlist>\n")
		for i := item * listLength; i < min((item+1)*listLength, c.Listitems); i++ {
			w.put("<listitem><text>")
			w.words(3)
			for range share(i, c.Listitems, c.Holders, c.KeywordsInside) {
				keyword(share(inside, c.KeywordsInside, c.Bearers, c.Emphs))
				inside++
			}
			w.put("</text></listitem>\n")
		}
		w.put("</parlist></description>\n<mailbox><mail><text>")
		w.words(3)
		for range share(item, items, items, c.Keywords-c.KeywordsInside) {
			keyword(0)
		}
		w.put("</text></mail></mailbox>\n")
		w.close("item")
	}
	w.put("</europe></regions></site>\n")
	return w.finish()
}

// Haystack writes a million a elements, in chains that nest depth deep, and a b at
// the bottom of three of the chains. depth must divide a million.
func Haystack(out io.Writer, depth int) error {
	w := newWriter(out, 1)
	down, up := strings.Repeat("<a>", depth), strings.Repeat("</a>", depth)
	chains := 1_000_000 / depth
	w.put("<r>")
	for i := range chains {
		w.put(down, strings.Repeat("<b/>", share(i, chains, 3, 3)), up)
	}
	w.put("</r>")
	return w.finish()
}
