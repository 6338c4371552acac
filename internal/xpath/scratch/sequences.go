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
