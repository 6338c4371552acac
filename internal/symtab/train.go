package symtab

// This file trains a table. Each round parses a fresh sample with the table so
// far, and builds the next table from the symbols that were used most and the
// concatenations of the most frequent neighbours. The cost is linear in the size
// of the samples, which is bounded, and all arithmetic is in integers.
//
// FSST ranks a candidate by the bytes that it covers. With thousands of symbols
// it is better to rank by the codes that it saves, which is about one a use,
// whatever its length.

import "slices"

const (
	// stretchSize is the length of each stretch of text in a sample: short enough
	// for a sample to visit many places, long enough that few symbols are cut.
	stretchSize = 256

	// breakEven is the number of uses at which a symbol, saving a 12-bit code each
	// time, has paid for its 64 bits.
	breakEven = 6

	// The gain for each use in the sample. A pair counts for less, because pairs
	// overlap and only some of them can be matched.
	symbolWeight = 4
	pairWeight   = 3
)

// A round samples one part in share of the text, up to limit bytes.
type round struct{ share, limit int }

// rounds grow, since the first find only short and frequent symbols. Together
// they read an eighth of a 4 MB text; four times as much gains about 2%.
var rounds = []round{
	{16, 8 << 10}, {8, 16 << 10}, {8, 32 << 10}, {4, 64 << 10}, {4, 96 << 10}, {2, 128 << 10}, {1, 192 << 10},
}

// A candidate is a proposed symbol, made of three 12-bit fields. Two are the
// codes whose texts it joins; the second is 0 for a symbol already in the table.
// The third is its rank, with 0 the best.
type candidate uint64

// The positions of a candidate's fields.
const (
	secondField = iota * codeBits
	firstField
	rankField
)

func (c candidate) field(position uint) int { return int(c >> (position & 63) & codeMask) }

// ranked returns c with the rank for a gain. The few gains too large for the
// field share the best rank.
func (c candidate) ranked(gain int) candidate {
	return c | candidate(codeMask-min(gain, codeMask))<<rankField
}

// trainer builds a matcher, and owns the memory for doing so.
type trainer struct {
	matcher                   *matcher
	pieces                    []byte // the input of matcher.parse
	tokens                    []token
	candidates, pairs, sorted []candidate
}

// train leaves a table for the values in t.matcher.
func (t *trainer) train(text []byte, ends []uint32) {
	if t.matcher == nil {
		t.matcher = new(matcher)
	}
	t.matcher.reset()
	if len(text) == 0 {
		return
	}
	for i, r := range rounds {
		sampled := t.sample(text, ends, min(len(text)/r.share, r.limit), i)
		t.tokens = t.matcher.parse(t.tokens, t.pieces)
		// The uses in the sample that suggest breakEven uses in the text.
		least := (breakEven*sampled-1)/len(text) + 1
		t.candidates = t.candidates[:0]
		t.proposeSymbols(least)
		t.proposePairs(max(least, 2))
		t.choose()
	}
}

// sample fills t.pieces with about size bytes of the values and returns how
// many. It divides the text evenly and takes a stretch from each part, at an
// offset that varies so as not to fall in step with records of a fixed size.
func (t *trainer) sample(text []byte, ends []uint32, size, seed int) (sampled int) {
	pieces := t.pieces[:0]
	parts := uint64(size/stretchSize + 1)
	for part := range parts {
		from := int(uint64(len(text)) * part / parts)
		to := int(uint64(len(text)) * (part + 1) / parts)
		if free := to - from - stretchSize; free > 0 {
			from += int((uint64(seed)<<16 + part) * hashFactor >> 32 % uint64(free))
			to = from + stretchSize
		}
		sampled += to - from
		value, _ := slices.BinarySearch(ends, uint32(from))
		for ; from < to; value++ {
			if end := min(int(ends[value]), to); end > from {
				pieces = appendPiece(pieces, text, from, end)
				from = end
			}
		}
	}
	t.pieces = pieces
	return sampled
}

// proposeSymbols proposes the symbols that occur least times or more in t.tokens.
func (t *trainer) proposeSymbols(least int) {
	var uses [numCodes]int32
	for _, tok := range t.tokens {
		uses[tok.code()]++
	}
	for code := numLiterals; code < t.matcher.size; code++ {
		if n := int(uses[code]); n >= least {
			t.candidates = append(t.candidates, candidate(code<<firstField).ranked(n*symbolWeight))
		}
	}
}

// proposePairs proposes the neighbours that occur least times or more in
// t.tokens and fit in a symbol. It counts them by sorting.
func (t *trainer) proposePairs(least int) {
	pairs, n := resize(t.pairs, len(t.tokens)), 0
	first := separator
	for _, second := range t.tokens {
		pairs[n] = candidate(first.code()<<firstField | second.code()<<secondField)
		n += oneIf(first != separator) & oneIf(second != separator) & oneIf(first.len()+second.len() <= symbolSize)
		first = second
	}
	t.sorted = sortByField(t.sorted, pairs[:n], secondField)
	pairs = sortByField(pairs, t.sorted, firstField)
	t.pairs = pairs

	for i := 0; i+least <= len(pairs); i++ {
		if pair := pairs[i]; pairs[i+least-1] == pair {
			uses := least
			for i+uses < len(pairs) && pairs[i+uses] == pair {
				uses++
			}
			t.candidates = append(t.candidates, pair.ranked(uses*pairWeight))
			i += uses - 1
		}
	}
}

// choose replaces the table with the best candidates.
func (t *trainer) choose() {
	t.sorted = sortByField(t.sorted, t.candidates, rankField)
	old := t.matcher.symbols
	t.matcher.reset()
	for _, c := range t.sorted {
		if t.matcher.size == numCodes {
			break
		}
		first, second := old[c.field(firstField)], old[c.field(secondField)]
		t.matcher.add(first | second<<(8*symbolLen(first)))
	}
}

// sortByField returns src in stable order of one field, in the memory of dst.
func sortByField(dst, src []candidate, position uint) []candidate {
	var next [numCodes]uint32
	for _, c := range src {
		next[c.field(position)]++
	}
	var total uint32
	for i := range next {
		next[i], total = total, total+next[i]
	}
	dst = resize(dst, len(src))
	for _, c := range src {
		slot := &next[c.field(position)]
		dst[*slot] = c
		*slot++
	}
	return dst
}
