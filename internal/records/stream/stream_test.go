package stream_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/internal/records/stream"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
	"github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
)

const maxSize = 1 << 24

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var bound = must(bindings.New(reference.Variables, reference.Namespaces))

// whole returns the cells of a column, evaluated one by one on the whole document.
func whole(t *testing.T, xml, rows, column string) (cells []string, err error) {
	in := engine.Input{Doc: indextest.Open(t, indextest.Build(t, xml)), Bindings: bound, MaxString: maxSize}
	nodes, err := must(engine.Compile(rows)).AppendNodes(t.Context(), nil, &in)
	program := must(engine.Compile(column))
	for _, in.Node = range nodes {
		text, found, err := program.AppendText(t.Context(), nil, &in)
		if err != nil {
			return nil, err
		}
		cells = append(cells, show(text, found))
	}
	return cells, err
}

func show(text []byte, found bool) string {
	if !found || string(text) == "NaN" {
		return "NULL"
	}
	return fmt.Sprintf("%q", text)
}

// streamed returns the same from groups of a size, and how many those were.
func streamed(t *testing.T, xml, rows, column string, size int) (cells []string, groups int) {
	reader, program := must(records.NewReader([]records.Column{{Path: column}})), must(engine.Compile(rows))
	scan := func(h xmlscan.Handler) error {
		return xmlscan.Scan(t.Context(), strings.NewReader(xml), h, xmlscan.Options{})
	}
	plan := must(stream.NewPlan([]string{rows}, []string{column}))
	err := plan.Groups(t.Context(), stream.Limits{Group: size, Index: maxSize}, scan, func(blob []byte) error {
		groups++
		in := &engine.Input{Doc: indextest.Open(t, blob), Bindings: bound, MaxString: maxSize}
		return reader.Read(t.Context(), in, must(program.AppendNodes(t.Context(), nil, in)), func(_ index.Node, row [][]byte) error {
			cells = append(cells, show(row[0], row[0] != nil))
			return nil
		})
	})
	if err != nil {
		t.Fatalf("%s of %s in %s: %v", column, rows, xml, err)
	}
	return cells, groups
}

func TestGroupsAreNoLargerThanNeeded(t *testing.T) {
	group := `<g n="1"><t>title</t><x id="1"><v>1</v></x><x id="2"><v>2</v></x></g>`
	// A group ends only once it outweighs its ancestors.
	group = strings.ReplaceAll(group, "</", strings.Repeat(" ", 60)+"</")
	xml := `<r v="9" xml:lang="en">` + strings.Repeat(group, 3) + `</r>`
	for _, c := range []struct {
		rows, column string
		groups       int
	}{
		{"/r/g/x", "v", 6},
		{"//x[@id = 1]", "concat(../@n, ancestor::r/@v, /*/@v, name(..), lang('en'), count(ancestor::*))", 6},
		{"/r/g[@n]/x/@id", ".", 6},
		{"/r/g/x | /r/g/t", "v[last()]/..", 9},
		{"/r/g/x", "../t", 3},
		{"/r/g/x", "..", 3},
		{"/r/g/x", "count(preceding-sibling::x)", 3},
		{"/r/g/x[2]", "v", 3},
		{"/r/g[t]/x", "v", 3},
		{"/r/g/x", "following::v", 1},
		{"/r/g/x", "/r/g[2]/t", 1},
		{"/r/g/x", "ancestor::g/t", 1},
		{"(//x)[3]", "v", 1},
	} {
		got, groups := streamed(t, xml, c.rows, c.column, 1)
		if diff := cmp.Diff(must(whole(t, xml, c.rows, c.column)), got); diff != "" || groups != c.groups || len(got) == 0 {
			t.Errorf("%s of %s: %d groups, want %d\n%s", c.column, c.rows, groups, c.groups, diff)
		}
	}
}

func TestGroupsAgreeWithTheWholeDocument(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	paths := []string{"/*/*", "/*/*/*", "/*/*/*/*", "//b", "/*//c", "//a/b", "/*/*/*[1]", "/*/*[@id]/*", "/*/*/*/@*", "/*/*/b | //c", "/*/*/*/text()", "/*/*/*/.."}
	inPieces := 0
	for range 6000 {
		xml := reference.RandomDoc(r, 60, []reference.Shape{reference.Bushy, reference.Regular}[r.IntN(2)]).XML()
		rows, column := paths[r.IntN(len(paths))], reference.RandomQuery(r, min(reference.Fragment(r.IntN(int(reference.Sequences)+2)), reference.Sequences))
		if strings.HasPrefix(column, "/") && len(column) > 1 && r.IntN(4) > 0 {
			column = []string{".", "..", "../..", "*"}[r.IntN(4)] + column
		}
		if r.IntN(4) == 0 {
			rows = reference.RandomQuery(r, reference.Axes)
		}
		if _, err := engine.Compile(column); err != nil {
			continue
		}
		want, err := whole(t, xml, rows, column)
		if err != nil {
			continue
		}
		got, groups := streamed(t, xml, rows, column, 1+r.IntN(60))
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("%s of %s in %s (-whole +streamed):\n%s", column, rows, xml, diff)
		}
		if groups > 1 {
			inPieces++
		}
	}
	if inPieces < 500 {
		t.Errorf("only %d cases had several groups", inPieces)
	}
}
