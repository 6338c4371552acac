package charset

import "golang.org/x/text/encoding/charmap"

func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix
}

// detect returns the encoding that the first bytes of a document suggest, and
// the length of its byte-order mark.
func detect(head []byte) (enc encoding, mark int) {
	switch {
	case hasPrefix(head, "\xEF\xBB\xBF"):
		return utf8Encoding, 3
	case hasPrefix(head, "\xFF\xFE\x00\x00"):
		return utf32LE, 4
	case hasPrefix(head, "\x00\x00\xFE\xFF"):
		return utf32BE, 4
	case hasPrefix(head, "\xFF\xFE"):
		return utf16LE, 2
	case hasPrefix(head, "\xFE\xFF"):
		return utf16BE, 2
	case hasPrefix(head, "\x4C\x6F\xA7\x94"): // "<?xm"
		return ebcdic("IBM037", charmap.CodePage037), 0
	case len(head) < 4:
		return utf8Encoding, 0
	case opensDocument(head[0]) && hasPrefix(head[1:], "\x00\x00\x00"):
		return utf32LE, 0
	case hasPrefix(head, "\x00\x00\x00") && opensDocument(head[3]):
		return utf32BE, 0
	case opensDocument(head[0]) && head[1] == 0:
		return utf16LE, 0
	case head[0] == 0 && opensDocument(head[1]):
		return utf16BE, 0
	}
	return utf8Encoding, 0
}

func opensDocument(c byte) bool {
	return c == '<' || c == ' ' || c == '\t' || c == '\r' || c == '\n'
}

// ForeignFormat names the kinds of file that are often passed in place of XML.
func ForeignFormat(head []byte) string {
	switch {
	case hasPrefix(head, "\x1F\x8B"):
		return "gzip data; decompress it first"
	case hasPrefix(head, "\x28\xB5\x2F\xFD"):
		return "zstd data; decompress it first"
	case hasPrefix(head, "\xFD7zXZ\x00"):
		return "xz data; decompress it first"
	case hasPrefix(head, "BZh") && len(head) > 4 && hasPrefix(head[4:], "1AY&SY"):
		return "bzip2 data; decompress it first"
	case hasPrefix(head, "PK\x03\x04"):
		return "a zip archive; unpack it first"
	case hasPrefix(head, "SQLite format 3\x00"):
		return "an SQLite database"
	case hasPrefix(head, "%PDF-"):
		return "a PDF file"
	}
	return ""
}
