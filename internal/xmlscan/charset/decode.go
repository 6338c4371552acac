package charset

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	xencoding "golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/transform"
)

// A decoder converts whole characters from src[:used] to dst[:n], until dst is
// full or src has no whole character left. If it stops at an invalid sequence,
// invalid is the number of bytes at src[used:] to blame, or unknownLength.
type decoder func(dst, src []byte) (n, used, invalid int)

const unknownLength = -1

// A family is a set of encodings that write the XML declaration alike.
type family uint8

const (
	familyUTF8 family = iota
	familyUTF16
	familyUTF32
	familyASCII // any legacy encoding that extends ASCII
	familyEBCDIC
)

// closer returns the byte for '>' where a declaration can still change the
// decoder, and otherwise 0.
func (f family) closer() byte {
	switch f {
	case familyUTF8:
		return '>'
	case familyEBCDIC:
		return 0x6E
	default:
		return 0
	}
}

type byteOrder uint8

const (
	eitherOrder byteOrder = iota
	littleEndian
	bigEndian
)

type encoding struct {
	name   string
	family family
	order  byteOrder

	table     *charmap.Charmap   // for one byte a character; nil is US-ASCII
	controls  bool               // bytes 0x80 to 0x9F are the C1 controls, whatever table says
	multibyte xencoding.Encoding // for the others
	shifts    bool               // the meaning of a byte depends on earlier escape sequences
}

// newDecoder returns nil for UTF-8. With surrogates, one that is alone in UTF-16
// is no fault, and comes out as the three bytes that its number would have in UTF-8.
func (e encoding) newDecoder(surrogates bool) decoder {
	switch {
	case e.family == familyUTF8:
		return nil
	case e.family == familyUTF16:
		return utf16Decoder(e.order, surrogates)
	case e.family == familyUTF32:
		return utf32Decoder(e.order)
	case e.multibyte != nil:
		return multibyteDecoder(e.multibyte, e.shifts)
	default:
		return tableDecoder(e.table, e.controls)
	}
}

func utf16Decoder(order byteOrder, surrogates bool) decoder {
	low := 0
	if order == bigEndian {
		low = 1
	}
	return func(dst, src []byte) (n, used, invalid int) {
		for used+2 <= len(src) && n+utf8.UTFMax <= len(dst) {
			r := rune(src[used+low]) | rune(src[used+1-low])<<8
			switch {
			case r < utf8.RuneSelf:
				dst[n] = byte(r)
				n++
				used += 2
				continue
			case !utf16.IsSurrogate(r):
			case r < 0xDC00 && used+4 > len(src):
				return n, used, 0
			case r < 0xDC00 && src[used+3-low]&0xFC == 0xDC:
				r = utf16.DecodeRune(r, rune(src[used+2+low])|rune(src[used+3-low])<<8)
				used += 2
			case !surrogates:
				return n, used, 2
			default:
				dst[n], dst[n+1], dst[n+2] = 0xED, 0x80|byte(r>>6)&0x3F, 0x80|byte(r)&0x3F
				n += 3
				used += 2
				continue
			}
			n += utf8.EncodeRune(dst[n:], r)
			used += 2
		}
		return n, used, 0
	}
}

func utf32Decoder(order byteOrder) decoder {
	return func(dst, src []byte) (n, used, invalid int) {
		for ; used+4 <= len(src) && n+utf8.UTFMax <= len(dst); used += 4 {
			r := rune(binary.LittleEndian.Uint32(src[used:]))
			if order == bigEndian {
				r = rune(binary.BigEndian.Uint32(src[used:]))
			}
			if !utf8.ValidRune(r) {
				return n, used, 4
			}
			n += utf8.EncodeRune(dst[n:], r)
		}
		return n, used, 0
	}
}

func tableDecoder(table *charmap.Charmap, controls bool) decoder {
	return func(dst, src []byte) (n, used, invalid int) {
		for ; used < len(src) && n+utf8.UTFMax <= len(dst); used++ {
			r := rune(src[used])
			switch {
			case controls && r < 0xA0:
			case table != nil:
				r = table.DecodeByte(src[used])
			case r >= utf8.RuneSelf:
				r = utf8.RuneError
			}
			if r == utf8.RuneError {
				return n, used, 1
			}
			n += utf8.EncodeRune(dst[n:], r)
		}
		return n, used, 0
	}
}

// multibyteDecoder wraps a decoder of x/text, which writes U+FFFD for an
// invalid sequence. Only GB18030 can also encode that character itself.
func multibyteDecoder(enc xencoding.Encoding, shifts bool) decoder {
	const replacement, replacementInGB18030 = "\uFFFD", "\x84\x31\xA4\x37"
	var t transform.Transformer = enc.NewDecoder()
	return func(dst, src []byte) (n, used, invalid int) {
		// Transform's only errors say that dst or src ran out, as its counts do.
		end, consumed, _ := t.Transform(dst, src, false)
		for {
			i := bytes.Index(dst[n:end], []byte(replacement))
			if i < 0 {
				return end, consumed, 0
			}
			if shifts {
				return i, consumed, unknownLength
			}
			// Decoding again with no room for the U+FFFD finds its source.
			_, before, _ := t.Transform(dst[n:n+i], src[used:], false)
			n, used = n+i, used+before
			if enc != simplifiedchinese.GB18030 || !hasPrefix(src[used:], replacementInGB18030) {
				return n, used, 1
			}
			n, used = n+len(replacement), used+len(replacementInGB18030)
		}
	}
}
