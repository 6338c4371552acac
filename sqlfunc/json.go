// This file has the functions that convert a document: to JSON, from JSON, and to indented XML.

package sqlfunc

import (
	"encoding/json"
	"io"
	"maps"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/jsontext"
	"github.com/xpathlite/xpathlite/internal/wellformed"
	"github.com/xpathlite/xpathlite/internal/xmljson"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

func xmlToJSON(c *connection, call capi.Call) error {
	options, err := jsonOptions(call.Arg(1))
	if err != nil {
		return err
	}
	d, err := c.documents.Open(call, 0)
	if err != nil {
		return err
	}
	c.results.Stream(&c.interrupt, call, capi.AsJSON, func(w io.Writer) { xmljson.Write(&c.interrupt, w, d.Doc, d.Node, options) })
	return nil
}

func xmlFromJSON(c *connection, call capi.Call) error {
	if !document.IsXML(call.Arg(0)) {
		return errors.New("the argument is a document already, and not JSON")
	}
	text, err := jsonArgument(call.Arg(0))
	if err != nil {
		return err
	}
	return result.Give(call, xmljson.Build(&c.interrupt, text, call.MaxLength()), capi.AsBlob)
}

func xmlPretty(c *connection, call capi.Call) error {
	d, err := c.documents.Open(call, 0)
	if err != nil {
		return err
	}
	c.results.Stream(&c.interrupt, call, capi.AsText, func(w io.Writer) { c.results.Printer().Pretty(w, d.Doc, d.Node) })
	return nil
}

// jsonArgument returns the text of JSON or JSONB, which may be borrowed.
func jsonArgument(v capi.Value) ([]byte, error) {
	if v.Type == capi.Blob && jsontext.IsJSONB(v.Bytes) {
		return jsontext.AppendJSONB(nil, v.Bytes)
	}
	return textArgument(v), nil
}

// textArgument returns any value as text, which may be borrowed.
func textArgument(v capi.Value) []byte {
	if v.Type == capi.Integer {
		return []byte(v.Text())
	}
	return v.Bytes
}

// optionsObject parses an argument that must be a JSON object. The example goes into the error.
func optionsObject(v capi.Value, example string) (object map[string]any, err error) {
	text, err := jsonArgument(v)
	if err != nil || json.Unmarshal(text, &object) != nil || object == nil {
		return nil, errors.Newf("the options must be a JSON object, such as %s, not %.40q", example, text)
	}
	return object, nil
}

func jsonOptions(v capi.Value) (options xmljson.Options, err error) {
	if v.Type == capi.Null {
		return options, nil
	}
	object, err := optionsObject(v, `{"arrays": "as-needed"}`)
	if err != nil {
		return options, err
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if key != "arrays" {
			return options, errors.Newf(`options: no such option: %.40q; there is only "arrays"`, key)
		}
	}
	options, err = arraysOption(object["arrays"])
	return options, errors.Wrap(err, "options")
}

func arraysOption(value any) (options xmljson.Options, err error) {
	const want = `"arrays" must be "as-needed", "always" or a list of names`
	list, isList := value.([]any)
	switch {
	case value == "as-needed":
		options.Arrays = xmljson.AsNeeded
	case value == "always":
		options.Arrays = xmljson.Always
	case value != nil && !isList:
		return options, errors.New(want)
	}
	for _, item := range list {
		name, isText := item.(string)
		if !isText {
			return options, errors.New(want)
		}
		if err := wellformed.CheckName(name); err != nil {
			return options, errors.Wrap(err, `"arrays"`)
		}
		options.Names = append(options.Names, name)
	}
	return options, nil
}
