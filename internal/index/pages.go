package index

import (
	"io"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// A pagedSection is a section of a stored index that is read a few pages at a time.
// It has its full length from the start, so that readers work on it as on any other,
// once they have fetched what they will look at. A page is verified before it is
// copied in, and never changes afterwards.
//
// Asking for pages takes time, which a process that goes on querying should not
// spend for ever. So once the asking has cost a fair share of what reading all
// the section would, the rest is read, and nobody asks again.
type pagedSection struct {
	stored *Stored
	entry  int
	sums   format.Pages
	shift  int // from a byte to its page

	data    []byte
	present []atomic.Uint64 // a bit for each page
	filling sync.Mutex      // never held while reading from a source
	credit  atomic.Int64

	windows []atomic.Pointer[segment] // of a text section
}

// The unit of credit is one request for pages that are there.
const (
	creditPerPage   = 16
	readCost        = 128
	pagesPerRequest = 8 // that are found to be there in the time of one more
	// minPages is the size below which a section is read whole at once.
	minPages = 2 * readCost / creditPerPage
)

// A Chain is a source that reaches a byte only by passing those before it, as
// SQLite does in a blob. It remembers the way only for a while, such as a statement.
type Chain interface {
	// Distance returns how many bytes it would now have to pass to reach an offset.
	Distance(offset int) int
}

// readsInPart reports whether the section of entry i, if it is large enough, is still read in part. That
// ends for all sections once chains have passed more bytes than the index has: a statement that
// misses a page walks all the way again, so a series of them does better with whole sections.
func (s *Stored) readsInPart(i int) bool {
	return s.sections[i].Load() == nil && s.head.Has(format.ChecksumsSection) && s.passed.Load() <= int64(s.head.Size)
}

// paged returns the section of entry i if it is to be read in part, or else nil.
func (s *Stored) paged(i int, source io.ReaderAt) *pagedSection {
	if !s.readsInPart(i) {
		return nil
	}
	if p := s.parts[i].Load(); p != nil {
		return p
	}
	e := &s.head.Entries[i]
	sums := format.Checksums(s.Section(s.head.Find(format.ChecksumsSection), source)).Of(&s.head, i)
	if sums.Len() < minPages {
		return nil
	}
	p := &pagedSection{
		stored: s, entry: i, sums: sums, shift: bits.TrailingZeros(uint(sums.Size)),
		data: make([]byte, e.Size), present: make([]atomic.Uint64, (sums.Len()+63)/64),
	}
	p.credit.Store(int64(sums.Len()) * creditPerPage)
	if e.Kind == format.TextSection.Kind() {
		p.windows = make([]atomic.Pointer[segment], (s.textEnd(i)-e.First+windowNodes-1)/windowNodes)
	}
	if s.parts[i].CompareAndSwap(nil, p) {
		s.resident.Add(int64(e.Size))
	}
	return s.parts[i].Load()
}

// fetch makes sure of the bytes from..to-1, as far as the section has them.
func (p *pagedSection) fetch(from, to int, source io.ReaderAt) {
	cost := 1
	if from, to = max(from, 0), min(to, len(p.data)); from < to {
		first, end := from>>p.shift, (to-1)>>p.shift+1
		cost += (end-first)/pagesPerRequest + readCost*p.readMissing(first, end, source)
	}
	if p.credit.Add(-int64(cost)) < 0 {
		p.complete(source)
	}
}

// complete reads all that is missing, and makes this the whole section of its entry.
func (p *pagedSection) complete(source io.ReaderAt) {
	whole := &p.stored.sections[p.entry]
	if whole.Load() != &p.data {
		p.readMissing(0, p.sums.Len(), source)
		whole.CompareAndSwap(nil, &p.data)
	}
}

func (p *pagedSection) has(page int) bool { return p.present[page/64].Load()>>(page%64)&1 != 0 }

// maxRead is the most that is read at once. It stays in the second-level cache until it is copied.
const maxRead = 256 << 10

var readBuffers = sync.Pool{New: func() any { return new([]byte) }}

// readMissing reads those of the pages first..end-1 that are not there, and returns in how many runs.
func (p *pagedSection) readMissing(first, end int, source io.ReaderAt) (runs int) {
	for ; first < end; first++ {
		if p.has(first) {
			continue
		}
		last := first
		for last+1 < end && !p.has(last+1) && (last+1-first)<<p.shift < maxRead {
			last++
		}
		p.read(first, last+1, source)
		first, runs = last, runs+1
	}
	return runs
}

func (p *pagedSection) read(first, end int, source io.ReaderAt) {
	buffer := readBuffers.Get().(*[]byte)
	defer readBuffers.Put(buffer)
	from := first << p.shift
	size := min(end<<p.shift, len(p.data)) - from
	if cap(*buffer) < size {
		*buffer = make([]byte, max(size, maxRead))
	}
	data, offset := (*buffer)[:size], p.stored.head.Entries[p.entry].Offset+from
	if chain, ok := source.(Chain); ok {
		p.stored.passed.Add(int64(chain.Distance(offset)))
	}
	readInto(data, source, offset)
	if err := p.sums.Verify(first, data); err != nil {
		fault.Fail(err)
	}
	p.filling.Lock()
	defer p.filling.Unlock()
	for page := first; page < end; page++ {
		if at := page<<p.shift - from; !p.has(page) {
			copy(p.data[from+at:], data[at:min(at+p.sums.Size, size)])
			p.present[page/64].Or(1 << (page % 64))
		}
	}
}
