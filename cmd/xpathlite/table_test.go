package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const itemsXML = `<shop xmlns="urn:shop" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" name="Pots">
<title>All pots</title>
<item id="007"><price>4.50</price><stock>3</stock><tag>a</tag><tag k="v">b</tag><note>very <b>big</b></note><order>x</order></item>
<item id="8"><price>1.0E3</price><stock xsi:nil="true"/><note>a, "b"</note><order xsi:nil="1"/></item>
<item id="9"><price/><order/></item>
</shop>`

func TestTableInfersAll(t *testing.T) {
	inFolder(t, "shop.xml", itemsXML, "in/shop.xml.gz", zipped(t, itemsXML))
	succeeds(t, "load", "d.db", "shop.xml")
	const ns = `xmlns=""urn:shop"" xmlns:xsi=""http://www.w3.org/2001/XMLSchema-instance""`
	for _, source := range []string{"shop.xml", "in", "d.db", "-"} {
		withStdin(t, itemsXML, "table", source).exits(exitOK, "the records are at /shop/item").prints(
			"id,price,stock,tag,note,note_xml,order",
			`007,4.50,3,"[""a"",{""@k"":""v"",""#text"":""b""}]",very big,"<note `+ns+`>very <b>big</b></note>",x`,
			`8,1.0E3,,,"a, ""b""","<note `+ns+`>a, ""b""</note>",`,
			`9,,,,,,""`)
	}
}

func TestTableFormats(t *testing.T) {
	inFolder(t, "a.xml", `<r><x id="007" n="1.50"><v>=1+1</v><v>é</v></x><x id="8" n="-2"/></r>`)
	succeeds(t, "table", "a.xml", "-q", "--format", "json").prints(`{"id":"007","n":1.5,"v":["=1+1","é"]}`, `{"id":"8","n":-2.0,"v":null}`)
	succeeds(t, "table", "a.xml", "-q", "--format", "json", "--text").prints(`{"id":"007","n":"1.50","v":["=1+1","é"]}`, `{"id":"8","n":"-2","v":null}`)
	columns := []string{"table", "a.xml", "--rows", "x", "--column", "id=@id", "--column", "n=@n", "--column", "v"}
	succeeds(t, append(columns, "--format", "table")...).prints("id   n     v", "--   -     -", "007  1.50  =1+1", "8    -2    NULL")
	succeeds(t, append(columns, "--format", "excel")...).prints("\uFEFFid,n,v\r", `"=""007""",1.50,"=""=1+1"""`+"\r", `"=""8""",-2,`+"\r")
	xpathlite(t, columns...).exits(exitOK, "1 cell for a formula, first in row 1 of column v", "--format excel").prints("id,n,v", "007,1.50,=1+1", "8,-2,")
}

func TestExcelKeepsText(t *testing.T) {
	long := "=" + strings.Repeat("x", excelString)
	for text, want := range map[string]string{
		"plain": "plain", "12 Main Street": "12 Main Street", "-": "-", "": `""`, "a;=b": `"a;=b"`,
		"MARCH1": `"=""MARCH1"""`, "1/2": `"=""1/2"""`, "0E68": `"=""0E68"""`, "true": `"=""true"""`, "#N/A": `"=""#N/A"""`,
		"+49 30": `"=""+49 30"""`, "@me": `"=""@me"""`, ` ="a"`: `"="" =""""a"""""""`, long: "'" + long, "=a\nb": "\"'=a\nb\"",
	} {
		if got := excelField(text); got != want {
			t.Errorf("%q is written as %s, want %s", text, got, want)
		}
	}
	const query = `SELECT '007' AS a, 7 AS b, 1234567890123456 AS c, NULL AS d, '=A1' AS e`
	succeeds(t, "sql", ":memory:", query, "--format", "excel").prints("\uFEFFa,b,c,d,e\r", `"=""007""",7,"=""1234567890123456""",,"=""=A1"""`+"\r")
	xpathlite(t, "sql", ":memory:", query, "--format", "csv").exits(exitOK, "formula", "column e").prints("007,7,1234567890123456,,=A1")
}

// manyRecords makes several groups.
func manyRecords(last string) (xml string, records int) {
	var b strings.Builder
	for b.WriteString(`<r v="1"><head>h</head>`); b.Len() < 3*groupSize; records++ {
		fmt.Fprintf(&b, `<x id="%d"><text>%s</text></x>`, records+1, strings.Repeat("word ", 100))
	}
	return b.String() + last + "<tail>t</tail></r>", records + 1
}

func TestTableLooksBeyondTheRecord(t *testing.T) {
	xml, n := manyRecords(`<x id="0E68"/>`)
	inFolder(t, "a.xml", xml)
	for column, want := range map[string]string{
		"../@v": "1", "/r/head": "h", "following::tail": "t", "../tail": "t", "count(preceding-sibling::x)": fmt.Sprint(n - 1), "@id[. = '0E68']": "0E68",
	} {
		lines := strings.Split(succeeds(t, "table", "a.xml", "--rows", "/r/x", "--column", "c="+column).stdout, "\n")
		if len(lines) != n+2 || lines[n] != want {
			t.Errorf("%s: %d lines that end with %q, want %d and %q", column, len(lines)-1, lines[len(lines)-2], n+1, want)
		}
	}
	// The last record decides the type of the first.
	if out := succeeds(t, "table", "a.xml", "-q", "--format", "json").stdout; !strings.HasPrefix(out, `{"id":"1",`) {
		t.Errorf("the first row is %.20s", out)
	}
}

