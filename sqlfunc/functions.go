package sqlfunc

import (
	"bytes"
	"encoding/json"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/xmlindex"
)

type function struct {
	capi.Function
	strict int // a NULL among this many first arguments gives NULL
	run    func(*connection, capi.Call) error
}

const pure = capi.Deterministic | capi.Innocuous

func declare(name string, flags capi.Flags, arities ...int) capi.Function {
	return capi.Function{Name: name, Flags: flags, Arities: arities}
}

var functions = []function{
	{declare("xpath_eval", pure|capi.ResultSubtype, 2, 3), 2, xpathEval},
	{declare("xpath_text", pure, 2, 3), 2, xpathText},
	{declare("xpath_number", pure, 2, 3), 2, xpathNumber},
	{declare("xpath_exists", pure, 2, 3), 2, xpathExists},
	{declare("xpath_xml", pure, 2, 3), 2, xpathXML},
	{declare("xpath_explain", capi.ResultSubtype, 2, 3, 4), 2, xpathExplain},
	{declare("xml_index", pure, 1), 1, xmlIndex},
	{declare("xml_doc", 0, 1, 3), 3, xmlDoc},
	{declare("xml_info", pure|capi.ResultSubtype, 1), 1, xmlInfo},
	{declare("xml_valid", pure, 1), 1, xmlValid},
	{declare("xml_error", pure, 1), 1, xmlError},
	{declare("xpath_cache", capi.DirectOnly|capi.ResultSubtype, 0, 2), 0, xpathCache},
	{declare("xpath_version", pure, 0), 0, xpathVersion},
}

// An evaluation is the arguments (doc, query [, bindings]), ready to run.
type evaluation struct {
	doc   document
	query *astaeval.Query
	args  [3]astaeval.Arg
}

// prepare reads the arguments of a call. The document, which may take long, comes last.
func (e *evaluation) prepare(c *connection, call capi.Call) (err error) {
	if err = e.compile(c, call); err == nil {
		e.doc, err = c.open(call)
		e.args[0] = astaeval.At(e.doc.node)
	}
	return err
}

func (e *evaluation) compile(c *connection, call capi.Call) (err error) {
	if e.query, err = c.queries.get(call.Arg(1).Text(), compileQuery); err != nil {
		return errors.Wrap(err, "bad query")
	}
	e.args[1] = astaeval.MaxString(call.MaxLength())
	if v := call.Arg(2); v.Type != capi.Null {
		bindings, err := c.bindings.get(v.Text(), parseBindings)
		if err != nil {
			return err
		}
		e.args[2] = astaeval.With(bindings)
	}
	return nil
}

func compileQuery(text string) (*astaeval.Query, error) { return astaeval.Compile(text) }
func parseBindings(text string) (*astaeval.Bindings, error) {
	return astaeval.ParseBindings([]byte(text))
}

func xpathEval(c *connection, call capi.Call) error {
	var e evaluation
	if err := e.prepare(c, call); err != nil {
		return err
	}
	t, err := e.query.Type(e.args[:]...)
	switch {
	case err != nil:
		return err
	case t == astaeval.NodeSetType:
		return e.nodes(c, call, asArray)
	case t == astaeval.StringType:
		return e.text(c, call)
	case t == astaeval.BooleanType:
		return e.boolean(c, call)
	}
	return e.number(c, call, t)
}

func xpathText(c *connection, call capi.Call) error {
	var e evaluation
	if err := e.prepare(c, call); err != nil {
		return err
	}
	return e.text(c, call)
}

func xpathNumber(c *connection, call capi.Call) error {
	var e evaluation
	if err := e.prepare(c, call); err != nil {
		return err
	}
	return e.number(c, call, astaeval.NumberType)
}

func xpathExists(c *connection, call capi.Call) error {
	var e evaluation
	if err := e.prepare(c, call); err != nil {
		return err
	}
	return e.boolean(c, call)
}

func xpathXML(c *connection, call capi.Call) error {
	var e evaluation
	if err := e.prepare(c, call); err != nil {
		return err
	}
	return e.nodes(c, call, asXML)
}

func (e *evaluation) nodes(c *connection, call capi.Call, s style) (err error) {
	c.nodes, err = e.query.AppendNodes(&c.interrupt, c.nodes[:0], e.doc.public(), e.args[:]...)
	if err == nil && (len(c.nodes) > 0 || s == asArray) {
		c.output.result(&c.interrupt, call, e.doc.Doc, c.nodes, s)
	}
	return err
}

func (e *evaluation) text(c *connection, call capi.Call) error {
	text, found, err := e.query.AppendText(&c.interrupt, c.text[:0], e.doc.public(), e.args[:]...)
	if err != nil || !found {
		return err
	}
	return c.giveText(call, text)
}

