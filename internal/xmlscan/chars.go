// This file classifies characters, eight bytes at a time where that pays.
//
// The functions on words return a mask with the top bit set in each byte that
// matches. Unless one says that it is exact, bytes after the first match may
// be marked wrongly, so only the lowest bit set has a meaning.

package xmlscan

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

const (
	ones    = 0x0101010101010101
	topBits = 0x8080808080808080
)

func word(b []byte, i int) uint64 { return binary.LittleEndian.Uint64(b[i : i+8 : i+8]) }

func firstMarked(mask uint64) int { return bits.TrailingZeros64(mask) >> 3 }

// below and equal hold for ASCII c. Their results go through marks, which may
// be applied once to several of them together.
func below(w uint64, c byte) uint64 { return w - ones*uint64(c) }
func equal(w uint64, c byte) uint64 { return (w ^ ones*uint64(c)) - ones }
func marks(w, tests uint64) uint64  { return tests &^ w & topBits }

// unusual marks exactly the bytes other than tab, line feed and 0x20 to 0x7F.
func unusual(w uint64) uint64 {
	low := w &^ topBits
	printable := low + ones*(0x80-' ')
	tabOrLineFeed := (low + ones*(0x80-'\t')) &^ (low + ones*(0x80-'\n'-1))
	return (w | ^(printable | tabOrLineFeed)) & topBits
}

// accept checks the characters of pending and normalises its line ends in
// place. It returns the length of the result, and leaves in pending what
// starts with an illegal or incomplete character.
func (w *window) accept() int {
	text := w.pending
	if len(text) == 0 {
		return 0
	}
	read, written := 0, 0
	afterCR := w.afterCR
	for read < len(text) {
		if afterCR && text[read] == '\n' {
			read++
		}
		end := legalEnd(text, read)
		if written != read {
			copy(text[written:], text[read:end])
		}
		written += end - read
		read = end
		if afterCR = read < len(text) && text[read] == '\r'; !afterCR {
			break
		}
		text[written] = '\n'
		read, written = read+1, written+1
	}
	w.afterCR, w.pending = afterCR, text[read:]
	w.illegal = utf8.FullRune(w.pending)
	return written
}

// legalEnd returns the offset of the first carriage return, illegal character
// or incomplete character in text[i:], or len(text).
func legalEnd(text []byte, i int) int {
	for {
		for i+32 <= len(text) {
			b := text[i : i+32]
			if unusual(word(b, 0))|unusual(word(b, 8))|unusual(word(b, 16))|unusual(word(b, 24)) != 0 {
				break
			}
			i += 32
		}
		for ; i+8 <= len(text); i += 8 {
			if mask := unusual(word(text, i)); mask != 0 {
				i += firstMarked(mask)
				break
			}
		}
		if i == len(text) {
			return i
		}
		if c := text[i]; c < utf8.RuneSelf {
			if c < ' ' && c != '\t' && c != '\n' {
				return i
			}
			i++
		}
		for i < len(text) && text[i] >= utf8.RuneSelf {
			switch c := text[i]; {
			case c >= 0xC2 && c <= 0xDF && i+1 < len(text) && text[i+1]&0xC0 == 0x80:
				i += 2
			case c >= 0xE1 && c <= 0xEC && i+2 < len(text) && text[i+1]&0xC0 == 0x80 && text[i+2]&0xC0 == 0x80:
				i += 3
			default:
				r, size := utf8.DecodeRune(text[i:])
				if size == 1 || !xmlchar.IsChar(r) {
					return i
				}
				i += size
			}
		}
	}
}

// countCharacters counts the characters of valid UTF-8.
func countCharacters(text []byte) int {
	count, i := len(text), 0
	for ; i+8 <= len(text); i += 8 {
		w := word(text, i)
		if continuations := w &^ (w << 1) & topBits; continuations != 0 {
			count -= bits.OnesCount64(continuations)
		}
	}
	for _, c := range text[i:] {
		if !utf8.RuneStart(c) {
			count--
		}
	}
	return count
}

func textStops(w uint64) uint64 { return marks(w, equal(w, '<')|equal(w, '&')|equal(w, ']')) }

// textEnd returns the offset of the first '<', '&' or ']' in text[i:], or len(text).
func textEnd(text []byte, i int) int {
	for ; i+8 <= len(text); i += 8 {
		if mask := textStops(word(text, i)); mask != 0 {
			return i + firstMarked(mask)
		}
	}
	for i < len(text) && text[i] != '<' && text[i] != '&' && text[i] != ']' {
		i++
	}
	return i
}

// valueEnd returns the offset of the first quote, '<', '&', tab or line end in
// text[i:], or len(text).
func valueEnd(text []byte, i int, quote byte) int {
	for ; i+8 <= len(text); i += 8 {
		w := word(text, i)
		if mask := marks(w, equal(w, quote)|equal(w, '<')|equal(w, '&')|below(w, ' ')); mask != 0 {
			return i + firstMarked(mask)
		}
	}
	for i < len(text) && text[i] != quote && text[i] != '<' && text[i] != '&' && text[i] >= ' ' {
		i++
	}
	return i
}

// nameStops marks the bytes that can follow a name in a tag, and others that
// are in no name: blank space, '/', and '<' to '?'.
func nameStops(w uint64) uint64 {
	return marks(w, below(w, ' '+1)|equal(w, '/')|equal(w|ones*3, '?'))
}

// nameEnd returns the offset of the first character in text[i:] that cannot be
// part of a name, or len(text).
func nameEnd(text []byte, i int) int {
	for i < len(text) {
		c := text[i]
		if c < utf8.RuneSelf {
			if !isLetter(c) && !isDigit(c) && c != '_' && c != ':' && c != '-' && c != '.' {
				break
			}
			i++
			continue
		}
		r, size := utf8.DecodeRune(text[i:])
		if !xmlchar.IsName(r) {
			break
		}
		i += size
	}
	return i
}

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }
func isDigit(c byte) bool  { return c-'0' < 10 }
