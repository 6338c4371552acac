package sqlfunc

import (
	"strconv"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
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

func batched(name string, flags capi.Flags) capi.Function {
	return capi.Function{Name: name, Flags: flags, Arities: []int{2, 3}, Batched: true}
}

var functions = []function{
	// In xpath.go.
	{batched("xpath_eval", pure|capi.ResultSubtype), 2, evaluator(xpathEval).run},
	{batched("xpath_text", pure), 2, evaluator(xpathText).run},
	{batched("xpath_number", pure), 2, evaluator(xpathNumber).run},
	{batched("xpath_exists", pure), 2, evaluator(xpathExists).run},
	{declare("xpath_xml", pure, 2, 3), 2, evaluator(xpathXML).run},
	{declare("xpath_explain", capi.ResultSubtype, 2, 3, 4), 2, evaluator(xpathExplain).run},
	// In xml.go.
	{declare("xml_index", pure, 1, 2), 1, xmlIndex},
	{declare("xml_doc", 0, 1), 1, xmlDocByName},
	{declare("xml_doc", 0, 3), 3, xmlDocByRowid},
	{declare("xml_info", pure|capi.ResultSubtype, 1), 1, xmlInfo},
	{declare("xml_valid", pure, 1), 1, xmlValid},
	{declare("xml_error", pure, 1), 1, xmlError},
	// In json.go.
	{declare("xml_to_json", pure|capi.ResultSubtype, 1, 2), 1, xmlToJSON},
	{declare("xml_from_json", pure, 1), 1, xmlFromJSON},
	{declare("xml_pretty", pure, 1), 1, xmlPretty},
	// In edit.go.
	{declare("xml_set", pure, 3, 4), 3, xmlSet},
	{declare("xml_insert", pure, 3, 4, 5), 3, xmlInsert},
	{declare("xml_remove", pure, 2, 3), 2, xmlRemove},
	// Below.
	{declare("xpath_cache", capi.DirectOnly|capi.ResultSubtype, 0, 2), 0, xpathCache},
	{declare("xpath_version", pure, 0), 0, xpathVersion},
}

type table struct {
	capi.Table
	open func(*connection, capi.Scan) capi.Cursor
}

var tables = []table{{eachTable, openNodeCursor}, {pathsTable, openPathCursor}, {xmlTableModule, nil}, {repairsTable, openRepairCursor}}

// xpathCache describes the caches, after it has set a limit if one is given.
func xpathCache(c *connection, call capi.Call) error {
	if call.Args() > 0 {
		name := call.Arg(0).Text()
		limit, ok := integerOf(call.Arg(1))
		switch {
		case name != "queries" && name != "documents":
			return errors.Newf("no such cache: %.40q; there are 'queries' and 'documents'", name)
		case !ok || limit < 0:
			return errors.Newf("the limit must be an integer of 0 or more, not %.40q", call.Arg(1).Text())
		case name == "queries":
			c.queries.setLimit(limit)
		default:
			document.SetCacheLimit(limit)
		}
	}
	return result.JSON(call, map[string]CacheStats{"queries": c.queries.stats, "documents": DocumentCacheStats()})
}

func xpathVersion(_ *connection, call capi.Call) error {
	call.String(Version)
	return nil
}

// integerOf converts v as a column of type INTEGER would.
func integerOf(v capi.Value) (int64, bool) {
	if v.Type == capi.Integer {
		return v.Integer, true
	}
	i, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSpace(v.Text()), ".0"), 10, 64)
	return i, err == nil && v.Type != capi.Blob
}
