// This file has the options of xml_index, and the advice that names them.

package sqlfunc

import (
	"maps"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/xmlscan/charset"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// readingOptions parses an argument that has options for reading, or is NULL. search is apart
// from those, as it also applies to what is an index already.
func readingOptions(v capi.Value) (options []xmlindex.Option, search bool, err error) {
	if v.Type == capi.Null {
		return nil, false, nil
	}
	object, err := optionsObject(v, `{"repair": true}`)
	if err != nil {
		return nil, false, err
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		option, err := readingOption(key, object[key])
		if err != nil {
			return nil, false, errors.Wrap(err, "options")
		}
		if key == "search" {
			search = option != nil
		} else if option != nil {
			options = append(options, option)
		}
	}
	return options, search, nil
}

// readingOption returns nil for a value that asks for the default.
func readingOption(key string, value any) (xmlindex.Option, error) {
	switch key {
	case "repair":
		return switched(key, value, xmlindex.WithRepair(nil))
	case "html":
		return switched(key, value, xmlindex.AsHTML())
	case "search":
		return switched(key, value, xmlindex.WithSearch())
	case "encoding":
		name, isText := value.(string)
		switch {
		case value == nil:
			return nil, nil
		case !isText:
			return nil, errors.New(`"encoding" must be a name, such as "windows-1252"`)
		case charset.Name(name) == "":
			return nil, errors.Newf("encoding %.64q is not supported", name)
		}
		return xmlindex.WithEncoding(name), nil
	}
	return nil, errors.Newf(`no such option: %.40q; there are "encoding", "repair", "html" and "search"`, key)
}

// switched also takes 1 and 0, which json_object makes of TRUE and FALSE.
func switched(key string, value any, option xmlindex.Option) (xmlindex.Option, error) {
	switch value {
	case true, 1.0:
		return option, nil
	case false, 0.0, nil:
		return nil, nil
	}
	return nil, errors.Newf("%q must be true or false", key)
}

// readingAdvice names the options that get past an error in reading XML, if any do.
func readingAdvice(err error) string {
	var options []string
	if errors.Is(err, xmlindex.ErrHTML) {
		options = append(options, `'{"html": true}'`)
	}
	if errors.Is(err, xmlindex.ErrEncoding) {
		options = append(options, `'{"encoding": "NAME"}'`)
	}
	if errors.Is(err, xmlindex.ErrRepairable) {
		options = append(options, `'{"repair": true}'`)
	}
	if options == nil {
		return ""
	}
	return "; try xml_index(x, options) with " + strings.Join(options, " or ")
}
