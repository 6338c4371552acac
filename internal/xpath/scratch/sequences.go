package scratch

import "github.com/xpathlite/xpathlite/internal/xpath/sequence"

// Sequence returns an empty one. No Keep method keeps it, or its text.
func (a *Arena) Sequence() *sequence.Sequence {
	if a.top.sequences == len(a.sequences) {
		a.sequences = append(a.sequences, new(sequence.Sequence))
	}
	s := a.sequences[a.top.sequences]
	a.top.sequences++
	s.Reset()
	return s
}

// SequenceBytes returns the size of the sequences that are in use. It first lets
// go of the memory of most others, so that this is about all that they take.
func (a *Arena) SequenceBytes() (size int) {
	a.dropIdleSequences()
	for _, s := range a.sequences[:a.top.sequences] {
		size += sequence.ItemSize*len(s.Items) + len(s.Text)
	}
	return size
}

func (a *Arena) dropIdleSequences() {
	kept := keptBytes
	for _, s := range a.sequences[a.top.sequences:] {
		if s.Capacity() > kept {
			*s = sequence.Sequence{}
		}
		kept -= s.Capacity()
	}
}

// TextBesideLongest is SequenceBytes for the buffers of text, of which it leaves out the longest.
func (a *Arena) TextBesideLongest() (size int) {
	kept := keptBytes
	for _, idle := range a.text.between(a.top.buffers, a.text.peak) {
		if cap(*idle) > kept {
			*idle = nil
		}
		kept -= cap(*idle)
	}
	longest := 0
	for _, text := range a.text.between(0, a.top.buffers) {
		size, longest = size+len(*text), max(longest, len(*text))
	}
	return size - longest
}