func TestTableOfSeveralRoots(t *testing.T) {
	const log = `<?xml version="1.0"?><e at="1"><m>a</m></e> <?xml version="1.0"?><e at="2"/>`
	withStdin(t, log, "table", "-", "-q").exits(exitOK).prints("at,m", "1,a", "2,")
	withStdin(t, log, "table", "-", "--rows", "/e", "--column", "n=count(//*)").exits(exitOK).prints("n", "2", "1")
}

func TestRowsAtAnyDepth(t *testing.T) {
	for flag, want := range map[string]string{
		"a": "//a", "a/b[c]": "//a/b[c]", "a[x] | /b | (c)": "//a[x] | /b | (//c)", "Q{u}a": "//Q{u}a", "*/a": "*/a", "/": "/", "(a)[1]": "(a)[1]",
	} {
		if got, err := rowsPath(flag); got != want || err != nil {
			t.Errorf("--rows %s is %s, %v; want %s", flag, got, err, want)
		}
	}
}

func TestTablePrefixes(t *testing.T) {
	inFolder(t, "a.xml", `<r><x><d:v xmlns:d="urn:d">1</d:v></x></r>`, "b.xml", `<r><x><e:v xmlns:e="urn:d">2</e:v></x></r>`)
	succeeds(t, "table", "a.xml", "b.xml", "--rows", "x", "--column", "v=d:v").prints("v", "1", "2")
	xpathlite(t, "table", "b.xml", "--rows", "x", "--column", "v=d:v").exits(exitError, "column v", "--ns d=URI")
	succeeds(t, "table", "b.xml", "--rows", "x[v > $n]", "--column", "v=d:v", "--ns", "d=urn:d", "--json-var", "n=1").prints("v", "2")
}

func TestSchemaGivesTheSameCells(t *testing.T) {
	inFolder(t)
	check := func(xml string, flags ...string) {
		t.Helper()
		write(t, "a.xml", xml)
		args := append([]string{"table", "a.xml", "-q", "--format", "json"}, flags...)
		schema := succeeds(t, append(args, "--schema")...).stdout
		query := fmt.Sprintf("SELECT * FROM %s(%s)", strings.Fields(schema)[3], quoted(xml, "'"))
		want, got := jsonCells(t, succeeds(t, args...).stdout), jsonCells(t, succeeds(t, "sql", ":memory:", schema, query, "--format", "json").stdout)
		if diff := cmp.Diff(want, got); diff != "" || len(want) == 0 {
			t.Fatalf("%s\n%s(-table +xml_table):\n%s", xml, schema, diff)
		}
	}
	check(itemsXML)
	check(itemsXML, "--text")
	check(itemsXML, "--column", "stock", "--column", "price", "--column", "twice=price * 2", "--column", "tagged=boolean(tag)", "--column", "it's=../@name")
	check(`<r><g k="1"><x><node>1</node><_doc>2</_doc><rows>3</rows><path>4</path><sample>5</sample></x></g><g k="2"><x/></g></r>`, "--rows", "x")
	for seed := range uint64(60) {
		xml, _ := randomRecords(seed)
		check(xml)
		check(xml, "--rows", "/r/x")
	}
}

// jsonCells reads lines of JSON. An array is its text, as it is in SQL.
func jsonCells(t *testing.T, lines string) (rows []map[string]string) {
	for line := range strings.Lines(lines) {
		var raw map[string]json.RawMessage
		must(t, json.Unmarshal([]byte(line), &raw))
		row := map[string]string{}
		for name, value := range raw {
			if row[name] = string(value); value[0] == '[' {
				row[name] = toJSON(string(value))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func TestTableRefusals(t *testing.T) {
	var wide strings.Builder
	for i := range maxFoundColumns + 1 {
		fmt.Fprintf(&wide, "<c%d/>", i)
	}
	withStdin(t, "<r>"+wide.String()+"</r>", "table", "-").exits(exitError, "5001 columns")
	inFolder(t, "shop.xml", itemsXML, "bad.xml", "<r>\n<x></r>")
	xpathlite(t, "table", "shop.xml", "--rows", "/shop/itme").exits(exitNo, "no record is at /shop/itme", "records at /shop/item").prints()
	xpathlite(t, "table", "shop.xml", "--rows", "itme", "--column", "a=b").exits(exitNo, "no record is at //itme").prints()
	xpathlite(t, "table", "shop.xml", "--rows", "item", "--column", "c=cost").exits(exitOK, "column c is NULL in every row")
	xpathlite(t, "table", "shop.xml", "--rows", "count(/*)").exits(exitError, "must select nodes")
	xpathlite(t, "table", "shop.xml", "--rows", "a", "--rows", "b").exits(exitError, "one --rows")
	xpathlite(t, "table", "shop.xml", "--column", "a=b[").exits(exitError, "column a")
	xpathlite(t, "table", "shop.xml", "--column", "a=b", "--column", "A=c").exits(exitError, "two columns")
	xpathlite(t, "table", "shop.xml", "--rows", "item", "--ns", "urn:shop").exits(exitError, "--ns p=urn:shop")
	xpathlite(t, "table", "shop.xml", "--doc", "a").exits(exitError, "--doc")
	xpathlite(t, "table", "shop.xml", "bad.xml").exits(exitError, "bad.xml:2:4").prints()
	xpathlite(t, "table", "none.xml").exits(exitError, "none.xml: no such file")
}
