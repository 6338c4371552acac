package main

import "testing"

func TestSQLFormats(t *testing.T) {
	const query = `SELECT NULL AS n, '' AS e, 'a,"b"' || char(9, 10) || '<é>' AS t, 7 AS i, 2.0 AS r, 1e100 AS big, -9e999 AS inf, x'00ff' AS b`
	succeeds(t, "sql", ":memory:", query).prints("NULL\t\ta,\"b\"\\t\\n<é>\t7\t2.0\t1e+100\t-Inf\tx'00FF'")
	succeeds(t, "sql", ":memory:", query, "--format", "csv", "--header").
		prints("n,e,t,i,r,big,inf,b", ",\"\",\"a,\"\"b\"\"\t", "<é>\",7,2.0,1e+100,-Inf,x'00FF'")
	succeeds(t, "sql", ":memory:", query, "--format", "json").
		prints(`{"n":null,"e":"","t":"a,\"b\"\t\n<é>","i":7,"r":2.0,"big":1e+100,"inf":"-Inf","b":"x'00FF'"}`)
	succeeds(t, "sql", ":memory:", "SELECT 'longer' AS a, NULL AS b, zeroblob(99) AS c", "--format", "table", "--null", "?").
		prints("a       b  c", "-       -  -", "longer  ?  (blob of 99 bytes)")
}

func TestSQLPrintsWhatIsStored(t *testing.T) {
	succeeds(t, "sql", ":memory:", `CREATE TABLE t(a DATE, b TIMESTAMP, c BOOLEAN);
		INSERT INTO t VALUES ('2024-02-29', 'soon', 5), (NULL, 17, 0); SELECT * FROM t`).prints("2024-02-29\tsoon\t5", "NULL\t17\t0")
}

func TestSQLStatements(t *testing.T) {
	inFolder(t, "d.db", "")
	script := `-- a comment; with a quote '
		CREATE TABLE "t;"(x);; CREATE TABLE [log;](x); /* and; another */
		CREATE TRIGGER copy AFTER INSERT ON "t;" BEGIN
			INSERT INTO [log;] VALUES (CASE WHEN 1 THEN new.x END); INSERT INTO [log;] VALUES ('it''s; done');
		END;
		INSERT INTO "t;" VALUES (xpath_text('<a>1;2</a>', '/a')) RETURNING x;
		SELECT * FROM ` + "`log;`; -- the end"
	withStdin(t, script, "sql", "d.db", "-", "SELECT 3").exits(exitOK).prints("1;2", "1;2", "it's; done", "3")

	xpathlite(t, "sql", "d.db", "SELECT 1;\nSELECT xpath_text('<a>', '/');\nSELECT 2").exits(exitError, "statement at line 2", "xpath_text").prints("1")
	xpathlite(t, "sql", "d.db", "SELECT (1").exits(exitError, "incomplete input")
	xpathlite(t, "sql", "d.db", "BEGIN; DELETE FROM [log;]").exits(exitError, "COMMIT")
	succeeds(t, "sql", "d.db", "SELECT count(*) FROM [log;]", "VACUUM").prints("2")
}
