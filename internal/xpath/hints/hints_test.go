package hints_test

import (
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/hints"
)

func TestHints(t *testing.T) {
	d := enginetest.Open(t, `<feed xmlns="urn:atom" xmlns:p="urn:p"><entry id="1" p:k="2"><title xmlns=""/><title/></entry></feed>`)
	for xpath, want := range map[string]string{
		"//@k":        "`@k` occurs only in namespace urn:p: write `@*:k`",
		"//p:entry":   "`entry` occurs only in namespace urn:atom: bind {\"xmlns:p\": \"urn:atom\"}, or write `*:entry`",
		"//@entry":    "`entry` occurs only as an element: leave out the `@`",
		"//zz | //zz": "`zz` does not occur in the document",
		"//title":     "",
	} {
		f, _ := enginetest.Begin(t, d, xpath)
		if got := strings.Join(hints.For(f, false), "\n"); got != want {
			t.Errorf("%s: got %q, want %q", xpath, got, want)
		}
	}
}
