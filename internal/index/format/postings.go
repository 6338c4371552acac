package format

import "math/bits"

// The postings section has a sorted list of nodes for each path, cut into
// blocks. A block's head has its first node in full. Its bits have all its
// nodes as offsets from that one, each as wide as the last needs, so that any
// node is read in constant time.

const (
	// ListBlock is the number of nodes in a block; the last of a list may have fewer.
	ListBlock = 64

	headSize = 9 // first node, byte offset into the bits, width
	// bitsPadding lets the last offset be read with a 64-bit load.
	bitsPadding = 8
)

func appendHead(heads []byte, first, offset int, width byte) []byte {
	return append(append32(append32(heads, first), offset), width)
}

// Blocks is one list, read in place.
type Blocks struct{ heads, bits []byte }

// ReadBlocks returns the list of count nodes that starts at a block of the postings.
func ReadBlocks(postings []byte, firstBlock, count int) Blocks {
	return Blocks{
		heads: postings[4+firstBlock*headSize:][:(count+ListBlock-1)/ListBlock*headSize],
		bits:  postings[4+u32(postings, 0)*headSize:],
	}
}

// Len returns the number of blocks.
func (l *Blocks) Len() int { return len(l.heads) / headSize }

// First returns the first node of block b.
func (l *Blocks) First(b int) int { return u32(l.heads, b*headSize) }

// A Block is an unpacked head. Node i is First plus the Width bits at bit i*Width of Bits.
type Block struct {
	Bits        []byte
	First       int
	Width, Mask uint
}

// Block returns block b.
func (l *Blocks) Block(b int) Block {
	head := l.heads[b*headSize:][:headSize]
	width := uint(head[8]) & 31
	return Block{l.bits[u32(head, 4):], u32(head, 0), width, 1<<width - 1}
}

// At returns node i.
func (b *Block) At(i int) int {
	bit := uint(i) * b.Width
	return b.First + int(uint(le.Uint64(b.Bits[bit>>3:])>>(bit&7))&b.Mask)
}

// A ListWriter packs one list. The zero value is ready.
type ListWriter struct {
	pending []uint32
	heads   []byte // with offsets into this list's own bits
	bits    []byte
}

// Add appends node n, which comes after all those before.
func (w *ListWriter) Add(n int) {
	w.pending = append(w.pending, uint32(n))
	if len(w.pending) == ListBlock {
		w.flush()
	}
}

func (w *ListWriter) flush() {
	if len(w.pending) == 0 {
		return
	}
	first := w.pending[0]
	width := bits.Len32(w.pending[len(w.pending)-1] - first)
	w.heads = appendHead(w.heads, int(first), len(w.bits), byte(width))
	var buffer uint64
	filled := 0
	for _, n := range w.pending {
		buffer |= uint64(n-first) << filled
		filled += width
		if filled >= 32 {
			w.bits = le.AppendUint32(w.bits, uint32(buffer))
			buffer >>= 32
			filled -= 32
		}
	}
	for ; filled > 0; filled -= 8 {
		w.bits = append(w.bits, byte(buffer))
		buffer >>= 8
	}
	w.pending = w.pending[:0]
}

// WritePostings returns the postings section with the lists in the given order,
// and the first block of each list.
func WritePostings(lists []ListWriter, order []int) (postings []byte, firstBlocks []int) {
	headsSize, bitsSize := 0, 0
	for i := range lists {
		lists[i].flush()
		headsSize += len(lists[i].heads)
		bitsSize += len(lists[i].bits)
	}
	postings = make([]byte, 4+headsSize+bitsSize+bitsPadding)
	le.PutUint32(postings, uint32(headsSize/headSize))
	heads, packed := postings[4:4], postings[4+headsSize:4+headsSize]
	firstBlocks = make([]int, len(lists))
	for _, i := range order {
		firstBlocks[i] = len(heads) / headSize
		for head := lists[i].heads; len(head) > 0; head = head[headSize:] {
			heads = appendHead(heads, u32(head, 0), len(packed)+u32(head, 4), head[8])
		}
		packed = append(packed, lists[i].bits...)
	}
	return postings, firstBlocks
}
