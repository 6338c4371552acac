package reference

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// Its nodes are 1 a, 2 @id, 3 @xml:lang, 4 b, 5 "1", 6 p:b, 7 @id, 8 @p:x,
// 9 "4", 10 the comment, 11 c, 12 @xml:id, 13 d and 14 the instruction.
const sample = `<!DOCTYPE a [<!ATTLIST p:b id ID #IMPLIED>]>` +
	`<a xmlns:p="u" xmlns:q="v" id="k" xml:lang="en-GB"><b>1</b><p:b id="k" p:x="2">4</p:b><!--n-->` +
	`<c xmlns="w" xmlns:q="z" xmlns:s="u" xml:id="k"><d xmlns=""/></c><?t i?></a>`

func mustParse(t *testing.T, text string) *Doc {
	t.Helper()
	d, err := Parse(text)
	if err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return d
}

// show prints a result; a node is its number, with its prefix if it has one.
func show(result any) string {
	ids, ok := result.([]ID)
	if !ok {
		return fmt.Sprint(result)
	}
	list := make([]string, len(ids))
	for i, id := range ids {
		if list[i] = strconv.Itoa(id.Pre); id.Namespace {
			list[i] += ":" + id.Prefix
		}
	}
	return fmt.Sprint(list)
}

func TestEval(t *testing.T) {
	d := mustParse(t, sample)
	for query, want := range map[string]string{
		"//b":                         "[4]",
		"//*:b | //Q{w}*":             "[4 6 11]",
		"//s:b/@*":                    "[7 8]",
		"//@p:x/following::node()":    "[9 10 11 13 14]",
		"//@p:x/preceding::node()":    "[4 5]",
		"//@*/following-sibling::*":   "[]",
		"//d/ancestor::*[1]":          "[11]",
		"(//d/ancestor::*)[1]":        "[1]",
		"//d/preceding::*[last()]":    "[4]",
		"//*:c/namespace::*":          "[11:xml 11:p 11: 11:q 11:s]",
		"//d/namespace::*":            "[13:xml 13:p 13:q 13:s]",
		"a/@id | a/namespace::p | a":  "[1 1:p 2]",
		"a/namespace::p/following::b": "[4]",
		"id(' j k ')":                 "[6]",
		"//text()[lang('EN')]":        "[5 9]",
		"//*[. > $two][. != 14]":      "[6]",
		"$none = false()":             "true",
		"//*:b != //*:b":              "true",
		"concat(min(//*:b), max(//*:b), avg(//*:b), avg($none), abs(-3))": "142.5NaN3",
		"concat(exists(''), empty(''), exists($none), empty($none))":      "truefalsefalsetrue",
		"concat(string-join(//*:b, '+'), string-join(2))":                 "1+42",
		"concat(upper-case('aß'), lower-case('É'), ends-with('ab', 'b'))": "ASSétrue",
		`replace('bAnana', '(a) n', '$10\$', 'ix')`:                       "bA0$a0$a",
		"matches('ab', '.', 'q')":                                         "false",
		"1 div round(-0.5)":                                               "-Inf",
		"round(0.49999999999999994)":                                      "0",
	} {
		got, err := d.Eval(query, Env{Variables: Variables})
		if err != nil || show(got) != want {
			t.Errorf("%s: got %s, %v; want %s", query, show(got), err, want)
		}
	}
	if d.Len() != 15 {
		t.Errorf("Len() = %d", d.Len())
	}
}

func TestEnv(t *testing.T) {
	d := mustParse(t, sample)
	for _, c := range []struct {
		query string
		env   Env
		want  string
	}{
		{"//b/@id", Env{Namespaces: map[string]string{"": "u"}}, "[7]"},
		{"//b", Env{Namespaces: map[string]string{"": "*"}}, "[4 6]"},
		{"//p:*", Env{Namespaces: map[string]string{"p": "w"}}, "[11]"},
		{"..", Env{Context: ID{Pre: 8}}, "[6]"},
		{"string()", Env{Context: ID{Pre: 13, Namespace: true, Prefix: "q"}}, "z"},
	} {
		if got, err := d.Eval(c.query, c.env); err != nil || show(got) != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.query, show(got), err, c.want)
		}
	}
}

