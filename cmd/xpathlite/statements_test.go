package main

import "testing"

func TestStatementEnd(t *testing.T) {
	for _, statement := range []string{
		";", "SELECT ';', \"a;\", [b;], `c;` -- d;\n /* e; */;", "END;", "CREATE TABLE trigger_(x);", "CREATE TABLE \"TRIGGER\"(x);",
		"create /* a */ temp trigger t after insert on a begin select case when 1 then 2 end; select 1; /* b */ end ;",
		"EXPLAIN QUERY PLAN CREATE TEMPORARY TRIGGER\"t\" DELETE ON a BEGIN SELECT '; END;'; END;",
	} {
		script := "SELECT 0;" + statement + " SELECT 1; END;"
		if got := script[9:statementEnd(script, 9)]; got != statement {
			t.Errorf("got %q, want %q", got, statement)
		}
	}
}
