package main

import (
	"bytes"
	"encoding/json"
	"strings"
)

var (
	// oneLine shows the line breaks in a value, so that it takes one line.
	oneLine = strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace
	// oneField is oneLine for a value among others that tabs separate.
	oneField = strings.NewReplacer("\n", `\n`, "\r", `\r`, "\t", `\t`).Replace
)

// oneLineXML writes the line breaks in serialised XML as references, which parse
// to the same text. A comment or a processing instruction has no references, and
// keeps its line breaks.
func oneLineXML(xml string) string {
	var out strings.Builder
	for xml != "" {
		opener, closer := "<!--", "-->"
		if strings.HasPrefix(xml, "<?") {
			opener, closer = "<?", "?>"
		}
		if after, ok := strings.CutPrefix(xml, opener); ok {
			inside, rest, _ := strings.Cut(after, closer)
			out.WriteString(opener + inside + closer)
			xml = rest
			continue
		}
		end := strings.IndexByte(xml[1:], '<') + 1
		if end == 0 {
			end = len(xml)
		}
		out.WriteString(strings.ReplaceAll(xml[:end], "\n", "&#10;"))
		xml = xml[end:]
	}
	return out.String()
}

// toJSON encodes a value that cannot fail to, and leaves <, > and & as they are.
func toJSON(value any) string {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err)
	}
	return strings.TrimSuffix(out.String(), "\n")
}
