package symtab

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/cockroachdb/errors"
)

const (
	// batchSize is how much text is parsed at a time. With its tokens it stays in
	// the second-level cache.
	batchSize = 32 << 10

	// maxPiece is the length at which a value is cut, so that a long one fills all
	// the lanes of the parser. A cut costs about one code in a thousand.
	maxPiece = 2 << 10

	// fullTableShare lets a full table, which halves the work of decoding, add at
	// most 2% to the output.
	fullTableShare = 50

	// maxKeptCodes is the largest output buffer kept for the next call: enough for
	// 4 MB of text that does not compress.
	maxKeptCodes = 8 << 20
)

// A Compressor trains tables and encodes text. The zero value is ready to use.
// It keeps its working memory between calls and is not safe for concurrent use.
type Compressor struct {
	trainer
	table, codes []byte
	pending      []token // parsed and not yet packed
	pieceEnds    []uint32
}

// Compress trains a table on a sample of the values and encodes each of them
// alone. Value i is text[ends[i-1]:ends[i]], the first starts at 0, and any may
// be empty. Compress rewrites ends to count codes instead of bytes. It panics if
// a value contains NUL.
//
// The results are valid until the next call. They depend only on the values,
// and equal values of one call get equal codes.
func (c *Compressor) Compress(text []byte, ends []uint32) (table, codes []byte) {
	size := 0
	if len(ends) > 0 {
		size = int(ends[len(ends)-1])
	}
	text = text[:size]
	if i := bytes.IndexByte(text, 0); i >= 0 {
		panic(errors.AssertionFailedf("symtab: NUL at byte %d of the text", i))
	}
	c.train(text, ends)

	codes = c.encode(slices.Grow(c.codes[:0], size/2), text, ends)
	if cap(codes) <= maxKeptCodes {
		c.codes = codes
	}
	c.table = c.matcher.appendTable(c.table[:0], len(codes)/fullTableShare)
	return c.table, codes
}

// appendTable appends the table in its full form if that takes at most spare
// bytes more than the short form.
func (m *matcher) appendTable(table []byte, spare int) []byte {
	entries, unused := m.symbols[numLiterals:m.size], 0
	if fullTableSize-len(entries)*symbolSize <= spare {
		entries, unused = m.symbols[:m.size], numCodes-m.size
	}
	for _, entry := range entries {
		table = binary.LittleEndian.AppendUint64(table, entry)
	}
	return append(table, make([]byte, unused*symbolSize)...)
}

// encode appends the code stream of the values to codes and rewrites ends.
func (c *Compressor) encode(codes, text []byte, ends []uint32) []byte {
	c.pending = c.pending[:0]
	packed := 0
	for pos, next := 0, 0; next < len(ends); {
		// Gather a batch. Until it is parsed, ends holds each value's last piece.
		batch, first := c.pieces[:0], next
		pieces := 0
		for ; next < len(ends) && len(batch) < batchSize; pieces++ {
			stop := pos + min(int(ends[next])-pos, maxPiece)
			batch = appendPiece(batch, text, pos, stop)
			if pos = stop; pos == int(ends[next]) {
				ends[next] = uint32(pieces)
				next++
			}
		}
		c.pieces = batch
		c.tokens = c.matcher.parse(c.tokens, batch)
		c.pieceEnds = resize(c.pieceEnds, pieces)
		c.pending = dropSeparators(c.pending, c.tokens, c.pieceEnds)
		for i := first; i < next; i++ {
			ends[i] = uint32(packed) + c.pieceEnds[ends[i]]
		}

		even := len(c.pending) &^ 1
		codes = pack(codes, c.pending[:even])
		c.pending = append(c.pending[:0], c.pending[even:]...)
		packed += even
	}
	return append(pack(codes, c.pending), make([]byte, padding)...)
}

// appendPiece appends text[from:to] and a NUL. Most values are tiny, and copying
// a fixed size spares them a call and a mispredicted branch on their length.
func appendPiece(dst, text []byte, from, to int) []byte {
	const fixed = 16
	n := len(dst)
	if to-from >= fixed || len(text)-from < fixed || cap(dst)-n < fixed {
		return append(append(dst, text[from:to]...), 0)
	}
	piece := [fixed]byte(text[from:])
	*(*[fixed]byte)(dst[n : n+fixed]) = piece
	return append(dst[:n+to-from], 0)
}

// dropSeparators appends the other tokens to dst, and stores in pieceEnds the
// length of dst at each separator.
func dropSeparators(dst, tokens []token, pieceEnds []uint32) []token {
	n, piece := len(dst), 0
	dst = slices.Grow(dst, len(tokens))[:n+len(tokens)]
	for _, t := range tokens {
		dst[n], pieceEnds[piece] = t, uint32(n)
		n += oneIf(t != separator)
		piece += oneIf(t == separator)
	}
	return dst[:n]
}

// pack appends the codes of tokens to a stream that holds an even number of codes.
func pack(codes []byte, tokens []token) []byte {
	codes = slices.Grow(codes, codeOffset(len(tokens))+2)
	for ; len(tokens) >= 2; tokens = tokens[2:] {
		pair := tokens[0].code() | tokens[1].code()<<codeBits
		codes = append(codes, byte(pair), byte(pair>>8), byte(pair>>16))
	}
	if len(tokens) == 1 {
		codes = binary.LittleEndian.AppendUint16(codes, uint16(tokens[0].code()))
	}
	return codes
}

// oneIf compiles without a branch. It serves loops whose conditions depend on
// the text and would often be mispredicted.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// resize returns a slice of n arbitrary elements, in the memory of s if they fit.
func resize[T any](s []T, n int) []T {
	return slices.Grow(s[:0], n)[:n]
}
