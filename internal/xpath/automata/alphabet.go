package automata

import (
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
)

// maxLetters lets a set of letters be one machine word.
const maxLetters = 64

// An alphabet numbers the classes of labels that a deterministic automaton has
// met. Which combinations of its tests a label can pass depends on namespace
// bindings, so they are not known beforehand; a document that brings a new one
// has the automaton made again. Letter 0 is the class that passes no test.
type alphabet struct {
	binding
	overBudget bool
	letters    []stateSet
	letterBit  []uint64         // by label: one bit, for its letter
	passing    []index.LabelSet // by letter
}

// prepare readies an automaton for the current document, and calls determinise
// if that brings new letters. It reports false, now and from then on, if the
// letters or determinise go over their budget.
func (al *alphabet) prepare(a *ASTA, env *Env, determinise func() bool) bool {
	if al.epoch != env.Epoch && !al.overBudget {
		grown, fits := al.rebind(a, env)
		al.overBudget = !fits || grown && !determinise()
	}
	return !al.overBudget
}

// rebind maps the current document's labels to letters. It reports whether
// there are new letters, and whether there is room for them all.
func (al *alphabet) rebind(a *ASTA, env *Env) (grown, fits bool) {
	d := env.Doc
	al.bind(a, env, nil)
	known := len(al.letters)
	if known == 0 {
		al.letters = []stateSet{0}
	}
	al.letterBit = slices.Grow(al.letterBit[:0], d.Labels())[:d.Labels()]
	for l := range al.letterBit {
		al.letterBit[l] = 1
	}
	al.passing = append(al.passing[:0], make([]index.LabelSet, len(al.letters))...)
	for _, l := range al.matched {
		letter := slices.Index(al.letters, stateSet(al.classes[l]))
		if letter < 0 {
			letter = len(al.letters)
			if letter == maxLetters {
				return true, false
			}
			al.letters, al.passing = append(al.letters, stateSet(al.classes[l])), append(al.passing, index.LabelSet{})
		}
		al.letterBit[l] = 1 << letter
		d.Include(&al.passing[letter], l)
	}
	al.epoch = env.Epoch
	return len(al.letters) > known, true
}

func (al *alphabet) letter(l index.Label) int { return bits.TrailingZeros64(al.letterBit[l]) }

// labels sets s to the labels of some letters.
func (al *alphabet) labels(d *index.Doc, s *index.LabelSet, letters uint64) {
	if others := &al.passing[0]; letters&1 == 1 && others.Count() == 0 { // this takes a look at every label
		for l, bit := range al.letterBit {
			if bit == 1 {
				d.Include(others, index.Label(l))
			}
		}
	}
	*s = index.LabelSet{Classes: al.letterBit, Mask: letters}
	for ; letters != 0; letters &= letters - 1 {
		s.Merge(&al.passing[bits.TrailingZeros64(letters)])
	}
}
