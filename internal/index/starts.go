package index

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/substring"
)

// AppendStarts appends, in order, the nodes among from..to-1 in whose own value the
// piece of a probe starts, and perhaps some more. With across, it may run on from one text
// node into the next. It decodes only the columns that the index names, and calls poll after each.
func (s *Scanner) AppendStarts(dst []Node, t Tree, p *Probe, across bool, from, to int, poll func()) []Node {
	search, rows, old := t.openSearch(), p.rows[:p.count], len(dst)
	search.fetchRows(format.SeamRow)
	search.fetchRows(rows...)
	s.whole = s.whole[:0]
	for i := range t.segments {
		first, end := t.segments[i].first, t.segments[i].end
		if end <= from || first >= to {
			continue
		}
		stripe := search.Stripe(i)
		low, high := stripe.First, stripe.End
		if from > max(first, 1) { // the root stores nothing
			low += t.positionOf(from) / stripe.Width
		}
		if to < end {
			high = min(high, stripe.First+(t.positionOf(to)+stripe.Width-1)/stripe.Width)
		}
		s.named = search.AppendHaving(s.named[:0], rows, low, high)
		if len(s.named) == 0 {
			continue
		}
		c := t.firstColumn(first, stripe)
		c.need(s.named, stripe, len(p.Word))
		for k, number := range s.named {
			if k%fetchedColumns == 0 {
				c.fetch(s.named[k:min(k+fetchedColumns, len(s.named))], stripe)
			}
			c.from = (int(number) - stripe.First) * stripe.Width
			c.to = min(c.from+stripe.Width, c.size)
			start, node := len(dst), c.node
			dst = s.appendWithin(dst, &c, p)
			if across && search.HasSeam(int(number)) {
				c.node = node
				dst = s.appendAcross(dst, t, &c, p)
				slices.Sort(dst[start:])
			}
			poll()
		}
	}
	found := slices.DeleteFunc(slices.Compact(dst[old:]), func(n Node) bool { return n.Pre() < from || n.Pre() >= to })
	return dst[:old+len(found)]
}

// positionOf returns where, in its text section, the values from node n on start.
func (d *Doc) positionOf(n int) int {
	block := d.blockOf(n)
	return block.Position(n % ScanBlock)
}

func (d *Doc) blockOf(n int) format.TextBlock {
	s := d.segmentOf(n)
	return s.Block(n - s.first)
}

// A column is the positions from..to-1 of a text section.
type column struct {
	*segment
	size     int // of the section
	from, to int
	node     int  // of the section; none before it reaches into the column
	part     part // of a section that is read in part
	placed   bool // it is known where each value lies
}

func (d *Doc) firstColumn(n int, stripe format.Stripe) column {
	s, part := d.partialText(d.findSegment(n))
	if part.isPaged() { // for its size
		last := s.end - s.first - 1
		s.FetchPositions(last-last%ScanBlock, last+1, part.need)
	}
	if !stripe.Covers(s.Size()) {
		Inconsistent("search")
	}
	return column{segment: s, size: s.Size(), part: part, placed: !part.isPaged()}
}

// need loads the text of some columns, and so many more positions after each.
func (c *column) need(numbers []int32, stripe format.Stripe, more int) {
	if !c.part.isPaged() {
		return
	}
	for _, number := range numbers {
		from := (int(number) - stripe.First) * stripe.Width
		c.FetchCodes(from, from+stripe.Width+more, c.part.need)
	}
}

// fetchedColumns is how many columns are brought into the cache together.
const fetchedColumns = 16

// fetch reads a byte of each line of the cache that some columns take, so that the waits for them overlap.
//
//go:noinline
func (c *column) fetch(numbers []int32, stripe format.Stripe) (ignored byte) {
	const line = 64
	for _, number := range numbers {
		from := (int(number) - stripe.First) * stripe.Width
		for at, end := c.Offset(from), min(c.Offset(from+stripe.Width)+line, len(c.Codes)); at < end; at += line {
			ignored += c.Codes[at]
		}
	}
	return ignored
}

// valueAt moves on to the node that has a position, and returns it with the end of its value.
func (c *column) valueAt(position int) (n, end int) {
	if !c.placed {
		c.FetchPositions(0, c.end-c.first, c.part.need)
		c.placed = true
	}
	c.node, end = c.NodeAt(position, c.node)
	if c.first+c.node >= c.end {
		Inconsistent("text")
	}
	return c.first + c.node, end
}

// appendWithin appends the nodes in which the word starts within a column, if it goes on in what is stored next.
func (s *Scanner) appendWithin(dst []Node, c *column, p *Probe) []Node {
	stop := min(c.to+len(p.Word)-1, c.size) // each position has a byte at least
	for from := c.from; from < c.to; {
		s.window = c.appendSpan(s.window[:0], from, stop, NoLimit)
		if p.replace != nil {
			replaceBytes(s.window, p.replace)
		}
		offset := substring.Index(s.window, p.Word)
		if offset < 0 {
			break
		}
		position := s.positionAfter(c.segment, from, stop, offset)
		if position >= c.to {
			break
		}
		var n int
		n, from = c.valueAt(position)
		dst = append(dst, NodeAt(n))
		if position+len(p.Word) <= from {
			s.whole = append(s.whole, NodeAt(n))
		}
	}
	return dst
}

// Whole returns, in order, some nodes that surely have the whole word of the last
// AppendStarts in their own value. It is good until the scanner is used again.
func (s *Scanner) Whole() []Node { return s.whole }

// positionAfter returns the position that has the byte at an offset from the start of the span from..to-1.
func (s *Scanner) positionAfter(source *segment, from, to, offset int) int {
	for to-from > 1 {
		middle := (from + to) / 2
		s.window = source.appendSpan(s.window[:0], from, middle, NoLimit)
		if offset < len(s.window) {
			to = middle
		} else {
			from, offset = middle, offset-len(s.window)
		}
	}
	return from
}

// appendAcross appends the text nodes in which the word starts within a column, passing over all other values.
func (s *Scanner) appendAcross(dst []Node, t Tree, c *column, p *Probe) []Node {
	s.window, s.blocks = s.window[:0], s.blocks[:0]
	whole := false // the last text node is in the window to its end
	for from := c.from; from < c.to; {
		n, end := c.valueAt(from)
		if t.Kind(n) == Text {
			stop := min(end, c.to+len(p.Word)-1)
			s.window, whole = c.appendSpan(s.window, from, stop, NoLimit), stop == end
			s.blocks = append(s.blocks, windowSpan{n, len(s.window)})
		}
		from = end
	}
	if whole {
		last := &s.blocks[len(s.blocks)-1]
		s.window = t.AppendText(s.window, last.node+1, t.Len(), len(p.Word)-1)
		s.window = s.window[:min(len(s.window), last.end+len(p.Word)-1)]
		last.end = len(s.window)
	}
	if p.replace != nil {
		replaceBytes(s.window, p.replace)
	}
	s.found = s.search(s.found[:0], p.Word)
	for _, n := range s.found {
		dst = append(dst, NodeAt(int(n)))
	}
	return dst
}