func TestEvalErrors(t *testing.T) {
	d := mustParse(t, sample)
	for _, query := range []string{
		"a[", "x[$unbound]", "$word/a", "x/none:a", "q:a",
		"matches('', '(')", "matches('', 'a', 'g')", "replace('', 'a*', '')", "replace('', 'a', '$')",
	} {
		if got, err := d.Eval(query, Env{Variables: Variables}); err == nil {
			t.Errorf("%s: got %v", query, got)
		}
	}
	if _, err := d.Eval("//*[//*]", Env{MaxSteps: 50}); !errors.Is(err, ErrTooSlow) {
		t.Errorf("past MaxSteps: got %v", err)
	}
	if _, err := d.Eval(".", Env{Context: ID{Pre: d.Len()}}); err == nil {
		t.Error("a context node outside the document was accepted")
	}
}

type conformanceCase struct {
	ID, Doc, XML, Query, Type string
	Hex                       string `json:"xml_hex"`
	NS                        map[string]string
	Expect                    any
}

func (c conformanceCase) document(t *testing.T, folder string) []byte {
	t.Helper()
	content, err := hex.DecodeString(c.Hex)
	if c.Doc != "" {
		content, err = os.ReadFile(filepath.Join(folder, c.Doc))
	}
	if err != nil {
		t.Fatal(err)
	}
	return append(content, c.XML...)
}

// expected puts a result in the form of a case's expectation.
func expected(d *Doc, result any) any {
	switch result := result.(type) {
	case float64:
		return formatNumber(result)
	case []ID:
		values := []any{}
		for _, id := range result[:min(len(result), 20)] {
			text, _ := d.Eval("string()", Env{Context: id})
			values = append(values, text)
		}
		return map[string]any{"count": float64(len(result)), "strings": values}
	default:
		return result
	}
}

// expectedItems is expected for a case that lists a sequence.
func expectedItems(d *Doc, result any) (items []any) {
	switch result := result.(type) {
	case []ID:
		for _, id := range result {
			items = append(items, expectedItems(d, id)...)
		}
	case []any:
		for _, item := range result {
			items = append(items, expectedItems(d, item)...)
		}
	case ID:
		text, _ := d.Eval("string()", Env{Context: result})
		return []any{text}
	default:
		return []any{result}
	}
	return items
}

// legalInXPath3 are queries that the cases of XPath 1.0 expect to be refused.
var legalInXPath3 = []string{"round(1, 2)", "count(1)", "count(true())", "count('')", "sum(1)", "+5", "1[1]"}

func TestConformanceCases(t *testing.T) {
	data := os.Getenv("XPATHLITE_DATA")
	if data == "" {
		t.Skip("XPATHLITE_DATA is not set")
	}
	files, _ := filepath.Glob(filepath.Join(data, "xpath*", "*.jsonl"))
	ran, unread := 0, 0
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for line := range bytes.Lines(content) {
			var c conformanceCase
			if err := json.Unmarshal(line, &c); err != nil {
				t.Fatal(err)
			}
			text := c.document(t, filepath.Dir(file))
			d, err := Parse(string(text))
			if err != nil || !utf8.Valid(text) {
				unread++
				continue
			}
			ran++
			got, err := d.Eval(c.Query, Env{Namespaces: c.NS})
			if c.Type == "items" {
				got = expectedItems(d, got)
			} else {
				got = expected(d, got)
			}
			diff := cmp.Diff(c.Expect, got, cmpopts.EquateEmpty(), cmpopts.EquateApprox(1e-12, 0))
			if diff != "" && !slices.Contains(legalInXPath3, c.Query) {
				t.Errorf("%s: %s: %v\n%s", c.ID, c.Query, err, diff)
			}
		}
	}
	t.Logf("%d cases ran, and %d have a document that Parse cannot read", ran, unread)
	if ran == 0 || unread > ran/100 {
		t.Error("too few cases ran")
	}
}
