package sqlfunc

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/jsontext"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

// An evaluation is the arguments (doc, query [, bindings]), ready to run.
type evaluation struct {
	doc   document.Document
	query *astaeval.Query
	args  [3]astaeval.Arg
}

// An evaluator is the body of a function of (doc, query [, bindings]).
type evaluator func(*connection, capi.Call, evaluation) error

// run reads the arguments. The document, which may take long, comes last.
func (body evaluator) run(c *connection, call capi.Call) error {
	var e evaluation
	err := e.compile(c, call)
	if err != nil {
		return err
	}
	e.doc, err = c.documents.Open(call, 0)
	if err != nil {
		return err
	}
	e.args[0] = astaeval.At(e.doc.Node)
	return body(c, call, e)
}

func (e *evaluation) compile(c *connection, call capi.Call) (err error) {
	e.query, err = c.queries.get(call.Arg(1).Text(), compileQuery)
	if err != nil {
		return errors.Wrap(err, "bad query")
	}
	e.args[1] = astaeval.MaxString(call.MaxLength())
	bindings := call.Arg(2)
	if bindings.Type == capi.Null {
		return nil
	}
	if bindings.Type == capi.Blob && jsontext.IsJSONB(bindings.Bytes) {
		bindings.Bytes, err = jsontext.AppendJSONB(c.results.Buffer(), bindings.Bytes)
		if err != nil {
			return errors.Wrap(err, "bindings")
		}
	}
	parsed, err := c.bindings.get(bindings.Text(), parseBindings)
	e.args[2] = astaeval.With(parsed)
	return err
}

func compileQuery(text string) (*astaeval.Query, error) { return astaeval.Compile(text) }
func parseBindings(text string) (*astaeval.Bindings, error) {
	return astaeval.ParseBindings([]byte(text))
}

func xpathEval(c *connection, call capi.Call, e evaluation) error {
	t, err := e.query.Type(e.args[:]...)
	switch {
	case err != nil:
		return err
	case t == astaeval.NodeSetType:
		return e.giveNodes(c, call, result.AsArray)
	case t == astaeval.StringType:
		return xpathText(c, call, e)
	case t == astaeval.BooleanType:
		return xpathExists(c, call, e)
	case t == astaeval.IntegerType:
		number, err := e.query.Number(&c.interrupt, e.doc.Public(), e.args[:]...)
		call.Integer(int64(number))
		return err
	}
	return xpathNumber(c, call, e)
}

func xpathText(c *connection, call capi.Call, e evaluation) error {
	text, found, err := e.query.AppendText(&c.interrupt, c.results.Buffer(), e.doc.Public(), e.args[:]...)
	if err != nil || !found {
		return err
	}
	return c.results.Text(call, text)
}

func xpathNumber(c *connection, call capi.Call, e evaluation) error {
	number, err := e.query.Number(&c.interrupt, e.doc.Public(), e.args[:]...)
	call.Real(number)
	return err
}

func xpathExists(c *connection, call capi.Call, e evaluation) error {
	holds, err := e.query.Boolean(&c.interrupt, e.doc.Public(), e.args[:]...)
	call.Boolean(holds)
	return err
}

func xpathXML(c *connection, call capi.Call, e evaluation) error {
	return e.giveNodes(c, call, result.AsXML)
}

func (e *evaluation) giveNodes(c *connection, call capi.Call, s result.Style) (err error) {
	c.nodes, err = e.query.AppendNodes(&c.interrupt, c.nodes[:0], e.doc.Public(), e.args[:]...)
	if err == nil && (len(c.nodes) > 0 || s == result.AsArray) {
		c.results.Nodes(&c.interrupt, call, e.doc.Doc, c.nodes, s)
	}
	return err
}

func xpathExplain(c *connection, call capi.Call, e evaluation) (err error) {
	if strategy := call.Arg(3); strategy.Type != capi.Null {
		e.query, err = astaeval.Compile(e.query.String(), astaeval.WithStrategy(astaeval.Strategy(strategy.Text())))
		if err != nil {
			return err
		}
	}
	explanation, err := e.query.Explain(&c.interrupt, e.doc.Public(), e.args[:]...)
	if err != nil {
		return err
	}
	return result.JSON(call, explanation)
}
