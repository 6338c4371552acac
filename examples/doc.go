// Package examples holds small programs and scripts that use xpathlite. Its tests
// run each of them, and the code in docs/go.md.
//
//	quickstart  the main job, on an embedded sample
//	owntable    an application's own table, with a generated column and an expression index
//	shred       a namespaced feed into relational tables, with sqlx
//	shell       a script for the sqlite3 shell
//	python      the extension from Python
//	data        the samples of the scripts and of docs/cli.md
package examples
