package sqlfunc

import (
	"math/rand/v2"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A connection is the state behind the functions of one SQLite connection.
//
// Only the caches of queries and bindings and a few small buffers outlast a
// statement. The rest is there for holders: open cursors, and running
// statements whose functions have asked for something to be kept. An epoch is
// a stretch of time with at least one holder. Handles and nodes belong to the
// epoch that made them, and so outlive the cursor or the row they came from.
type connection struct {
	db        capi.DB
	interrupt interrupt
	queries   textCache[*astaeval.Query]
	bindings  textCache[*astaeval.Bindings]

	epoch   uint64
	holders int
	serial  uintptr // numbers holders and marks

	rows    rowReader
	values  valueCache
	kept    keptDocuments
	cursors []*nodeCursor // the open ones
	spare   *nodeCursor

	// For the length of one call.
	borrowed index.Doc
	viewing  *view
	nodes    []index.Node
	text     []byte
	output   output
}

// Buffers up to these sizes stay with the connection, so that ordinary results
// cost no allocation and an idle connection holds little.
const (
	maxIdleNodes = 128 << 10
	maxIdleBytes = 256 << 10
)

func register(db capi.DB) error {
	if capi.HandlerOf(db) != nil {
		return nil
	}
	c := &connection{db: db, interrupt: interrupt{db: db}, epoch: rand.Uint64()}
	c.queries.stats.Limit, c.bindings.stats.Limit = DefaultQueryCacheSize, bindingsCacheSize
	declared := make([]capi.Function, len(functions))
	for i, f := range functions {
		declared[i] = f.Function
	}
	return capi.Register(db, c, declared, tables)
}

// Call runs a scalar function.
func (c *connection) Call(number int, call capi.Call) {
	f := &functions[number]
	var err error
	defer c.finish(call, f.Name, &err)
	defer index.Recover(&err)
	for i := range min(f.strict, call.Args()) {
		if call.Arg(i).Type == capi.Null {
			return
		}
	}
	err = f.run(c, call)
}

// finish is deferred by every call from SQLite. It stops any panic, reports the
// error, and lets go of SQLite's memory.
func (c *connection) finish(call capi.Call, function string, err *error) {
	if cause := recover(); cause != nil {
		*err = errors.Newf("internal error: %v", cause)
	}
	if *err != nil {
		fail(call, function, *err)
	}
	if c.borrowed.Blob() != nil {
		c.borrowed.Release()
	}
	if c.viewing != nil {
		documents.charge(c.viewing.cached)
		c.values.argument.Reset(nil)
		c.viewing = nil
	}
	if cap(c.nodes) > maxIdleNodes {
		c.nodes = nil
	}
	if cap(c.text) > maxIdleBytes {
		c.text = nil
	}
	c.interrupt.reset()
}

func (c *connection) newHolder() capi.Holder {
	c.holders++
	c.serial++
	return capi.Holder(c.serial)
}

// hold returns the holder on whose behalf call runs.
func (c *connection) hold(call capi.Call) capi.Holder {
	if call.Holder() == 0 {
		call.SetHolder(c.newHolder())
	}
	return call.Holder()
}

// Release frees what was kept for a holder, and with the last one ends the epoch.
func (c *connection) Release(h capi.Holder) {
	c.rows.release(h)
	c.values.release(h)
	if c.holders--; c.holders == 0 {
		c.epoch++
		c.kept.clear()
		c.values, c.spare = valueCache{}, nil
	}
}

// promote moves s[i] to the front of a list that is in order of last use.
func promote[T any](s []T, i int) T {
	used := s[i]
	if i > 0 {
		copy(s[1:], s[:i])
		s[0] = used
	}
	return used
}
