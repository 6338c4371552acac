package sqlfunc

import (
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

// Functions that exist only in tests, for what no real one does.
func init() {
	functions = append(functions,
		function{declare("test_both", pure, 2), 2, testBoth},
		function{declare("test_bug", pure, 1), 1, testBug},
		function{declare("test_bug_in_a_check", pure, 1), 1, func(c *connection, call capi.Call) error {
			fault, err := c.faultOf(func() error { return testBug(c, call) })
			call.Boolean(fault == nil)
			return err
		}})
}

// testBoth opens two documents, and only then reads them.
func testBoth(c *connection, call capi.Call) error {
	first, err := c.documents.Open(call, 0)
	if err != nil {
		return err
	}
	second, err := c.documents.Open(call, 1)
	if err != nil {
		return err
	}
	return result.Copy(call, second.AppendValue(first.AppendValue(nil, first.Node, 1), second.Node, 1), capi.AsText)
}

func testBug(c *connection, call capi.Call) error {
	d, err := c.documents.Open(call, 0)
	if err == nil {
		call.Integer([]int64{}[d.Len()])
	}
	return err
}
