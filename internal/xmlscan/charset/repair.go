// This file doubts a declaration of a legacy encoding.
//
// Text in a legacy encoding is almost never valid UTF-8 for long, though a few
// bytes of it may be: in Latin-1, "ß«" is. So a repair passes ASCII through,
// and at the first other byte looks far ahead and decides once for the rest.

package charset

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// evidenceSize is how many bytes decide whether a legacy encoding is really UTF-8.
const evidenceSize = 1 << 20

// A Change says that a repair reads the input from here on in another encoding
// than the declared one. It is no failure.
type Change string

func (c Change) Error() string { return string(c) }

func readAs(declared, used string) Change {
	return Change(fmt.Sprintf("%s read as %s", declared, used))
}

// A doubt is what is known about whether a legacy encoding is truly declared.
type doubt struct {
	declared  string
	undecided bool // a repair has met only ASCII
	latin1    bool // a repair has met none of the bytes in which ISO-8859-1 and windows-1252 differ

	watching  bool // without a repair: all the bytes so far are valid UTF-8
	multibyte bool // and some are not ASCII
	partial   []byte
}

// isWestern reports whether e is windows-1252 or is often written for it.
func (e encoding) isWestern() bool {
	return e.name == "ISO-8859-1" || e.name == "windows-1252" || e.name == "US-ASCII"
}

func (r *Reader) startDoubting() {
	if e := r.encoding; e.family == familyASCII && !e.shifts {
		r.doubt = doubt{declared: e.name, undecided: r.opts.Repair, watching: r.opts.Watch && !r.opts.Repair && e.multibyte == nil}
	}
}

// certain returns how much of src can be decoded before reconsider must look again.
func (d *doubt) certain(src []byte) int {
	i := -1
	switch {
	case d.undecided:
		i = slices.IndexFunc(src, func(c byte) bool { return c >= utf8.RuneSelf })
	case d.latin1:
		i = slices.IndexFunc(src, differsInWindows1252)
	}
	if i < 0 {
		return len(src)
	}
	return i
}

func differsInWindows1252(c byte) bool { return c >= 0x80 && c < 0xA0 && Windows1252(c) != rune(c) }

// Windows1252 returns the character of a byte as browsers have it: the five
// that the code page leaves out are control characters.
func Windows1252(c byte) rune {
	if r := charmap.Windows1252.DecodeByte(c); r != utf8.RuneError {
		return r
	}
	return rune(c)
}

// reconsider changes the encoding if the next byte calls for that.
func (r *Reader) reconsider() Change {
	d := &r.doubt
	if d.undecided && r.raw[0] >= utf8.RuneSelf {
		d.undecided = false
		switch {
		case r.aheadIsUTF8():
			r.use(utf8Encoding)
			return readAs(d.declared, "UTF-8")
		case r.encoding.isWestern():
			r.decode, d.latin1 = decodeWindows1252, d.declared == "ISO-8859-1"
			if d.declared == "US-ASCII" {
				return readAs(d.declared, "windows-1252")
			}
		}
	}
	if d.latin1 && differsInWindows1252(r.raw[0]) {
		d.latin1 = false
		return readAs(d.declared, "windows-1252")
	}
	return ""
}

func decodeWindows1252(dst, src []byte) (n, used, invalid int) {
	for ; used < len(src) && n+utf8.UTFMax <= len(dst); used++ {
		n += utf8.EncodeRune(dst[n:], Windows1252(src[used]))
	}
	return n, used, 0
}

// aheadIsUTF8 reads ahead, and reports whether what comes next is UTF-8.
func (r *Reader) aheadIsUTF8() bool {
	for len(r.raw) < evidenceSize && r.srcErr == nil {
		if len(r.raw) == len(r.buffer) {
			r.buffer = make([]byte, 2*len(r.buffer))
		}
		r.fill()
	}
	evidence, _ := cutPartial(r.raw[:min(len(r.raw), evidenceSize)])
	// Many characters of the East Asian encodings are also two bytes of UTF-8,
	// while those languages take three bytes a character in UTF-8.
	hasLong := slices.ContainsFunc(evidence, func(c byte) bool { return c >= 0xE0 })
	return len(evidence) > 0 && utf8.Valid(evidence) && (r.encoding.multibyte == nil || hasLong)
}

// cutPartial parts text before a last character of UTF-8 that is incomplete.
func cutPartial(text []byte) (whole, partial []byte) {
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax+1); i-- {
		if utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return text[:i], text[i:]
		}
	}
	return text, nil
}

// watch is given every byte that is decoded.
func (d *doubt) watch(src []byte) {
	if !d.watching {
		return
	}
	if len(d.partial) > 0 {
		src = slices.Concat(d.partial, src)
	}
	whole, partial := cutPartial(src)
	d.partial = slices.Clone(partial)
	d.watching = utf8.Valid(whole)
	d.multibyte = d.multibyte || utf8.RuneCount(whole) < len(whole)
}

// Misdeclared returns the declared encoding if that has one byte a character,
// but all that was read is UTF-8 with more than ASCII. It needs Options.Watch.
func (r *Reader) Misdeclared() string {
	if d := &r.doubt; d.watching && d.multibyte {
		return d.declared
	}
	return ""
}
