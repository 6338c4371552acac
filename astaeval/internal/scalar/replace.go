package scalar

import (
	"bytes"

	"github.com/cockroachdb/errors"
)

// ErrTooLong reports a result that would be longer than its limit.
var ErrTooLong = errors.New("the string is too long")

var errEmptyMatch = errors.New("the regular expression of replace() matches the empty string")

// AppendReplaced appends replace() of s. In replacement, $N stands for what
// group N matched, and \$ and \\ for the second character. If more than limit
// bytes would be appended, it stops short of them and returns ErrTooLong.
// With any error it returns dst as it was.
func (p *Pattern) AppendReplaced(dst, s, replacement []byte, limit int) ([]byte, error) {
	if p.matchesEmpty {
		return dst, errEmptyMatch
	}
	var pieceBuf [8]piece
	pieces, err := p.parseReplacement(pieceBuf[:0], replacement)
	if err != nil {
		return dst, err
	}

	out := dst
	add := func(text []byte) bool {
		if limit -= len(text); limit < 0 {
			return false
		}
		out = append(out, text...)
		return true
	}
	var matchBuf [2]int
	for from := 0; ; {
		match := p.find(matchBuf[:], s, from)
		if match == nil {
			if !add(s[from:]) {
				return dst, ErrTooLong
			}
			return out, nil
		}
		if match[0] == match[1] { // such as \b, which needs a word beside it
			return dst, errEmptyMatch
		}
		if !add(s[from:match[0]]) {
			return dst, ErrTooLong
		}
		for _, piece := range pieces {
			if !add(piece.expand(s, match)) {
				return dst, ErrTooLong
			}
		}
		from = match[1]
	}
}

// A piece of a replacement is literal text or, if that is nil, a group.
type piece struct {
	text  []byte
	group int
}

func (p piece) expand(s []byte, match []int) []byte {
	if p.text != nil || match[2*p.group] < 0 {
		return p.text
	}
	return s[match[2*p.group]:match[2*p.group+1]]
}

// parseReplacement appends the pieces of r to pieces.
func (p *Pattern) parseReplacement(pieces []piece, r []byte) ([]piece, error) {
	groups := p.re.NumSubexp()
	for rest := r; len(rest) > 0; {
		size := bytes.IndexAny(rest, `$\`)
		if size < 0 || p.quoted {
			size = len(rest)
		}
		switch {
		case size > 0:
			pieces = append(pieces, piece{text: rest[:size]})
		case rest[0] == '\\':
			if len(rest) < 2 || rest[1] != '\\' && rest[1] != '$' {
				return nil, replacementError(r, `"\" must be followed by "\" or "$"`)
			}
			pieces, size = append(pieces, piece{text: rest[1:2]}), 2
		default:
			group, digits := groupNumber(rest[1:], groups)
			if digits == 0 {
				return nil, replacementError(r, `"$" must be followed by a digit, or written "\$"`)
			}
			if group <= groups { // $1 to $9 are empty where there is no such group
				pieces = append(pieces, piece{group: group})
			}
			size = 1 + digits
		}
		rest = rest[size:]
	}
	return pieces, nil
}

func replacementError(replacement []byte, cause string) error {
	return errors.Newf("invalid replacement `%.40s`: %s", string(replacement), cause)
}

// groupNumber reads as many digits as give at most 9 or the number of a group.
func groupNumber(s []byte, groups int) (group, digits int) {
	for ; digits < len(s) && isDigit(s[digits]); digits++ {
		longer := group*10 + int(s[digits]-'0')
		if longer > max(groups, 9) {
			break
		}
		group = longer
	}
	return group, digits
}
