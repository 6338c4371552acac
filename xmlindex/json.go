package xmlindex

import (
	"context"
	"io"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/xmljson"
)

// ErrJSON is JSON that is malformed, or that describes no XML document.
var ErrJSON = xmljson.ErrJSON

// Arrays is a rule for which elements are arrays in JSON. Siblings of one name always are.
type Arrays uint8

// The rules. Under all but ArraysAsNeeded, an element is an object if any element
// on its path has attributes or children, so that all records look alike.
const (
	ArraysByPath   = Arrays(xmljson.ByPath)   // those whose path repeats anywhere in the document
	ArraysAsNeeded = Arrays(xmljson.AsNeeded) // no others, exactly as in Python's xmltodict
	ArraysAlways   = Arrays(xmljson.Always)   // all
)

// JSONOptions change what [Document.WriteJSON] writes. The zero value is the default.
type JSONOptions struct {
	Arrays Arrays
	// ArrayNames are the names, as written, of more elements that are arrays.
	ArrayNames []string
	// Indent puts each value on a line of its own.
	Indent bool
}

// WriteJSON writes n as a JSON object with one key. The keys are "name" for child
// elements, "@name" for an attribute and "#text"; no value is a number or a boolean.
// A comment or a processing instruction is left out, and is an error as n.
func (d *Document) WriteJSON(ctx context.Context, w io.Writer, n Node, options JSONOptions) (err error) {
	defer verify.Recover(ctx, d.index(), &err)
	if err := d.has(n); err != nil {
		return err
	}
	if options.Arrays > ArraysAlways {
		return errors.Newf("there is no rule %d for arrays", options.Arrays)
	}
	xmljson.Write(ctx, &callerWriter{w}, d.index(), n,
		xmljson.Options{Arrays: xmljson.Arrays(options.Arrays), Names: options.ArrayNames, Indent: options.Indent})
	return nil
}

// FromJSON returns the index of the document that JSON with the keys of
// [Document.WriteJSON] describes. The options for reading XML change nothing.
func FromJSON(json []byte, opts ...Option) (_ []byte, err error) {
	s := newSettings(opts)
	defer fault.Recover(&err)
	fault.Poll(s.ctx)
	return s.finish(xmljson.Build(s.ctx, json, s.maxSize)), nil
}
