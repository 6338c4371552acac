package sqlfunc

import (
	"cmp"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/xmlindex"
)

var repairsTable = capi.Table{
	Name:    "xml_repairs",
	Schema:  `CREATE TABLE x(line INTEGER, "column" INTEGER, repair TEXT, _doc HIDDEN, _options HIDDEN)`,
	Columns: 3, Arguments: 2, Required: 1,
}

// maxRepairs bounds the rows that are held, to a few hundred megabytes at worst.
const maxRepairs = 2_000_000

// A repairCursor is a use of xml_repairs.
type repairCursor struct {
	c       *connection
	holder  capi.Holder
	repairs []xmlindex.Repair
}

func openRepairCursor(c *connection, _ capi.Scan) capi.Cursor {
	return &repairCursor{c: c, holder: c.documents.NewHolder()}
}

func (r *repairCursor) Filter(call capi.Call) {
	call.SetHolder(r.holder)
	r.c.serve(call, caller{repairsTable.Name, true}, func() error { return r.filter(call) })
}

func (r *repairCursor) filter(call capi.Call) error {
	r.repairs = nil
	if call.Args() < repairsTable.Required {
		return errors.New("it needs XML: xml_repairs(x)")
	}
	options, _, err := readingOptions(call.Arg(1))
	if err != nil || call.Arg(0).Type == capi.Null {
		return err
	}
	if !document.IsXML(call.Arg(0)) { // an index has nothing to repair
		_, err := r.c.documents.Open(call, 0)
		return err
	}
	_, err = r.c.documents.Build(call, call.Arg(0), append(options, xmlindex.WithRepair(r.add))...)
	if err != nil {
		return err
	}
	// A repair that looks ahead may be reported after a later one.
	slices.SortStableFunc(r.repairs, func(a, b xmlindex.Repair) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	call.Integer(int64(len(r.repairs)))
	return nil
}

func (r *repairCursor) add(repair xmlindex.Repair) {
	if len(r.repairs) == maxRepairs {
		fault.Fail(errors.Newf("line %d, column %d: the repairs are over the limit of %d that can be listed; xml_index has no such limit",
			repair.Line, repair.Column, maxRepairs))
	}
	r.repairs = append(r.repairs, repair)
}

// More is never called: Filter counts all the rows.
func (*repairCursor) More(capi.Call) {}

func (r *repairCursor) Column(call capi.Call, row, column int) {
	r.c.serve(call, caller{repairsTable.Name, true}, func() error {
		switch repair := r.repairs[row]; column {
		case 0:
			call.Integer(int64(repair.Line))
		case 1:
			call.Integer(int64(repair.Column))
		default:
			call.String(repair.String())
		}
		return nil
	})
}

func (r *repairCursor) Close() { r.c.Release(r.holder) }
