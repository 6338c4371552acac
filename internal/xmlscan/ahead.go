// This file spreads the scan of a large document over several cores.
//
// The input is read ahead in blocks, cut before a '<'. Other goroutines check
// the characters of each and list its tags (tokens.go), and the block then
// becomes the window. Only the scanning goroutine calls the reader, the context
// and the handler, and only its grammar raises errors, so the outcome is that of
// a serial scan. A block that cannot be used so is read like any other input.

package xmlscan

import (
	"bytes"
	"runtime"
	"sync/atomic"

	"github.com/xpathlite/xpathlite/internal/xmlscan/charset"
)

const (
	// blockSize repays starting a goroutine, and leaves a block and its tokens in the cache.
	blockSize = 256 << 10
	// serialBlocks is the size, in blocks, of a document that is over before other cores could help.
	serialBlocks = 4
	// maxBlocksAhead is more than one handler can keep up with.
	maxBlocksAhead = 8
)

// A block is a stretch of the input. Whoever turns off unclaimed owns it until done.
type block struct {
	memory []byte
	text   []byte // what is unread of it
	whole  bool   // it starts with '<' and ends before one, and is not read in part
	legal  bool   // once prepared: so are all its characters

	tokens
	unclaimed atomic.Bool
	done      chan any // nil, or the cause of a panic
	awaited   bool     // it was offered, and is not yet taken back
}

// accept checks the characters and normalises the line ends. A second time, as
// for a block that is read like other input, that changes nothing.
func (b *block) accept() {
	w := window{pending: b.text}
	n := w.accept()
	b.legal, b.text = len(w.pending) == 0, append(b.text[:n], w.pending...)
	b.tags = b.tags[:0]
}

// prepare is the work of another goroutine.
func (b *block) prepare() {
	if !b.unclaimed.CompareAndSwap(true, false) {
		return
	}
	defer func() { b.done <- recover() }()
	if b.accept(); b.legal {
		b.tokenise(b.text)
	}
}

// takeBack waits for prepare. If that has not begun the cores are busy, and
// listing the tags here would cost more than it saves.
func (b *block) takeBack() {
	if !b.awaited {
		return
	}
	b.awaited = false
	if b.unclaimed.CompareAndSwap(true, false) {
		b.accept()
	} else if cause := <-b.done; cause != nil {
		panic(cause)
	}
}

// A readAhead stands between the decoder and the window. Until fill is called it holds nothing.
type readAhead struct {
	decoder *charset.Reader
	size    int // of a block
	// plenty says that the last read was given all that it asked for. Otherwise
	// the input trickles, and waiting for more would hold up what has come.
	plenty bool
	queue  []*block
	carry  []byte // what follows the queue
	err    error  // what follows carry
	idle   []*block
	lent   *block // to the window
}

// fill reads blocks until enough are waiting.
func (a *readAhead) fill() {
	if !a.plenty || a.err != nil {
		return
	}
	cores := runtime.GOMAXPROCS(0)
	for cores > 1 && a.plenty && a.err == nil && len(a.queue) < min(2*cores, maxBlocksAhead) {
		b := a.newBlock()
		held := copy(b.memory, a.carry)
		var n int
		n, a.err = a.decoder.Read(b.memory[held:])
		text := b.memory[:held+n]
		a.plenty = len(text) == len(b.memory)
		cut := bytes.LastIndexByte(text, '<')
		// Half a block leaves room for the next read.
		if b.whole = cut > 0 && len(text)-cut <= a.size/2; !b.whole {
			cut = len(text)
		}
		b.text, a.carry = text[:cut], append(a.carry[:0], text[cut:]...)
		if cut == 0 {
			a.idle = append(a.idle, b)
			return
		}
		b.whole = b.whole && text[0] == '<'
		a.queue = append(a.queue, b)
		if b.awaited = b.whole; b.whole {
			b.unclaimed.Store(true)
			go b.prepare()
		}
	}
}

func (a *readAhead) newBlock() *block {
	last := len(a.idle) - 1
	if last < 0 {
		return &block{memory: make([]byte, a.size), done: make(chan any, 1)}
	}
	b := a.idle[last]
	a.idle = a.idle[:last]
	return b
}

func (a *readAhead) dequeue() { a.queue = append(a.queue[:0], a.queue[1:]...) }

// Read gives the input as the decoder does, and never more than the rest of a block.
func (a *readAhead) Read(p []byte) (n int, err error) {
	switch {
	case len(a.queue) > 0:
		b := a.queue[0]
		b.takeBack()
		n = copy(p, b.text)
		if b.text, b.whole = b.text[n:], false; len(b.text) == 0 {
			a.dequeue()
			a.idle = append(a.idle, b)
		}
	case len(a.carry) > 0:
		n = copy(p, a.carry)
		a.carry = a.carry[n:]
	case a.err != nil:
		err = a.err
	default:
		p = p[:min(len(p), a.size)]
		n, err = a.decoder.Read(p)
		a.plenty = n == len(p)
	}
	return n, err
}

// borrowBlock makes the next block the window, if nothing comes before it and it is fit for that.
func (s *scanner) borrowBlock() bool {
	a, w := &s.ahead, &s.window
	// A repair rereads its input, and may change the encoding on the way.
	if len(s.open) > 0 && !s.opts.Repair && s.source.delivered >= serialBlocks*int64(a.size) {
		a.fill()
	}
	if len(a.queue) == 0 || len(s.buf) > 0 || len(w.pending) > 0 || w.putBack.next < len(w.putBack.bytes) {
		return false
	}
	b := a.queue[0]
	if b.takeBack(); !b.whole || !b.legal {
		return false
	}
	a.dequeue()
	a.lent, s.listed = b, b.tags
	s.buf, w.bytes, w.afterCR = b.text, b.text, false
	return true
}

// returnBlock moves what is left of a borrowed block to the window's own memory.
func (s *scanner) returnBlock() {
	a, w := &s.ahead, &s.window
	if a.lent == nil {
		return
	}
	s.buf, w.bytes = w.own[:copy(w.own, s.buf)], w.own
	a.idle, a.lent, s.listed = append(a.idle, a.lent), nil, nil
}
