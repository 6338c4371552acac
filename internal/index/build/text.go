package build

import (
	"runtime"
	"sync"

	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/symtab"
)

const (
	// segmentText is the raw text after which a segment ends. It is large
	// enough to pay for training and storing a symbol table, and small enough
	// to be read from a database for the sake of one value.
	segmentText = 4 << 20
	// minCompressed is the least text for which a symbol table pays.
	minCompressed = 16 << 10
	// maxCompressors is more than one parser can keep busy.
	maxCompressors = 3
)

// A rawSegment is the values of a range of nodes before they are encoded.
type rawSegment struct {
	first int
	masks []uint64 // per block: the nodes that have a value
	ends  []uint32
	text  []byte

	plain      bool // the text stays as it is
	codeEnds   []uint32
	compressor symtab.Compressor
}

func (s *rawSegment) reset(first int) {
	s.plain = false
	s.first, s.masks, s.ends, s.text = first, s.masks[:0], s.ends[:0], s.text[:0]
}

// unclaimed returns the text that belongs to no node yet.
func (s *rawSegment) unclaimed() []byte {
	if len(s.ends) == 0 {
		return s.text
	}
	return s.text[s.ends[len(s.ends)-1]:]
}

// claim gives the unclaimed text to node n.
func (s *rawSegment) claim(n int) {
	s.cover(n + 1)
	s.masks[len(s.masks)-1] |= 1 << (n % format.BlockNodes)
	s.ends = append(s.ends, uint32(len(s.text)))
}

// cover adds the blocks of the nodes before end.
func (s *rawSegment) cover(end int) {
	for s.first+len(s.masks)*format.BlockNodes < end {
		s.masks = append(s.masks, 0)
	}
}

// encode appends the text section to dst.
func (s *rawSegment) encode(dst []byte) []byte {
	ends, table, codes := s.ends, []byte(nil), s.text
	if len(s.text) >= minCompressed && !s.plain {
		s.codeEnds = append(s.codeEnds[:0], s.ends...)
		if t, c := s.compressor.Compress(s.text, s.codeEnds); len(t) > 0 && len(t)+len(c) < len(s.text) {
			ends, table, codes = s.codeEnds, t, c
		}
	}
	return format.AppendText(dst, s.masks, ends, table, codes)
}

// A textSection is a segment that was handed over for encoding.
type textSection struct {
	first int
	data  []byte
	done  chan struct{} // closed when data is there
}

// A textWriter cuts the values into segments, and encodes each on another
// goroutine while parsing goes on.
type textWriter struct {
	*rawSegment
	sections []*textSection
	idle     chan *rawSegment // segments whose encoding is over
	spare    int              // how many more may be allocated

	plainRoom, plainSize int // how much text may stay uncompressed, and how much has

	mu      sync.Mutex
	encoded int // bytes in finished sections
}

func (w *textWriter) reset() {
	if w.rawSegment == nil {
		w.rawSegment = new(rawSegment)
	}
	w.rawSegment.reset(0)
	w.sections, w.idle, w.encoded = nil, nil, 0
	w.plainRoom, w.plainSize = 0, 0
}

func (w *textWriter) size() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.encoded
}

// handOver starts the encoding of the current segment, which ends before node end.
func (w *textWriter) handOver(end int, jobs *jobs) {
	if w.idle == nil {
		w.spare = min(runtime.GOMAXPROCS(0), maxCompressors)
		w.idle = make(chan *rawSegment, w.spare+1)
	}
	s, out := w.rawSegment, &textSection{first: w.first, done: make(chan struct{})}
	s.cover(end)
	if w.plainSize+len(s.text) <= w.plainRoom {
		s.plain = true
		w.plainSize += len(s.text)
	}
	w.sections = append(w.sections, out)
	jobs.start(func() {
		defer func() { w.idle <- s }()
		defer close(out.done)
		out.data = s.encode(nil)
		w.mu.Lock()
		defer w.mu.Unlock()
		w.encoded += len(out.data)
	})
}

// rotate ends the current segment before node end and starts another.
func (w *textWriter) rotate(end int, jobs *jobs) {
	w.handOver(end, jobs)
	if len(w.idle) == 0 && w.spare > 0 {
		w.spare--
		w.rawSegment = &rawSegment{text: make([]byte, 0, segmentText+segmentText/8)}
	} else {
		w.rawSegment = await(jobs, w.idle)
	}
	w.rawSegment.reset(end)
}
