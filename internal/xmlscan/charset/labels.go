package charset

import (
	"strings"

	xencoding "golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

var (
	utf8Encoding = encoding{name: "UTF-8", family: familyUTF8}
	utf16LE      = encoding{name: "UTF-16LE", family: familyUTF16, order: littleEndian}
	utf16BE      = encoding{name: "UTF-16BE", family: familyUTF16, order: bigEndian}
	utf32LE      = encoding{name: "UTF-32LE", family: familyUTF32, order: littleEndian}
	utf32BE      = encoding{name: "UTF-32BE", family: familyUTF32, order: bigEndian}
)

func codePage(name string, table *charmap.Charmap) encoding {
	return encoding{name: name, family: familyASCII, table: table}
}

func iso8859(part string, table *charmap.Charmap) encoding {
	return encoding{name: "ISO-8859-" + part, family: familyASCII, table: table, controls: true}
}

func ebcdic(name string, table *charmap.Charmap) encoding {
	return encoding{name: name, family: familyEBCDIC, table: table}
}

func multibyte(name string, enc xencoding.Encoding) encoding {
	return encoding{name: name, family: familyASCII, multibyte: enc}
}

func shifting(name string, enc xencoding.Encoding) encoding {
	return encoding{name: name, family: familyASCII, multibyte: enc, shifts: true}
}

// lookup finds an encoding by any of its names, ignoring case, punctuation and
// a leading "x-". It is a switch because the indexes of x/text build large maps
// when the program starts, and each lacks names that are in common use.
func lookup(label string) (encoding, bool) {
	if strings.EqualFold(label, "UTF-8") {
		return utf8Encoding, true
	}
	key := strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == '.' {
			return -1
		}
		return r
	}, strings.TrimPrefix(strings.ToLower(label), "x-"))
	for _, vendor := range [...]string{"windows", "win", "cp", "csibm", "ibm", "ms", "ccsid", "dos"} {
		if number, ok := strings.CutPrefix(key, vendor); ok {
			if enc := byNumber(strings.TrimLeft(number, "0")); enc.name != "" {
				return enc, true
			}
		}
	}
	enc := byName(key)
	return enc, enc.name != ""
}

// byNumber finds an IBM or Microsoft code page.
func byNumber(number string) encoding {
	switch number {
	case "37":
		return ebcdic("IBM037", charmap.CodePage037)
	case "1047":
		return ebcdic("IBM1047", charmap.CodePage1047)
	case "1140":
		return ebcdic("IBM01140", charmap.CodePage1140)
	case "367":
		return byName("ascii")
	case "437":
		return codePage("IBM437", charmap.CodePage437)
	case "819":
		return byName("latin1")
	case "850":
		return codePage("IBM850", charmap.CodePage850)
	case "852":
		return codePage("IBM852", charmap.CodePage852)
	case "855":
		return codePage("IBM855", charmap.CodePage855)
	case "858":
		return codePage("IBM00858", charmap.CodePage858)
	case "860":
		return codePage("IBM860", charmap.CodePage860)
	case "862":
		return codePage("IBM862", charmap.CodePage862)
	case "863":
		return codePage("IBM863", charmap.CodePage863)
	case "865":
		return codePage("IBM865", charmap.CodePage865)
	case "866":
		return codePage("IBM866", charmap.CodePage866)
	case "874":
		return codePage("windows-874", charmap.Windows874)
	case "932":
		return byName("shiftjis")
	case "936":
		return byName("gbk")
	case "949":
		return byName("euckr")
	case "950":
		return byName("big5")
	case "1250":
		return codePage("windows-1250", charmap.Windows1250)
	case "1251":
		return codePage("windows-1251", charmap.Windows1251)
	case "1252":
		return codePage("windows-1252", charmap.Windows1252)
	case "1253":
		return codePage("windows-1253", charmap.Windows1253)
	case "1254":
		return codePage("windows-1254", charmap.Windows1254)
	case "1255":
		return codePage("windows-1255", charmap.Windows1255)
	case "1256":
		return codePage("windows-1256", charmap.Windows1256)
	case "1257":
		return codePage("windows-1257", charmap.Windows1257)
	case "1258":
		return codePage("windows-1258", charmap.Windows1258)
	case "54936":
		return byName("gb18030")
	case "65001":
		return utf8Encoding
	}
	return encoding{}
}

