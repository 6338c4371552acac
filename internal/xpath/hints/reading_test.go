package hints_test

import (
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/hints"
)

func TestForReading(t *testing.T) {
	const page = `<table id="t"><tbody><tr/></tbody></table>`
	for _, c := range [][3]string{
		{page, "//table/tr", "`tbody`"},
		{page, "//*[@id = 't']/tr[2]", "`tbody`"},
		{page, "//table//tr[2]", ""},
		{page, "//table/tbody/tr[2]", ""},
		{`<table><tr/><tbody/></table>`, "//table/tr[2]", ""},
		{`<a b="FÃªte">cafÃ© â€™ ’</a>`, "/", "`Ãª`, which is `ê`"},
		{`<a>Fuß« é è</a>`, "/", ""},
		{`<a>plain</a>`, "/", ""},
	} {
		got := strings.Join(hints.ForReading(enginetest.Open(t, c[0]), c[1], true), "\n")
		if !strings.Contains(got, c[2]) || c[2] == "" && got != "" {
			t.Errorf("%s on %s: got %q, want %q", c[1], c[0], got, c[2])
		}
	}
}
