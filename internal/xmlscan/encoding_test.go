package xmlscan

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const anyText = "é日𝄞\uFFFD"

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// A label of "-" stands for a document without a declaration.
var encodings = []struct {
	labels   string
	encoding encoding.Encoding
	text     string
}{
	{"UTF-8 utf8 cp65001 -", unicode.UTF8, anyText},
	{"UTF-8 -", unicode.UTF8BOM, anyText},
	{"UTF-16 utf-16le UCS-2 -", utf16LE, anyText},
	{"UTF-16 UTF-16BE -", utf16BE, anyText},
	{"UTF-16 UTF-16LE unicode -", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), anyText},
	{"UTF-16 UTF-16BE -", unicode.UTF16(unicode.BigEndian, unicode.UseBOM), anyText},
	{"UTF-32 UTF-32LE -", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), anyText},
	{"UTF-32 ISO-10646-UCS-4 -", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), anyText},
	{"UTF-32 -", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), anyText},
	{"UTF-32BE -", utf32.UTF32(utf32.BigEndian, utf32.UseBOM), anyText},
	{"US-ASCII ascii ANSI_X3.4-1968", unicode.UTF8, "plain"},
	{"ISO-8859-1 iso8859_1 latin1 Latin-1 cp819", charmap.ISO8859_1, "Søren\u0080ÿ"},
	{"ISO-8859-2 latin2", charmap.ISO8859_2, "Łódź"},
	{"ISO-8859-3", charmap.ISO8859_3, "ĉĝħ"},
	{"ISO-8859-4", charmap.ISO8859_4, "āķŗ"},
	{"ISO-8859-5", charmap.ISO8859_5, "мир"},
	{"ISO-8859-6", charmap.ISO8859_6, "سلام"},
	{"ISO-8859-7 greek", charmap.ISO8859_7, "Άλφα"},
	{"ISO-8859-8 ISO-8859-8-I", charmap.ISO8859_8, "שלום"},
	{"ISO-8859-9 latin5", charmap.ISO8859_9, "İğş"},
	{"ISO-8859-10", charmap.ISO8859_10, "ŋŧĸ"},
	{"ISO-8859-11 TIS-620 windows-874", charmap.Windows874, "ไทย"},
	{"ISO-8859-13", charmap.ISO8859_13, "ąčė„"},
	{"ISO-8859-14", charmap.ISO8859_14, "ŵŷḃ"},
	{"ISO-8859-15 latin-9", charmap.ISO8859_15, "€œ"},
	{"ISO-8859-16", charmap.ISO8859_16, "șț€"},
	{"windows-1250 cp1250", charmap.Windows1250, "Łódź€"},
	{"windows-1251 cp1251 win-1251", charmap.Windows1251, "мир€"},
	{"windows-1252 Cp1252 x-cp1252", charmap.Windows1252, "€“ð”"},
	{"windows-1253", charmap.Windows1253, "Άλφα€"},
	{"windows-1254", charmap.Windows1254, "İğş€"},
	{"windows-1255", charmap.Windows1255, "שלום₪"},
	{"windows-1256", charmap.Windows1256, "سلام€"},
	{"windows-1257", charmap.Windows1257, "ąčė€"},
	{"windows-1258", charmap.Windows1258, "ơư₫"},
	{"IBM437 cp437", charmap.CodePage437, "é╬₧"},
	{"IBM850", charmap.CodePage850, "éðı"},
	{"IBM852", charmap.CodePage852, "Łódź"},
	{"IBM855", charmap.CodePage855, "мир"},
	{"IBM00858", charmap.CodePage858, "é€"},
	{"IBM860", charmap.CodePage860, "ãõ"},
	{"IBM862", charmap.CodePage862, "שלום"},
	{"IBM863", charmap.CodePage863, "Â‗"},
	{"IBM865", charmap.CodePage865, "øØ¤"},
	{"IBM866 cp866", charmap.CodePage866, "мир"},
	{"KOI8-R", charmap.KOI8R, "мир"},
	{"KOI8-U", charmap.KOI8U, "їжак"},
	{"macintosh MacRoman", charmap.Macintosh, "é∑"},
	{"x-mac-cyrillic", charmap.MacintoshCyrillic, "мир"},
	{"IBM037 ebcdic-cp-us", charmap.CodePage037, "é[^¤"},
	{"IBM1047", charmap.CodePage1047, "é[^"},
	{"IBM01140 cp1140", charmap.CodePage1140, "é[€"},
	{"GBK gb2312 cp936 EUC-CN", simplifiedchinese.GBK, "中文镕"},
	{"GB18030", simplifiedchinese.GB18030, anyText + "中\uFFFD"},
	{"HZ-GB-2312", simplifiedchinese.HZGB2312, "中文"},
	{"Big5 cp950 Big5-HKSCS", traditionalchinese.Big5, "許功蓋"},
	{"Shift_JIS sjis x-sjis cp932 MS932 Windows-31J", japanese.ShiftJIS, "表ソｱ①"},
	{"EUC-JP", japanese.EUCJP, "日本語ｱ"},
	{"ISO-2022-JP", japanese.ISO2022JP, "日本語"},
	{"EUC-KR cp949 ks_c_5601-1987", korean.EUCKR, "한글똠"},
}

