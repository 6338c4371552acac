package sqlfunc

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/collection"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

// A connection is the state behind the functions of one SQLite connection. Only
// the caches of queries and bindings and a few small buffers outlast a statement.
type connection struct {
	db            capi.DB
	interrupt     interrupt
	documents     *document.Store
	queries       textCache[*engine.Program]
	bindings      textCache[*bindings.Bindings]
	tableBindings textCache[*bindings.Bindings] // with the defaults of xml_table
	spare         *nodeCursor
	scans         []*batch.Scan
	cells         *batch.Builder

	collections *collection.Connection // nil until one is used
	warnings    *engine.Warnings       // nil unless the command collects them
	// trustsIndexes is set through package sqlhook.
	trustsIndexes bool

	// For the length of one call.
	results result.Writer
	nodes   []index.Node
}

// A list of up to maxIdleNodes is used again, so that ordinary results cost no
// allocation and an idle connection holds little.
const maxIdleNodes = 128 << 10

func register(db capi.DB) error {
	if capi.HandlerOf(db) != nil {
		return nil
	}
	c := &connection{db: db, interrupt: interrupt{db: db}}
	c.documents = document.NewStore(&c.interrupt, db)
	c.queries.stats.Limit, c.bindings.stats.Limit = DefaultQueryCacheSize, bindingsCacheSize
	c.tableBindings.stats.Limit = bindingsCacheSize
	declaredFunctions := make([]capi.Function, len(functions))
	for i, f := range functions {
		declaredFunctions[i] = f.Function
	}
	declaredTables := make([]capi.Table, len(tables))
	for i, t := range tables {
		declaredTables[i] = t.Table
	}
	return capi.Register(db, c, declaredFunctions, declaredTables)
}

// Call runs a scalar function.
func (c *connection) Call(number int, call capi.Call) {
	f := &functions[number]
	for i := range min(f.strict, call.Args()) {
		if call.Arg(i).Type == capi.Null {
			return
		}
	}
	c.serve(call, caller{name: f.Name}, func() error { return f.run(c, call) })
}

// Open starts a use of a table.
func (c *connection) Open(table int, scan capi.Scan) capi.Cursor { return tables[table].open(c, scan) }

// Release reports the end of a statement or a cursor that was a holder.
func (c *connection) Release(h capi.Holder) {
	c.documents.Release(h)
	if c.documents.Idle() {
		c.spare = nil
	}
}

// A caller is the function that SQLite has called.
type caller struct {
	name    string
	isTable bool
}

// serve is around every call from SQLite. It stops any panic, reports the error,
// and lets go of SQLite's memory.
func (c *connection) serve(call capi.Call, from caller, body func() error) {
	scope := c.documents.Enter()
	err := attempt(body)
	if c.interrupt.err != nil {
		err = c.interrupt.err // a handler asks for a stop only once, so none may be lost
	}
	if err != nil {
		c.fail(call, from, c.documents.Blame(scope, err))
	}
	c.documents.Leave(scope)
	if cap(c.nodes) > maxIdleNodes {
		c.nodes = nil
	}
	c.interrupt.reset()
}
