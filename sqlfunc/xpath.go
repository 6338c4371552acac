package sqlfunc

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/jsontext"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

// An evaluation is the arguments (doc, query [, bindings]), ready to run.
type evaluation struct {
	doc     document.Document
	program *engine.Program
	input   engine.Input
}

// An evaluator is the body of a function of (doc, query [, bindings]).
type evaluator func(*connection, capi.Call, evaluation) error

func (body evaluator) run(c *connection, call capi.Call) error {
	var e evaluation
	if err := e.read(c, call, call.Arg(2)); err != nil {
		return err
	}
	return body(c, call, e)
}

// read takes the document and the query from the first two arguments. The document, which may take long, comes last.
func (e *evaluation) read(c *connection, call capi.Call, bindings capi.Value) (err error) {
	if err := e.compile(c, call, bindings); err != nil {
		return err
	}
	e.doc, err = c.documents.Open(call, 0)
	e.input.Doc, e.input.Node = e.doc.Doc, e.doc.Node
	return err
}

func (e *evaluation) compile(c *connection, call capi.Call, bindings capi.Value) (err error) {
	e.program, err = c.queries.get(call.Arg(1).Text(), engine.Compile)
	if err != nil {
		return errors.Wrap(err, "bad query")
	}
	e.input.MaxString, e.input.Warnings = call.MaxLength(), c.warnings
	e.input.Bindings, err = c.bindingsOf(bindings)
	return err
}

func (c *connection) bindingsOf(v capi.Value) (*bindings.Bindings, error) {
	if v.Type == capi.Null {
		return nil, nil
	}
	text, err := c.bindingsText(v)
	if err != nil {
		return nil, err
	}
	return c.bindings.get(text, func(text string) (*bindings.Bindings, error) { return bindings.Parse([]byte(text)) })
}

// bindingsText returns the JSON of an argument, which is borrowed.
func (c *connection) bindingsText(v capi.Value) (_ string, err error) {
	if v.Type == capi.Null {
		return "{}", nil
	}
	if v.Type == capi.Blob && jsontext.IsJSONB(v.Bytes) {
		v.Bytes, err = jsontext.AppendJSONB(c.results.Buffer(), v.Bytes)
	}
	return v.Text(), errors.Wrap(err, "bindings")
}

// naturalShape returns the SQL value that suits the type of the query.
func (e *evaluation) naturalShape() (batch.Shape, error) {
	if e.program.IsInteger() {
		return batch.AsInteger, nil
	}
	static, err := e.program.Static(e.input.Bindings)
	switch {
	case static.Type == ir.String:
		return batch.AsText, err
	case static.Type == ir.Boolean:
		return batch.AsBoolean, err
	case static.Type == ir.Number:
		return batch.AsReal, err
	case static.Type == ir.NodeSet:
		return batch.AsArray, err
	case static.IsOneAtomic():
		return batch.AsItem, err
	}
	return batch.AsItems, err
}

func xpathEval(c *connection, call capi.Call, e evaluation) error {
	as, err := e.naturalShape()
	if err != nil {
		return err
	}
	return e.give(c, call, as)
}

func xpathText(c *connection, call capi.Call, e evaluation) error {
	return e.give(c, call, batch.AsText)
}

func xpathNumber(c *connection, call capi.Call, e evaluation) error {
	return e.give(c, call, batch.AsReal)
}

func xpathExists(c *connection, call capi.Call, e evaluation) error {
	return e.give(c, call, batch.AsBoolean)
}

func xpathXML(c *connection, call capi.Call, e evaluation) error {
	return e.giveNodes(c, call, result.AsXML)
}

// give sets the result, from a batch or else by evaluating the query at one node.
func (e *evaluation) give(c *connection, call capi.Call, as batch.Shape) error {
	served, err := e.fromBatch(c, call, as)
	if served || err != nil {
		return err
	}
	switch as {
	case batch.AsArray:
		return e.giveNodes(c, call, result.AsArray)
	case batch.AsItem, batch.AsItems:
		return e.giveItems(c, call, as)
	case batch.AsText:
		text, found, err := e.program.AppendText(&c.interrupt, c.results.Buffer(), &e.input)
		if err != nil || !found {
			return err
		}
		return c.results.Text(call, text)
	case batch.AsBoolean:
		holds, err := e.program.Boolean(&c.interrupt, &e.input)
		call.Boolean(holds)
		return err
	}
	number, err := e.program.Number(&c.interrupt, &e.input)
	if as == batch.AsInteger {
		call.Integer(int64(number))
	} else {
		call.Real(number)
	}
	return err
}

func (e *evaluation) giveNodes(c *connection, call capi.Call, s result.Style) (err error) {
	c.nodes, err = e.program.AppendNodes(&c.interrupt, c.nodes[:0], &e.input)
	if err == nil && (len(c.nodes) > 0 || s == result.AsArray) {
		c.results.Nodes(&c.interrupt, call, e.doc.Doc, c.nodes, s)
	}
	return err
}

func (e *evaluation) giveItems(c *connection, call capi.Call, as batch.Shape) error {
	var s sequence.Sequence
	err := e.program.AppendItems(&c.interrupt, &s, &e.input)
	switch {
	case err != nil:
	case as == batch.AsItems:
		c.results.Items(&c.interrupt, call, e.doc.Doc, s)
	default:
		call.Cell(batch.AtomicCell(nil, s.Atomic(0)))
	}
	return err
}

func xpathExplain(c *connection, call capi.Call, e evaluation) error {
	strategy := astaeval.Auto
	if call.Arg(3).Type != capi.Null {
		strategy = astaeval.Strategy(call.Arg(3).Text())
	}
	query, err := astaeval.Compile(e.program.Text(), astaeval.WithStrategy(strategy))
	if err != nil {
		return err
	}
	e.doc = c.documents.Alone(e.doc)
	explanation, err := query.Explain(&c.interrupt, e.doc.Public(),
		astaeval.At(e.doc.Node), astaeval.With((*astaeval.Bindings)(e.input.Bindings)), astaeval.MaxString(e.input.MaxString))
	if err != nil {
		return err
	}
	return result.JSON(call, explanation)
}