// declared puts a declaration with the first of labels before body.
func declared(labels, body string) string {
	label, _, _ := strings.Cut(labels, " ")
	if label == "-" {
		return body
	}
	return `<?xml version="1.0" encoding="` + label + "\"?>\n" + body
}

func encode(t testing.TB, enc encoding.Encoding, doc string) []byte {
	t.Helper()
	encoded, err := enc.NewEncoder().Bytes([]byte(doc))
	if err != nil {
		t.Fatalf("%.80q: %v", doc, err)
	}
	return encoded
}

func TestEncodings(t *testing.T) {
	for _, c := range encodings {
		for label := range strings.FieldsSeq(c.labels) {
			doc := declared(label, "<a b='"+c.text+"'>"+c.text+"\r\n</a>")
			want := "(a b='" + c.text + "'[" + c.text + "\n])"
			if got, err := events(t, encode(t, c.encoding, doc), Options{Strict: true}); err != nil || got != want {
				t.Errorf("%s: got %q, %v, want %q", label, got, err, want)
			}
			if got, err := events(t, []byte(doc), Options{Decoded: true}); err != nil || got != want {
				t.Errorf("%s, already decoded: got %q, %v, want %q", label, got, err, want)
			}
		}
		long := strings.Repeat(c.text, 2*windowSize/len(c.text))
		doc := encode(t, c.encoding, declared(c.labels, "<a>"+long+"</a>"))
		if got, err := record(strings.NewReader(string(doc)), Options{}); err != nil || got != "(a["+long+"])" {
			t.Errorf("%s: a long text changed, or %v", c.labels, err)
		}
	}
}

func TestISO8859HasTheC1Controls(t *testing.T) {
	got, err := events(t, []byte(declared("ISO-8859-2", "<a>\x85\x93</a>")), Options{})
	if want := "(a[\u0085\u0093])"; err != nil || got != want {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

var badlyEncoded = []struct{ doc, want string }{
	{"<a>caf\xE9</a>", "1:7 byte 0xE9 is not valid UTF-8; if the document is in another encoding, declare it"},
	{"<caf\xE9/>", "1:5 declare it"},
	{declared("UTF-8", "<a>é\xE9</a>"), "2:5 correct its declaration"},
	{"<a>\xC0\x80</a>", "1:4 byte 0xC0 is not valid UTF-8"},
	{"<a>\xED\xA0\x80</a>", "1:4 byte 0xED is not valid UTF-8"},
	{"<a/>\xE6\x97", "1:5 byte 0xE6 is not valid UTF-8"},
	{declared("US-ASCII", "<a>\xE9</a>"), "2:4 byte 0xE9 is not valid US-ASCII"},
	{declared("cp1252", "<a>\x80\x81</a>"), "2:5 byte 0x81 is not valid windows-1252"},
	{declared("sjis", "<a>\x95\x5C\xFF</a>"), "2:5 byte 0xFF is not valid Shift_JIS"},
	{declared("sjis", "<a/>\x95"), "2:5 ends in the middle of a Shift_JIS character"},
	{declared("GBK", "<a>\xD6\xD0\xD6</a>"), "2:5 byte 0xD6 is not valid GBK"},
	{declared("GB18030", "<a>\x84\x31\xA4\x37\xFF</a>"), "2:5 byte 0xFF is not valid GB18030"},
	{declared("EUC-KR", "<a>\xC7\xD1\xFF</a>"), "2:5 byte 0xFF is not valid EUC-KR"},
	{declared("ISO-2022-JP", "<a>x\xE9</a>"), "2:5 not valid ISO-2022-JP"},
	{"\xFF\xFE<\x00a\x00>\x00\x00\xD8<\x00", "1:4 bytes 0x00 0xD8 are not valid UTF-16LE"},
	{"\xFE\xFF\x00<\x00a\x00>\xDC\x00", "1:4 bytes 0xDC 0x00 are not valid UTF-16BE"},
	{"<\x00a\x00/\x00>\x00\n", "1:5 ends in the middle of a UTF-16LE character"},
	{"<\x00\x00\x00\x00\x00\x11\x00", "1:2 are not valid UTF-32LE"},
	{declared("klingon", "<a/>"), `1:1 encoding "klingon" is not supported`},
	{declared("UTF-32", "<a/>"), `1:1 declares encoding "UTF-32" but its bytes are not in that encoding`},
	{"\uFEFF" + declared("latin1", "<a/>"), "1:1 starts with a UTF-8 byte-order mark"},
}

func TestBadlyEncoded(t *testing.T) {
	for _, c := range badlyEncoded {
		checkError(t, c.doc, Options{}, ErrSyntax, c.want)
	}
	checkError(t, string(encode(t, utf16BE, "\uFEFF"+declared("UTF-8", "<a/>"))), Options{}, ErrSyntax, "1:1 UTF-16BE byte-order mark")
	checkError(t, string(encode(t, utf16LE, declared("UTF-16BE", "<a/>"))), Options{}, ErrSyntax, "1:1 but is in UTF-16LE")
	checkError(t, string(encode(t, utf16LE, "<a>\r\n𝄞é</b>")), Options{}, ErrSyntax, "2:3 does not match")
	checkError(t, declared("latin1", "<a>\xE9</a>"), Options{Decoded: true}, ErrSyntax, "2:4 byte 0xE9 is not valid UTF-8")
}
