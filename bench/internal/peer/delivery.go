package peer

import (
	"encoding/binary"
	"hash"
	"hash/fnv"
	"math"
)

// A Request is the values to take from a document, as a table.
type Request struct {
	// Rows selects a node for each row, in document order. If it is empty, the root is the one row.
	Rows string
	// Text and Number are queries at that node, for a column each. Either may be empty.
	Text, Number string
}

// A Delivery describes the values that an engine gave for a request.
type Delivery struct {
	Rows, TextBytes int
	// Sum is that of the numbers, in order and without NaN.
	Sum float64
	// Digest covers every value and their order. It is 0 in a run that is timed.
	Digest uint64
}

// A Tally makes the Delivery of values that reach Go, as pugixml.cpp does in C++.
type Tally struct {
	Delivery
	hash hash.Hash64
}

// NewTally starts a tally, with a digest or without.
func NewTally(digest bool) Tally {
	if !digest {
		return Tally{}
	}
	h := fnv.New64a()
	return Tally{Delivery{Digest: h.Sum64()}, h}
}

// Text adds a text.
func (t *Tally) Text(text []byte) {
	t.TextBytes += len(text)
	if t.hash != nil {
		t.digest(text)
	}
}

// Number adds a number.
func (t *Tally) Number(x float64) {
	if math.IsNaN(x) {
		return
	}
	t.Sum += x
	if t.hash != nil {
		t.digest(binary.NativeEndian.AppendUint64(nil, math.Float64bits(x)))
	}
}

// digest ends each value with NUL, which XML cannot contain.
func (t *Tally) digest(value []byte) {
	t.hash.Write(value)
	t.hash.Write([]byte{0})
	t.Digest = t.hash.Sum64()
}
