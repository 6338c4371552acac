//go:build unix

package main

import "testing"

func TestForkedChildIsRefused(t *testing.T) {
	expect(t, `worker forked before loading: [(2,)]
load: refused
function: refused
new cursor: refused
column of an open cursor: refused
next filter of an open cursor: refused
plain SQL: [(1,)]
closed
child's status: 0
parent: 2 4 1 1
`, python(t), "-W", "ignore::DeprecationWarning", "testdata/fork.py", extension(t))
}
