package reference

// What random documents and random queries have in common. The pools are small
// so that a query often finds what it looks for.

import (
	"math/rand/v2"
	"strconv"
)

// Variables holds the variables that random queries use.
var Variables = map[string]any{
	"word": "gold", "digits": "2", "key": "k1", "blank": "", "long": longText,
	"one": 1.0, "two": 2.0, "half": 2.5,
	"yes": true, "no": false,
	"none":  nil,
	"words": []any{"gold", "2", "iron", "gold"}, "numbers": []any{2.0, 1.0, 10.0}, "mixed": []any{"1", 2.0, true},
}

// Namespaces holds the prefixes that random queries use. A random document may
// bind them otherwise.
var Namespaces = map[string]string{"p": firstURI, "q": secondURI, "r": firstURI}

const (
	firstURI  = "urn:one"
	secondURI = "urn:two"

	// longText is over 64 bytes, too long to be treated as a short value.
	longText = "the old miner found gold in the river and iron in the hills, but never any silver"

	// rareNames is more than one-byte labels can tell apart.
	rareNames = 320
)

// A value that is listed more than once is picked more often.
var (
	elementNames = []string{"a", "a", "a", "b", "b", "b", "c", "c", "d"}
	targets      = []string{"a", "pi"}
	keys         = []string{"k1", "k1", "k2", "k3", "k4", "1", "2", "gold"}
	languages    = []string{"en", "en", "en-US", "EN", "de", ""}
	commonValues = []string{"1", "1", "2", "2", "3", "10", "gold", "gold", "gold", "iron"}
	oddValues    = []string{
		"0", "-1", "2.5", "2.0", " 2 ", "02", "1e1", "NaN",
		"old", "Gold", "golden", "gold iron", " iron\n\tgold ", "k1 k2", "a", "true",
		"é", "Straße", "金😀", "<&>\"\r", longText, longText + "!",
	}
)

type dice struct{ *rand.Rand }

func (d dice) percent(n int) bool { return d.IntN(100) < n }

func (d dice) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

// choose calls one of the functions.
func (d dice) choose(choices ...func() string) string { return choices[d.IntN(len(choices))]() }

func (d dice) value() string {
	if d.percent(70) {
		return d.pick(commonValues...)
	}
	return d.pick(oddValues...)
}

func rareName(i int) string { return "n" + strconv.Itoa(i%rareNames) }
