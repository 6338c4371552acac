package main

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/zstd"
)

func zipOf(t *testing.T, members ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		f, err := w.Create(members[i])
		must(t, err)
		_, _ = io.WriteString(f, members[i+1])
	}
	must(t, w.Close())
	return out.String()
}

func tarOf(t *testing.T, members ...string) string {
	var out strings.Builder
	w := tar.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		must(t, w.WriteHeader(&tar.Header{Name: members[i], Size: int64(len(members[i+1]))}))
		_, _ = io.WriteString(w, members[i+1])
	}
	must(t, w.Close())
	return out.String()
}

func TestReadingFlags(t *testing.T) {
	inFolder(t, "feed.xml", "<f>\n<i><t>a & b & c</t></i><i><t>caf\xE9</t></i></f>",
		"latin.xml", `<?xml version="1.0" encoding="ISO-8859-1"?><t>é</t>`,
		"site/page.html", "<!doctype html><table><tr><td>1<td>2<tr><td>3<td>4</table>", "site/other.xml", "<a/>")
	const repairs = "feed.xml:2:9: repaired 2 faults: read \"&\" as text\nfeed.xml:2:33: repaired 1 fault: read invalid UTF-8 as windows-1252: byte 0xE9\n"
	for _, args := range [][]string{
		{"load", "d.db", "feed.xml"}, {"query", "feed.xml", "//t"}, {"paths", "feed.xml"}, {"table", "feed.xml", "-q"}, {"import", "t.db", "feed.xml", "-q"},
	} {
		if o := xpathlite(t, args...); o.code == exitOK || !strings.Contains(o.stderr, "; try --repair\n") {
			t.Errorf("%q: %+v", args, o)
		}
		if o := xpathlite(t, append(args, "--repair")...); o.code != exitOK || o.stderr != repairs {
			t.Errorf("%q with --repair: %+v", args, o)
		}
		xpathlite(t, append(args, "--encoding", "klingon")...).exits(exitError, "no such encoding")
	}
	xpathlite(t, "query", "latin.xml", ".").exits(exitOK, "warning: latin.xml:1:1: the document declares ISO-8859-1", "--encoding utf-8").prints("Ã©")
	succeeds(t, "query", "latin.xml", ".", "--encoding", "utf-8").prints("é")
	xpathlite(t, "query", "site/page.html", "//td").exits(exitError, "try --html")
	succeeds(t, "query", "site", "count(//td)", "--html", "-H").prints("site/page.html\t4")
	xpathlite(t, "query", "site", "//table/tr", "--html").exits(exitNo, "tbody")
	succeeds(t, "table", "site", "--html", "--rows", "tr", "--column", "a=td[1]", "--column", "b=td[2]").prints("a,b", "1,2", "3,4")
}

func TestControlCharactersSurviveExport(t *testing.T) {
	inFolder(t, "a.xml", "<a b='&#11;'>\x1B[0m</a>")
	xpathlite(t, "load", "d.db", "a.xml", "--repair").exits(exitOK, "repaired 2 faults: kept a control character, first U+000B")
	succeeds(t, "check", "d.db")
	succeeds(t, "export", "d.db", "-o", "b.xml")
	succeeds(t, "query", "b.xml", "concat(/a/@b, /a)").prints("\x0B\x1B[0m")
}

func TestSeveralSplitsAndRoots(t *testing.T) {
	inFolder(t, "map.osm", "<osm><node/><way/><node/></osm>", "log.xml", "<e n='1'/>\n<e n='2'/>")
	succeeds(t, "load", "d.db", "map.osm", "--split", "/osm/node", "--split", "/osm/way").prints("loaded 3 documents from 1 file")
	succeeds(t, "query", "d.db", "name(*)").prints("node", "way", "node")
	xpathlite(t, "load", "d.db", "map.osm", "--split", "/osm/node", "--split", "/osm/ways").
		exits(exitOK, "warning: map.osm: no record is at /osm/ways; the closest is /osm/way")
	xpathlite(t, "load", "d.db", "log.xml").exits(exitNo, "try --repair or load --split")
	succeeds(t, "load", "d.db", "log.xml", "--split", "/e").prints("loaded 2 documents from 1 file")
	succeeds(t, "table", "log.xml", "--rows", "/fragment/e", "--repair").prints("n", "1", "2")
}

