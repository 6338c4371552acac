// Package batch evaluates a cursor's next rows ahead of SQLite, so that C can
// serve their cells. It is for the cursor's own columns, for functions of its
// node, and for cursors that are nested in it.
//
// A batch is a guess, and nothing but speed depends on it. One that fails, grows
// large or takes long is dropped, and the caller evaluates the current row alone.
// So the error of a row surfaces only if that row is asked for.
package batch

import (
	"context"
	"runtime"
	"time"
	"unsafe"

	"github.com/cockroachdb/errors"
	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

const (
	// MaxString is the longest string that a batch is to make.
	MaxString = 256 << 10
	// patience is how long a batch may take. A row that is never asked for may be
	// one that the statement avoids for its cost.
	patience = 5 * time.Millisecond
	// maxCalls bounds the batches that C looks through for a function's arguments.
	maxCalls = 256
	// The batch of a function is given to another after so many rows without a use.
	idleMoves = 4 * maxGap
)

// A Filler returns cells for the first of nodes, and as many of the next as suits it.
type Filler func(ctx context.Context, nodes []index.Node) (cells []capi.Cell, text []byte, err error)

// A Scan is the list of nodes of one cursor, with its batches.
type Scan struct {
	capi.Scan
	ctx    impatient
	nodes  []index.Node
	keys   []uint32
	pinner runtime.Pinner

	columns []slot
	calls   []slot
	parents slot
	// seen has the scan's moves when calls that have no batch were last made, by their hash.
	seen map[uint64]int
}

// A slot is a batch and its pace.
type slot struct {
	capi.Batch
	pace pace
}

// Open makes s the Go half of a scan. ctx.Err says whether to stop the running call.
func (s *Scan) Open(ctx context.Context, scan capi.Scan) { s.Scan, s.ctx.Context = scan, ctx }

// Close must come before C frees the scan. s may then be opened again.
func (s *Scan) Close() {
	s.pinner.Unpin()
	*s = Scan{columns: s.columns[:0], calls: s.calls[:0]}
}

// SetList gives s new nodes, which must not change until the next. Where they
// ascend, batches can be long. keys, unless it is nil, has the key of each.
// If d is nil, C leaves their ids to Go.
func (s *Scan) SetList(d *index.Doc, nodes []index.Node, keys []uint32) {
	first, firstKey := unsafe.SliceData(nodes), unsafe.SliceData(keys)
	if first != unsafe.SliceData(s.nodes) || firstKey != unsafe.SliceData(s.keys) {
		s.Scan.SetList(nil, nil, 0)
		s.pinner.Unpin()
		s.pinner.Pin(first)
		s.pinner.Pin(firstKey)
	}
	s.nodes, s.keys = nodes, keys
	s.Scan.SetList((*uint64)(first), firstKey, idStep(d))
}

// idStep is the difference between the ids of two nodes of the tree, which leaves
// room for namespace nodes. It is 0 in a forest, where C leaves ids to Go.
func idStep(d *index.Doc) int64 {
	if d == nil || d.IsForest() {
		return 0
	}
	return int64(d.Declarations()) + 2
}

// ID returns the column id of a node, which counts within its own document.
func ID(d *index.Doc, n index.Node) int64 {
	root, end := d.DocumentOf(n.Pre())
	from, to := 0, d.Declarations()
	if root != 0 {
		from, to = d.DeclarationsIn(root, end)
	}
	id := int64(n.Pre()-root)*int64(to-from+2) + int64(uint32(n))
	if n.IsNamespace() && index.DeclarationOf(n) >= 0 {
		id -= int64(from)
	}
	return id
}

// Node returns the node of the current row.
func (s *Scan) Node() index.Node { return s.nodes[s.Row()] }

// Column sets the result to the current cell of a column, or reports false to
// leave that to the caller. After true, the caller sets the guard of s.
func (s *Scan) Column(call capi.Call, column int, fill Filler) (served bool, err error) {
	for len(s.columns) <= column {
		s.columns = append(s.columns, slot{})
	}
	b := &s.columns[column]
	if b.Batch == (capi.Batch{}) {
		b.Batch, err = s.ColumnBatch(column)
		if err != nil {
			return false, err
		}
	}
	return s.serve(call, b, fill)
}

// Function is Column for a function whose first argument is the current node of s.
func (s *Scan) Function(call capi.Call, fill Filler) (served bool, err error) {
	if call.Batch() != (capi.Batch{}) {
		return s.serve(call, &s.calls[call.Batch().Number()], fill)
	}
	if !s.recurs(call) {
		return false, nil
	}
	b, err := s.freeSlot()
	if b == nil {
		return false, err
	}
	b.pace = pace{failures: b.pace.failures, singles: warmUp, askedAt: s.Moves()}
	return false, b.SetKey(call)
}

// recurs reports whether the same call was made in one of the last few rows. So
// queries and bindings that differ from row to row get no batch.
func (s *Scan) recurs(call capi.Call) bool {
	if s.seen == nil {
		s.seen = map[uint64]int{}
	}
	if len(s.seen) > 2*maxCalls {
		clear(s.seen)
	}
	hash := xxh3.HashSeed(call.Arg(2).Bytes, xxh3.Hash(call.Arg(1).Bytes)+uint64(call.Function()))
	last, ok := s.seen[hash]
	s.seen[hash] = s.Moves()
	return ok && last < s.Moves() && s.Moves()-last <= maxGap
}

// freeSlot returns nil if there is none.
func (s *Scan) freeSlot() (*slot, error) {
	for i := range s.calls {
		b := &s.calls[i]
		_, usedAt := b.Used()
		if s.Moves()-max(usedAt, b.pace.askedAt) > idleMoves {
			return b, nil
		}
	}
	if len(s.calls) == maxCalls {
		return nil, nil
	}
	b, err := s.NewCallBatch(len(s.calls))
	if err != nil {
		return nil, err
	}
	s.calls = append(s.calls, slot{Batch: b})
	return &s.calls[len(s.calls)-1], nil
}

// Nest is Column for the filter of s, whose first argument is the current node of
// parent. fill sets the list of s, and returns the rows of each node in it. If
// the current one has over maxRows, they are left to the caller.
func (s *Scan) Nest(call capi.Call, parent *Scan, maxRows int, fill Filler) (served bool, err error) {
	b := &s.parents
	if call.Batch() == (capi.Batch{}) { // the query or the bindings are new
		b.Batch, err = s.ParentsBatch()
		if err != nil {
			return false, err
		}
		if b.pace.rows > 0 {
			b.pace.next(1, parent.Moves())
		}
		b.pace.size, b.pace.singles, b.pace.askedAt = 0, 1, parent.Moves()
		return false, b.SetKey(call)
	}
	ready, err := parent.refill(b, fill)
	if !ready || b.Rows(parent.Scan) > maxRows {
		return false, err
	}
	call.Serve(parent.Scan, b.Batch)
	return true, nil
}

func (s *Scan) serve(call capi.Call, b *slot, fill Filler) (bool, error) {
	ready, err := s.refill(b, fill)
	if ready {
		call.Serve(s.Scan, b.Batch)
	}
	return ready, err
}

// refill makes b cover the current row, if that seems worth it.
func (s *Scan) refill(b *slot, fill Filler) (bool, error) {
	if b.Covers(s.Scan) {
		return true, nil // it was the guard that sent the call here
	}
	used, _ := b.Used()
	nodes := s.nodes[s.Row():]
	nodes = nodes[:min(len(nodes), b.pace.next(used, s.Moves()))]
	if len(nodes) < 2 {
		return false, nil
	}
	s.ctx.since = time.Since(epoch)
	cells, text, err := attempt(&s.ctx, nodes, fill)
	if capi.CodeOf(err) != 0 {
		return false, err // a stop or a fault of the database, which belongs to no row
	}
	if err != nil || len(cells) == 0 {
		b.pace.fail()
		return false, nil
	}
	b.pace.filled(len(cells), len(text), time.Since(epoch)-s.ctx.since)
	err = b.Fill(s.Scan, cells, text)
	return err == nil, err
}

func attempt(ctx context.Context, nodes []index.Node, fill Filler) (cells []capi.Cell, text []byte, err error) {
	defer fault.Recover(&err)
	return fill(ctx, nodes)
}

// epoch makes reading the clock cheap: time.Since reads only the monotonic one.
var epoch = time.Now()

var errImpatient = errors.New("the batch has taken too long")

// An impatient context also ends when a batch has taken too long.
type impatient struct {
	context.Context
	since time.Duration
}

func (i *impatient) Err() error {
	err := i.Context.Err()
	if err == nil && time.Since(epoch)-i.since > patience {
		return errImpatient
	}
	return err
}
