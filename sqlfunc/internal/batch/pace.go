package batch

import "time"

const (
	// warmUp rows are evaluated singly, so that LIMIT 1 and EXISTS cost no more than they need.
	warmUp = 2
	// A batch starts with firstSize rows that are likely to be asked for, and grows
	// by that factor. At maxSize its fixed cost no longer shows.
	firstSize = 4
	maxSize   = 1024
	// maxGap is the most rows between two that are asked for at which a batch still pays.
	maxGap = 16
	// callCost is about what a cell saves by coming from a batch.
	callCost = 500 * time.Nanosecond
	// Batches that take longEnough or have largeEnough bytes grow no more.
	longEnough  = time.Millisecond
	largeEnough = 64 << 10
	// After forgiveAfter cells have been used, one failure is forgotten.
	forgiveAfter = 8 << 10
	maxFailures  = 24
)

// A pace decides how many rows the next batch has. It grows batches while the
// calls that they save outweigh the cells that go unused. After each that fails
// at its least size, or is abandoned, it leaves twice as many rows to single
// calls, so n rows waste at most about log n batches. The zero value is ready.
type pace struct {
	size     int // or 0, to start again
	singles  int // since the last batch
	failures int
	credit   int // used cells that have not yet made up for a failure
	askedAt  int // the scan's moves at the last single call

	// Of the last batch, until it has been judged.
	rows, bytes int
	took        time.Duration
}

// next returns the rows to evaluate now. used of the last batch's cells were asked for.
func (p *pace) next(used, moves int) int {
	if p.rows > 0 {
		p.judge(used)
	}
	gap := moves - p.askedAt
	p.askedAt = moves
	if p.size == 0 {
		p.singles++
		if p.singles <= warmUp<<p.failures || gap > maxGap {
			return 1
		}
		p.size = firstSize * max(gap, 1)
	}
	return p.size
}

func (p *pace) judge(used int) {
	wasted := p.took * time.Duration(p.rows-used) / time.Duration(p.rows)
	saved := time.Duration(used-1) * callCost
	switch {
	case wasted > saved+p.took/8 || p.took > 2*longEnough || p.bytes > 4*largeEnough:
		p.size = min(p.size, p.rows) / 2
	case p.rows == p.size && p.took < longEnough/firstSize && p.bytes < largeEnough:
		p.size = min(p.size*firstSize, maxSize)
	}
	p.rows = 0
	p.credit += used
	if p.credit >= forgiveAfter {
		p.credit, p.failures = 0, max(p.failures-1, 0)
	}
	if p.size < 2 {
		p.fail()
	}
}

func (p *pace) filled(rows, bytes int, took time.Duration) {
	p.rows, p.bytes, p.took = rows, bytes, took
}

func (p *pace) fail() { p.size, p.singles, p.failures = 0, 0, min(p.failures+1, maxFailures) }