func TestArchives(t *testing.T) {
	encoder, err := zstd.NewWriter(nil)
	must(t, err)
	record := func(n int) string { return fmt.Sprintf("<r><i n='%d'/></r>", n) }
	inFolder(t, "in/a.xml.zst", string(encoder.EncodeAll([]byte(record(1)), nil)), "in/b.xml.zip", zipOf(t, "b.xml", record(2)),
		"in/c.plist", record(3), "in/d.docx", zipOf(t, "word/document.xml", record(4), "word/styles.xml", "<s/>", "word/a.png", "x"),
		"all.tar.gz", zipped(t, tarOf(t, "../../up.xml", record(5), "bad.xml", "<r>", "./up.xml", "<r/>", "z.zip", zipOf(t, "/z.xml", record(6)))),
		"none.zip", zipOf(t, "a.txt", "<a/>"), "cut.xml.gz", zipped(t, record(7))[:36])

	succeeds(t, "query", "in", "//@n", "-H").prints("in/a.xml\t1", "in/b.xml.zip/b.xml\t2", "in/c.plist\t3")
	succeeds(t, "query", "in", "name(*)", "--include", "*.docx", "--include", "document.xml", "-H").prints("in/d.docx/word/document.xml\tr")
	succeeds(t, "table", "in/d.docx", "in/a.xml.zst", "--rows", "i").prints("n", "4", "1")
	withStdin(t, read(t, "in/d.docx"), "paths", "-").exits(exitOK).prints("/r\t1", "/r/i\t1", "/r/i/@n\t1", "/s\t1")
	xpathlite(t, "paths", "none.zip").exits(exitError, "none.zip: no XML file is in this archive; --include")
	succeeds(t, "paths", "none.zip", "--include", "*.txt").prints("/a\t1")
	xpathlite(t, "query", "cut.xml.gz", "//@n").exits(exitError, "the gzip data is cut off; try --repair")
	xpathlite(t, "query", "cut.xml.gz", "//@n", "--repair").exits(exitOK, "the gzip data is cut off").prints("7")

	xpathlite(t, "load", "d.db", "all.tar.gz").exits(exitNo, "all.tar.gz/bad.xml:1:4", "also that of an earlier member").
		prints("loaded 2 documents; 2 failed")
	succeeds(t, "export", "d.db", "--dir", "out")
	if got := read(t, "out/all.tar/up.xml") + read(t, "out/all.tar/z.zip/z.xml"); !strings.Contains(got, "5") || !strings.Contains(got, "6") {
		t.Errorf("exported %s", got)
	}
}

func TestManyMembers(t *testing.T) {
	var members []string
	for i := range 4 * jobsAhead {
		members = append(members, fmt.Sprint(i, ".xml"), "<a/>")
	}
	inFolder(t, "a.tar", tarOf(t, members...), "b.zip", zipOf(t, members...))
	xpathlite(t, "load", "d.db", "a.tar", "b.zip").exits(exitOK, "--collection").prints(fmt.Sprintf("loaded %d documents", len(members)))
}

func TestSeveralFiles(t *testing.T) {
	inFolder(t, "a.xml", "<r>1</r>", "b.xml", "<r>2</r>", "bad.xml", "<r>")
	succeeds(t, "query", "a.xml", "b.xml", "/r").prints("1", "2")
	succeeds(t, "paths", "a.xml", "b.xml").prints("/r\t2")
	succeeds(t, "paths", "a.xml", "a*").prints("/r\t1")
	xpathlite(t, "query", ".", "/r").exits(exitError, "bad.xml:1:4", "1 file could not be read").prints("1", "2")
	xpathlite(t, "query", "a.xml", "/r", "b.xml").exits(exitError, "comes before the query")
}

func TestWarningsOfNaN(t *testing.T) {
	inFolder(t, "a.xml", `<r><p x="-4.0E-4" d="2024-03-01"/><p x="-2"/></r>`)
	xpathlite(t, "query", "a.xml", "//p[@x < 0]/@x").exits(exitOK, "warning: `-4.0E-4` was taken for NaN", "--exponents").prints("-2")
	succeeds(t, "query", "a.xml", "//p[@x < 0]/@x", "--exponents").prints("-4.0E-4", "-2")
	succeeds(t, "query", "a.xml", "//@d")
	if o := xpathlite(t, "query", "a.xml", "//p[@d > 2024]"); strings.Count(o.stderr, "`2024-03-01` was taken for NaN") != 1 {
		t.Errorf("%+v", o)
	}
	xpathlite(t, "table", "a.xml", "--rows", "p[not(@d > 2024)]").exits(exitOK, "warning: `2024-03-01`")
	xpathlite(t, "sql", ":memory:", `SELECT xpath_eval('<a>1e3</a>', 'sum(/a)')`).exits(exitOK, "warning: `1e3`", `"exponents"`)
}

func TestEscaper(t *testing.T) {
	var out strings.Builder
	e := escaper{w: &out}
	for _, c := range []byte("a\x1B[0m\u009B\u00A0\x7F\t\rb\r\n") {
		_, _ = e.Write([]byte{c})
	}
	if want := `a\x1b[0m\u009b` + "\u00A0\\u007f\t\\rb\r\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestTreeOnATerminal(t *testing.T) {
	inFolder(t, "a.xml", `<feed xmlns="urn:a" xmlns:p="urn:p"> <entry id="7"><title/><title>Tea
	time</title><p:x/><plain xmlns="">1</plain></entry></feed>`)
	var stdout, stderr strings.Builder
	a := &app{stdout: bufio.NewWriter(&stdout), stderr: &stderr, toTerminal: true}
	root := a.rootCommand()
	root.SetArgs([]string{"paths", "a.xml"})
	must(t, root.ExecuteContext(t.Context()))
	must(t, a.stdout.Flush())
	want := `feed       1  {urn:a}
  entry    1
    @id    1  7
    title  2  Tea time
    p:x    1
    plain  1  {} 1
`
	if diff := cmp.Diff(want, stdout.String()); diff != "" || !strings.Contains(stderr.String(), "--ns") {
		t.Errorf("%s%s", diff, stderr.String())
	}
}
