package scalar

import (
	"bytes"
	"slices"

	"github.com/cockroachdb/errors"
)

// ErrTooLong reports a result that would be longer than its limit.
var ErrTooLong = errors.New("the string is too long")

var errEmptyMatch = errors.New("the regular expression of replace() matches the empty string")

// AppendReplaced appends replace() of s. In replacement, $N stands for what
// group N matched, and \$ and \\ for the second character. If more than limit
// bytes would be appended, it stops short of them and returns ErrTooLong.
// With any error it returns dst as it was. It calls reserve before it builds a large result.
func (p *Pattern) AppendReplaced(dst, s, replacement []byte, limit int, poll func(), reserve func(size int)) ([]byte, error) {
	if p.matchesEmpty {
		return dst, errEmptyMatch
	}
	var pieceBuf [8]piece
	pieces, err := p.parseReplacement(pieceBuf[:0], replacement)
	if err != nil {
		return dst, err
	}

	out, size, err := p.replace(dst, s, pieces, limit, min(limit, smallResult), poll)
	if err == nil && size > smallResult {
		reserve(size)
		out, _, err = p.replace(slices.Grow(dst, size), s, pieces, limit, limit, poll)
	}
	if err != nil {
		return dst, err
	}
	return out, nil
}

var errEmptySeparator = errors.New("the regular expression matches the empty string")

// Split calls yield with each token of tokenize(), until that returns false. The empty string has none.
func (p *Pattern) Split(s []byte, poll func(), yield func(token []byte) bool) error {
	if p.matchesEmpty {
		return errEmptySeparator
	}
	var matchBuf [2]int
	for from, work := 0, 0; len(s) > 0; {
		match := p.find(matchBuf[:], s, from, poll)
		switch {
		case match == nil:
			yield(s[from:])
			return nil
		case match[0] == match[1]:
			return errEmptySeparator
		case !yield(s[from:match[0]]):
			return nil
		}
		from, work = match[1], work+min(len(s)-from, p.quickLength/8)
		if work > p.quickLength {
			work = 0
			poll()
		}
	}
	return nil
}

// smallResult is the size past which a result is measured before it is built.
const smallResult = 8 << 20

// replace returns the size of the result, and appends it if that is at most kept.
func (p *Pattern) replace(dst, s []byte, pieces []piece, limit, kept int, poll func()) (_ []byte, size int, err error) {
	add := func(text []byte) {
		if size += len(text); size <= kept {
			dst = append(dst, text...)
		}
	}
	var matchBuf [2]int
	for from, work := 0, 0; from >= 0; {
		match := p.find(matchBuf[:], s, from, poll)
		switch {
		case match == nil:
			add(s[from:])
			from = -1
		case match[0] == match[1]: // such as \b, which needs a word beside it
			return nil, 0, errEmptyMatch
		default:
			add(s[from:match[0]])
			for _, piece := range pieces {
				add(piece.expand(s, match))
			}
			from = match[1]
		}
		if size > limit {
			return nil, 0, ErrTooLong
		}
		// A search may have read all the rest of s, whatever it found.
		if work += len(pieces) + min(len(s)-from, p.quickLength/8); work > p.quickLength {
			work = 0
			poll()
		}
	}
	return dst, size, nil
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
