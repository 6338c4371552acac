package sqlfunc

import (
	"bytes"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/sqlhook"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/collection"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A collectionTable is a table of the module xml_collection. It turns SQL's
// values into the terms of package collection, which stores them.
type collectionTable struct {
	c       *connection
	name    string
	caller  caller
	store   *collection.Table
	options []xmlindex.Option // for reading XML

	readsHTML bool
}

// OpenCollection connects to a collection, or creates it.
func (c *connection) OpenCollection(call capi.Call, schema, name string, options []string, create bool, history capi.History) capi.Collection {
	if c.collections == nil {
		c.collections = &collection.Connection{DB: c.db, Context: &c.interrupt, Documents: c.documents}
	}
	t := &collectionTable{c: c, name: name, caller: caller{"xml_collection " + name, true}, store: c.collections.Open(schema, name, history)}
	c.serve(call, t.caller, func() (err error) {
		err = t.setOptions(options)
		if err == nil && create {
			t.store.Create()
		}
		return err
	})
	return t
}

// setOptions reads the arguments of the module, such as repair = 1. search
// is no option for reading a document, as it is the segments that are indexed.
func (t *collectionTable) setOptions(arguments []string) error {
	known := map[string]xmlindex.Option{"repair": xmlindex.WithRepair(nil), "html": xmlindex.AsHTML()}
	seen := map[string]bool{}
	for _, argument := range arguments {
		key, value, _ := strings.Cut(strings.ToLower(argument), "=")
		key, value = strings.TrimSpace(key), strings.Trim(strings.TrimSpace(value), `'"`)
		switch {
		case known[key] == nil && key != "search":
			return errors.Newf("no such option: %.40q; there are repair, html and search", key)
		case seen[key]:
			return errors.Newf("the option %s is given twice", key)
		case key == "search" && (value == "1" || value == "true"):
			t.store.Search = true
		case value == "1" || value == "true":
			t.options = append(t.options, known[key])
			t.readsHTML = t.readsHTML || key == "html"
		case value != "0" && value != "false":
			return errors.Newf("write %s = 1 or %s = 0, not %.40q", key, key, argument)
		}
		seen[key] = true
	}
	return nil
}

// stored runs body, which reads or writes the shadow tables, and gives damage to them its code.
func stored(body func()) error {
	return asStored(attempt(func() error {
		body()
		return nil
	}))
}

func asStored(err error) error {
	if errors.Is(err, xmlindex.ErrCorrupt) && capi.CodeOf(err) == 0 {
		return &capi.Error{Code: capi.CorruptTable, Message: err.Error()}
	}
	return err
}

func (t *collectionTable) run(call capi.Call, body func()) {
	t.c.serve(call, t.caller, func() error { return stored(body) })
}

func (t *collectionTable) Savepoint(call capi.Call) { t.run(call, t.store.Spill) }
func (t *collectionTable) Sync(call capi.Call)      { t.run(call, t.store.Sync) }
func (t *collectionTable) Destroy(call capi.Call)   { t.run(call, t.store.Drop) }
func (t *collectionTable) Check(call capi.Call)     { t.run(call, t.store.Check) }
func (t *collectionTable) Close()                   { t.store.Close() }

func (t *collectionTable) Rename(call capi.Call, name string) {
	t.run(call, func() { t.store.Rename(name) })
}

func (t *collectionTable) Write(call capi.Call, change capi.Change) {
	var broken *violation
	t.c.serve(call, t.caller, func() error {
		switch command := call.Arg(capi.CommandArgument); {
		case !change.HasNew:
			return stored(func() { t.store.Delete(change.OldRowid) })
		case !change.HasOld && command.Type != capi.Null:
			return t.command(call, command.Text())
		}
		err := t.writeRow(call, &change)
		if err != nil && errors.As(err, &broken) {
			return nil
		}
		return err
	})
	if broken != nil && !call.Failed() {
		call.Fail(broken.code, broken.constraint+" constraint failed: "+t.name+"."+broken.column)
	}
	if holder := call.Holder(); holder != 0 { // reading the document has asked for one
		t.c.Release(holder)
	}
}

func (t *collectionTable) command(call capi.Call, command string) error {
	if t.c.trustsIndexes && command == sqlhook.LoadCommand {
		return stored(func() {
			for name, index := range sqlhook.Records(call.Arg(capi.XMLArgument).Bytes).All() {
				t.store.Insert(collection.Row{Name: name, Index: index}, false)
			}
		})
	}
	if call.Arg(capi.NameArgument).Type != capi.Null || call.Arg(capi.XMLArgument).Type != capi.Null {
		return errors.New("a command takes no name and no document")
	}
	switch command {
	case "optimize":
		return stored(t.store.Optimize)
	case "integrity-check":
		return stored(t.store.Check)
	}
	return errors.Newf("no such command: %.40q; there are 'optimize' and 'integrity-check'", command)
}

func (t *collectionTable) writeRow(call capi.Call, change *capi.Change) error {
	row, found, err := t.newRow(call, change)
	if err != nil || !found {
		return err
	}
	err = stored(func() {
		if change.HasOld {
			t.store.Update(change.OldRowid, row, change.Replace)
		} else {
			call.Integer(t.store.Insert(row, change.Replace))
		}
	})
	if err == nil {
		return nil
	}
	var conflict *collection.Conflict
	switch {
	case !errors.As(err, &conflict):
		return err
	case conflict.OnName:
		return &violation{capi.UniqueConstraint, "UNIQUE", "name"}
	}
	return &violation{capi.RowidConstraint, "UNIQUE", "rowid"}
}

// A violation of a constraint is reported in SQLite's own words, which applications look for.
type violation struct {
	code               capi.Code
	constraint, column string
}

func (v *violation) Error() string { return v.constraint + " constraint failed" }

// newRow returns the row that an INSERT or an UPDATE makes. It reports false if
// the row to update is gone.
func (t *collectionTable) newRow(call capi.Call, change *capi.Change) (row collection.Row, found bool, err error) {
	hasNode := call.Arg(capi.NodeArgument).Type != capi.Null
	mayBeOwn := change.HasOld && (hasNode || t.readsHTML && call.Arg(capi.XMLArgument).Type == capi.Text)
	needsIndex := change.Keeps(capi.XMLArgument) || mayBeOwn
	if change.HasOld && (needsIndex || change.Keeps(capi.NameArgument)) {
		err = stored(func() { row, found = t.store.Get(change.OldRowid, needsIndex) })
		if err != nil || !found {
			return row, false, err
		}
	}
	if hasNode { // UPDATE ... FROM passes the row's own
		given, err := t.indexOf(call, capi.NodeArgument)
		if err != nil || !bytes.Equal(given, row.Index) {
			return row, false, errors.New("the column node cannot be written; give the document as xml")
		}
	}
	row.Rowid, row.HasRowid = change.Rowid, change.HasRowid
	switch name := call.Arg(capi.NameArgument); {
	case change.Keeps(capi.NameArgument):
	case name.Type == capi.Blob:
		return row, false, errors.New("a name must be text, not a blob")
	case name.Type == capi.Null:
		row.Name = nil
	default:
		row.Name = append(collection.Name{}, name.Text()...)
	}
	switch {
	case change.Keeps(capi.XMLArgument), mayBeOwn && t.prints(row.Index, call.Arg(capi.XMLArgument)):
	case call.Arg(capi.XMLArgument).Type == capi.Null:
		return row, false, &violation{capi.NotNullConstraint, "NOT NULL", "xml"}
	default:
		row.Index, err = t.indexOf(call, capi.XMLArgument)
	}
	return row, true, err
}

// prints reports whether v is what the column xml gives for an index. UPDATE ... FROM
// passes that for a column that it leaves alone, as does SET xml = coalesce(?, xml),
// and as HTML it would read differently.
func (t *collectionTable) prints(blob []byte, v capi.Value) bool {
	var d index.Doc
	if v.Type != capi.Text || d.Reset(blob) != nil {
		return false
	}
	var printed bytes.Buffer
	new(serialize.Printer).XML(&printed, &d, 0)
	return bytes.Equal(printed.Bytes(), v.Bytes)
}

// indexOf returns the index of an argument, good until the call ends. One that comes from
// outside gets the full check, as it will share a segment with other documents.
func (t *collectionTable) indexOf(call capi.Call, argument int) ([]byte, error) {
	c, v := t.c, call.Arg(argument)
	if document.IsXML(v) {
		return c.documents.Build(call, v, t.options...)
	}
	d, err := c.documents.OpenVerified(call, argument)
	if err != nil {
		return nil, err
	}
	if d.Node == 0 {
		d = c.documents.AsStored(call, d)
	}
	if !d.IsForest() && !c.trustsIndexes {
		d.Doc = d.Whole()
		err = verify.Check(&c.interrupt, d.Doc)
		if err != nil {
			return nil, err
		}
	}
	return serialize.Subtree(&c.interrupt, d.Doc, d.Node, call.MaxLength()), nil
}
