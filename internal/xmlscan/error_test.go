package xmlscan

import (
	"strings"
	"testing"
)

func TestMessagesQuoteAsUnicode15(t *testing.T) {
	const garay = "\U00010D50" // a letter since Unicode 16
	for _, doc := range []string{"é#", "<a/>é#", "<é#:a/>", "<a:b:é#/>", "<a b=#/>", "<a>&# </a>"} {
		_, err := count(t.Context(), strings.ReplaceAll(doc, "#", garay))
		if err == nil || !strings.Contains(err.Error(), strings.Repeat("é", strings.Count(doc, "é"))+`\U00010d50`) {
			t.Errorf("%s: got %v", doc, err)
		}
	}
}