func byName(key string) encoding {
	switch key {
	case "utf8", "utf8sig", "unicode11utf8", "csutf8":
		return utf8Encoding
	case "utf16", "ucs2", "iso10646ucs2", "unicode", "csunicode", "csutf16":
		return encoding{name: "UTF-16", family: familyUTF16}
	case "utf16le", "ucs2le", "unicodelittle":
		return utf16LE
	case "utf16be", "ucs2be", "unicodebig", "unicodefffe":
		return utf16BE
	case "utf32", "ucs4", "iso10646ucs4", "csucs4":
		return encoding{name: "UTF-32", family: familyUTF32}
	case "utf32le", "ucs4le":
		return utf32LE
	case "utf32be", "ucs4be":
		return utf32BE
	case "usascii", "ascii", "us", "ansix341968", "ansix341986", "iso646us", "isoir6", "csascii":
		return codePage("US-ASCII", nil)
	case "iso88591", "latin1", "l1", "isolatin1", "isoir100", "csisolatin1":
		return iso8859("1", charmap.ISO8859_1)
	case "iso88592", "latin2", "l2", "isolatin2", "isoir101", "csisolatin2":
		return iso8859("2", charmap.ISO8859_2)
	case "iso88593", "latin3", "l3", "isoir109", "csisolatin3":
		return iso8859("3", charmap.ISO8859_3)
	case "iso88594", "latin4", "l4", "isoir110", "csisolatin4":
		return iso8859("4", charmap.ISO8859_4)
	case "iso88595", "cyrillic", "isoir144", "csisolatincyrillic":
		return iso8859("5", charmap.ISO8859_5)
	case "iso88596", "iso88596e", "iso88596i", "arabic", "asmo708", "ecma114", "isoir127", "csisolatinarabic":
		return iso8859("6", charmap.ISO8859_6)
	case "iso88597", "greek", "greek8", "ecma118", "elot928", "isoir126", "csisolatingreek":
		return iso8859("7", charmap.ISO8859_7)
	case "iso88598", "iso88598e", "iso88598i", "hebrew", "isoir138", "csisolatinhebrew":
		return iso8859("8", charmap.ISO8859_8)
	case "iso88599", "latin5", "l5", "isoir148", "csisolatin5":
		return iso8859("9", charmap.ISO8859_9)
	case "iso885910", "latin6", "l6", "isoir157", "csisolatin6":
		return iso8859("10", charmap.ISO8859_10)
	case "iso885911":
		return iso8859("11", charmap.Windows874)
	case "iso885913", "latin7", "l7":
		return iso8859("13", charmap.ISO8859_13)
	case "iso885914", "latin8", "l8", "isoceltic", "isoir199":
		return iso8859("14", charmap.ISO8859_14)
	case "iso885915", "latin9", "l9", "csisolatin9":
		return iso8859("15", charmap.ISO8859_15)
	case "iso885916", "latin10", "l10", "isoir226":
		return iso8859("16", charmap.ISO8859_16)
	case "tis620", "cstis620":
		return byNumber("874")
	case "koi8r", "koi8", "cskoi8r":
		return codePage("KOI8-R", charmap.KOI8R)
	case "koi8u", "koi8ru", "cskoi8u":
		return codePage("KOI8-U", charmap.KOI8U)
	case "macintosh", "mac", "macroman", "csmacintosh":
		return codePage("macintosh", charmap.Macintosh)
	case "maccyrillic", "macukrainian":
		return codePage("x-mac-cyrillic", charmap.MacintoshCyrillic)
	case "ebcdiccpus", "ebcdiccpca", "ebcdiccpnl", "ebcdiccpwt":
		return byNumber("37")
	case "gbk", "gb2312", "gb231280", "euccn", "chinese", "isoir58", "csgb2312", "csgbk":
		return multibyte("GBK", simplifiedchinese.GBK)
	case "gb18030", "csgb18030":
		return multibyte("GB18030", simplifiedchinese.GB18030)
	case "hzgb2312", "hz":
		return shifting("HZ-GB-2312", simplifiedchinese.HZGB2312)
	case "big5", "big5hkscs", "cnbig5", "xbig5", "csbig5":
		return multibyte("Big5", traditionalchinese.Big5)
	case "shiftjis", "sjis", "mskanji", "windows31j", "csshiftjis", "cswindows31j":
		return multibyte("Shift_JIS", japanese.ShiftJIS)
	case "eucjp", "ujis", "cseucpkdfmtjapanese":
		return multibyte("EUC-JP", japanese.EUCJP)
	case "iso2022jp", "csiso2022jp":
		return shifting("ISO-2022-JP", japanese.ISO2022JP)
	case "euckr", "uhc", "korean", "ksc5601", "ksc56011987", "ksc56011989", "isoir149", "cseuckr", "csksc56011987":
		return multibyte("EUC-KR", korean.EUCKR)
	}
	return encoding{}
}
