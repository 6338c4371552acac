package format

// A section that is read in part has its full length in memory, but only the bytes
// that were fetched mean anything. The functions here know which bytes each reader needs.

// A Fetch makes sure of the bytes from..to-1 of a section, as far as it has them.
type Fetch func(from, to int)

// overread covers the bytes that a wide load, or one that fills the cache, takes after those that matter.
const overread = 384

// FetchBlocks fetches what ReadBlocks and its result read.
func FetchBlocks(postings []byte, firstBlock, count int, fetch Fetch) {
	if count == 0 {
		return
	}
	first := 4 + firstBlock*headSize
	last := first + (count-1)/ListBlock*headSize
	fetch(0, 4)
	fetch(first, last+headSize)
	bitsAt, width := 4+u32(postings, 0)*headSize, int(postings[last+8])
	fetch(bitsAt+u32(postings, first+4), bitsAt+u32(postings, last+4)+ListBlock*width/8+bitsPadding)
}

// FetchBucket fetches what Bucket and its result read.
func (l Lookup) FetchBucket(value []byte, fetch Fetch) {
	fetch(0, 4)
	at, entries := l.boundsAt(value), entriesAt(l.Buckets())
	fetch(at, at+8)
	fetch(entries+u32(l, at), entries+u32(l, at+4))
}

// FetchSearch fetches all of a search section but its rows.
func FetchSearch(textSections int, fetch Fetch) { fetch(0, searchHeaderSize+textSections*stripeSize) }

// FetchRow fetches a row.
func (s *Search) FetchRow(row int, fetch Fetch) {
	from := searchHeaderSize + len(s.stripes) + row*s.rowSize
	fetch(from, from+s.rowSize+searchPadding)
}

// FetchText fetches what Text.Read reads.
func FetchText(fetch Fetch) { fetch(0, textHeaderSize) }

func (t *Text) tableAt() int { return textHeaderSize + len(t.blocks) + len(t.ends) }

// FetchPositions fetches where the values of the nodes from..to-1 lie, and returns
// a text of only those nodes, which it numbers from 0. from is a multiple of BlockNodes.
func (t *Text) FetchPositions(from, to int, fetch Fetch) Text {
	first, end := from/BlockNodes*textBlockSize, (to+BlockNodes-1)/BlockNodes*textBlockSize
	fetch(textHeaderSize+first, textHeaderSize+end)
	const widest = 4 * BlockNodes // the ends of a block
	endsAt := textHeaderSize + len(t.blocks)
	fetch(endsAt+u32(t.blocks, first+12)>>2, endsAt+u32(t.blocks, end-textBlockSize+12)>>2+widest)
	part := *t
	part.blocks = t.blocks[first:end]
	return part
}

// FetchCodes fetches what it takes to decode the positions from..to-1. t is the whole section.
func (t *Text) FetchCodes(from, to int, fetch Fetch) {
	if from >= to {
		return
	}
	codesAt := t.tableAt() + len(t.Table)
	fetch(t.tableAt(), codesAt)
	fetch(codesAt+t.Offset(from), codesAt+t.Offset(to)+overread)
}