// giveText sets the result to what has been appended to c.text[:0].
func (c *connection) giveText(call capi.Call, text []byte) error {
	if c.text = text; len(text) > call.MaxLength() {
		return tooLarge(call.MaxLength())
	}
	if len(text) > maxIdleBytes {
		call.Give(text, capi.AsText) // and finish drops c.text
	} else {
		call.Copy(text, capi.AsText)
	}
	return nil
}

func (e *evaluation) number(c *connection, call capi.Call, t astaeval.Type) error {
	number, err := e.query.Number(&c.interrupt, e.doc.public(), e.args[:]...)
	if t == astaeval.IntegerType {
		call.Integer(int64(number))
	} else {
		call.Real(number)
	}
	return err
}

func (e *evaluation) boolean(c *connection, call capi.Call) error {
	holds, err := e.query.Boolean(&c.interrupt, e.doc.public(), e.args[:]...)
	call.Boolean(holds)
	return err
}

func xpathExplain(c *connection, call capi.Call) (err error) {
	var e evaluation
	if err := e.prepare(c, call); err != nil {
		return err
	}
	if v := call.Arg(3); v.Type != capi.Null {
		if e.query, err = astaeval.Compile(e.query.String(), astaeval.WithStrategy(astaeval.Strategy(v.Text()))); err != nil {
			return err
		}
	}
	explanation, err := e.query.Explain(&c.interrupt, e.doc.public(), e.args[:]...)
	if err != nil {
		return err
	}
	return giveJSON(call, explanation)
}

func giveJSON(call capi.Call, value any) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return give(call, bytes.TrimSpace(text.Bytes()), capi.AsJSON)
}

// give sets the result to memory that nothing else refers to.
func give(call capi.Call, data []byte, format capi.Format) error {
	if len(data) > call.MaxLength() {
		return tooLarge(call.MaxLength())
	}
	call.Give(data, format)
	return nil
}

func xmlIndex(c *connection, call capi.Call) error {
	if v := call.Arg(0); isXML(v) {
		blob, err := c.build(call, v)
		if err != nil {
			return err
		}
		return give(call, blob, capi.AsBlob)
	}
	d, err := c.openInFull(call)
	switch {
	case err != nil:
		return err
	case d.node == 0 && d.Size() > call.MaxLength():
		return tooLarge(call.MaxLength())
	case d.node == 0 && d.Blob() != nil:
		call.Copy(d.Blob(), capi.AsBlob)
		return nil
	}
	blob, err := d.Subtree(&c.interrupt, d.node, call.MaxLength())
	if err != nil {
		return err
	}
	return give(call, blob, capi.AsBlob)
}

func xmlInfo(c *connection, call capi.Call) error {
	d, err := c.open(call)
	if err != nil {
		return err
	}
	info, err := d.Info()
	if err != nil {
		return err
	}
	return giveJSON(call, info)
}

func xmlValid(c *connection, call capi.Call) error {
	fault := func() (err error) {
		defer index.Recover(&err)
		if v := call.Arg(0); isXML(v) {
			return xmlindex.Validate(bytes.NewReader(v.Bytes), c.xmlOptions(call, v)...)
		}
		d, err := c.openInFull(call)
		if err != nil {
			return err
		}
		return d.Check(&c.interrupt)
	}()
	if fault != nil && codeOf(fault) != capi.Failed {
		return fault
	}
	call.Boolean(fault == nil)
	return nil
}

func xmlError(c *connection, call capi.Call) error {
	fault := func() (err error) {
		defer index.Recover(&err)
		d, err := c.openInFull(call)
		if err == nil {
			_, err = d.Subtree(&c.interrupt, 0, index.MaxSize) // verifies all of a stored index
		}
		return err
	}()
	if fault == nil || codeOf(fault) != capi.Failed {
		return fault
	}
	call.String(fault.Error())
	return nil
}

// xpathCache describes the caches, after it has set a limit if one is given.
func xpathCache(c *connection, call capi.Call) error {
	if call.Args() > 0 {
		limit, ok := integerOf(call.Arg(1))
		switch name := call.Arg(0).Text(); {
		case name != "queries" && name != "documents":
			return errors.Newf("no such cache: %.40q; there are 'queries' and 'documents'", name)
		case !ok || limit < 0:
			return errors.Newf("the limit must be an integer of 0 or more, not %.40q", call.Arg(1).Text())
		case name == "queries":
			c.queries.setLimit(limit)
		default:
			documents.setLimit(limit)
		}
	}
	return giveJSON(call, map[string]CacheStats{"queries": c.queries.stats, "documents": documents.stats()})
}

func xpathVersion(_ *connection, call capi.Call) error {
	call.String(Version)
	return nil
}
