package sqlfunc

import (
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/indexhook"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func xmlIndex(c *connection, call capi.Call) error {
	options, search, err := readingOptions(call.Arg(1))
	if err != nil {
		return err
	}
	if document.IsXML(call.Arg(0)) {
		if search {
			options = append(options, xmlindex.WithSearch())
		}
		blob, err := c.documents.Build(call, call.Arg(0), options...)
		if err != nil {
			return err
		}
		return result.Give(call, blob, capi.AsBlob)
	}
	d, err := c.documents.OpenVerified(call, 0)
	if err != nil {
		return err
	}
	return c.giveIndex(call, d, search)
}

// giveIndex sets the result to the index of d's node, with a substring index if it has one or search is set.
func (c *connection) giveIndex(call capi.Call, d document.Document, search bool) error {
	if d.Node == 0 {
		d = c.documents.AsStored(call, d)
	}
	switch {
	case search && d.Node == 0:
		return result.Copy(call, build.AddSearch(&c.interrupt, d.Doc, call.MaxLength()), capi.AsBlob)
	case search:
		plain := serialize.Subtree(&c.interrupt, d.Doc, d.Node, call.MaxLength())
		return result.Give(call, build.FinishWithSearch(&c.interrupt, plain, call.MaxLength()), capi.AsBlob)
	case d.Node == 0 && d.Blob() != nil:
		return result.Copy(call, d.Blob(), capi.AsBlob)
	case d.Node == 0 && d.Size() > call.MaxLength():
		return result.TooLargeError{Limit: call.MaxLength()}
	}
	return result.Give(call, serialize.Subtree(&c.interrupt, d.Doc, d.Node, call.MaxLength()), capi.AsBlob)
}

func xmlDocByName(c *connection, call capi.Call) error {
	name := call.Arg(0).Text()
	handle, err := c.documents.Handle(call, document.Place{Name: name})
	if err != nil {
		return errors.Wrapf(err, "document %.200q", name)
	}
	call.Copy(handle, capi.AsBlob)
	return nil
}

func xmlDocByRowid(c *connection, call capi.Call) error {
	table, column := call.Arg(0).Text(), call.Arg(1).Text()
	rowid, ok := integerOf(call.Arg(2))
	switch {
	case !ok:
		return errors.Newf("the rowid must be an integer, not %.40q", call.Arg(2).Text())
	case table == "" || column == "" || strings.ContainsRune(table, 0) || strings.ContainsRune(column, 0):
		return errors.Newf("no such column: %.200q of table %.200q", column, table)
	}
	handle, err := c.documents.Handle(call, document.Place{Table: table, Column: column, Rowid: rowid})
	if err != nil {
		return errors.Wrapf(err, "column %.200q of table %.200q, rowid %d", column, table, rowid)
	}
	call.Copy(handle, capi.AsBlob)
	return nil
}

func xmlInfo(c *connection, call capi.Call) error {
	d, err := c.documents.Open(call, 0)
	if err != nil {
		return err
	}
	return result.JSON(call, c.documents.Alone(c.documents.AsStored(call, d)).Info())
}

// xmlValid refuses a node, as it is what CHECK constraints call, and a node that
// is stored leads nowhere.
func xmlValid(c *connection, call capi.Call) error {
	v := call.Arg(0)
	if document.IsNode(v) {
		call.Boolean(false)
		return nil
	}
	fault, err := c.faultOf(func() error {
		if document.IsXML(v) {
			return c.documents.Validate(call, v)
		}
		d, err := c.documents.OpenVerified(call, 0)
		if err != nil {
			return err
		}
		return verify.Check(&c.interrupt, d.Doc)
	})
	call.Boolean(fault == nil)
	return err
}

// xmlError may stand in an index or a stored column, so its answer for a value
// never changes, not even where the other functions have learnt to read that value.
func xmlError(c *connection, call capi.Call) error {
	fault, err := c.faultOf(func() error {
		if document.IsXML(call.Arg(0)) {
			_, err := c.documents.Build(call, call.Arg(0), indexhook.Frozen.(xmlindex.Option))
			return err
		}
		d, err := c.documents.OpenVerified(call, 0)
		if err == nil {
			c.documents.Alone(d).Whole() // verifies all of a stored index
		}
		return err
	})
	switch {
	case errors.Is(fault, xmlindex.ErrTooLarge):
		call.String(fault.Error() + "; store the document as one per record, with xpathlite load --split")
	case fault != nil:
		call.String(fault.Error())
	}
	return err
}

// faultOf tells what read finds wrong with a document from any other error.
func (c *connection) faultOf(read func() error) (fault, err error) {
	scope := c.documents.Enter()
	err = attempt(read)
	if err == nil {
		return nil, nil
	}
	err = c.documents.Blame(scope, err)
	if document.IsFault(err) {
		return err, nil
	}
	return nil, err
}
