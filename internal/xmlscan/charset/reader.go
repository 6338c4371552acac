// Package charset finds the encoding of an XML document, as appendix F of the
// XML recommendation describes, and converts the document to UTF-8. It never
// substitutes a character: a byte that the encoding lacks is an [Error].
package charset

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

const (
	// bufferSize is large enough to make the cost of a read negligible.
	bufferSize = 32 << 10
	// sniffSize is the length of the longest signature that sniff looks for.
	sniffSize = 16
	// MinRead is the least room that Read needs: two characters, which is the
	// most that one sequence of any encoding stands for.
	MinRead = 8
)

// An Error is a fault in the document's bytes or in the encoding that it names.
// It lies just after the text that Read has returned.
type Error string

func (e Error) Error() string { return string(e) }

func errorf(format string, args ...any) error { return Error(fmt.Sprintf(format, args...)) }

// A Reader converts a document to UTF-8. Input that is in UTF-8 already passes
// through unchecked. Until Declare is called, a Read stops after the first '>',
// so that nothing past the XML declaration is decoded on a guess.
type Reader struct {
	src    io.Reader
	srcErr error // what src returned after the bytes in raw
	fault  error // what follows the text returned so far
	buffer []byte
	raw    []byte // the part of buffer that is not yet decoded

	encoding encoding
	decode   decoder // nil for UTF-8
	decoded  bool    // the caller knows that the input is UTF-8
	marked   bool    // the input has a byte-order mark
	labelled bool    // the input names its encoding
	sniffed  bool
	settled  bool
}

// Reset starts on a new document. If decoded is set, the document is UTF-8
// whatever it declares.
func (r *Reader) Reset(src io.Reader, decoded bool) {
	*r = Reader{src: src, buffer: r.buffer, decoded: decoded, settled: decoded}
}

// Read fills p, which has room for MinRead bytes or more, with UTF-8.
func (r *Reader) Read(p []byte) (int, error) {
	if !r.sniffed {
		r.sniff()
	}
	for r.fault == nil {
		if len(r.raw) > 0 {
			if n := r.convert(p); n > 0 {
				return n, nil
			}
		}
		switch {
		case r.fault != nil:
		case len(r.raw) > 0 && r.srcErr == io.EOF: //nolint:errorlint // io.Reader promises the bare value
			r.fault = errorf("the input ends in the middle of a %s character", r.encoding.name)
		case r.srcErr != nil:
			r.fault = r.srcErr
		case r.decode == nil && r.settled:
			return r.src.Read(p)
		default:
			r.fill()
		}
	}
	return 0, r.fault
}

// convert decodes as much of raw as it may, and returns the length of the result.
func (r *Reader) convert(p []byte) int {
	src := r.raw
	if closer := r.encoding.family.closer(); !r.settled && closer != 0 {
		if i := bytes.IndexByte(src, closer); i >= 0 {
			src = src[:i+1]
		}
	}
	if r.decode == nil {
		n := copy(p, src)
		r.raw = r.raw[n:]
		return n
	}
	n, used, invalid := r.decode(p, src)
	r.raw = r.raw[used:]
	switch {
	case invalid == unknownLength:
		r.fault = errorf("a byte sequence is not valid %s", r.encoding.name)
	case invalid == 1:
		r.fault = errorf("byte 0x%02X is not valid %s", r.raw[0], r.encoding.name)
	case invalid > 1:
		r.fault = errorf("bytes %s are not valid %s", hexBytes(r.raw[:invalid]), r.encoding.name)
	}
	return n
}

func (r *Reader) fill() {
	if r.buffer == nil {
		r.buffer = make([]byte, bufferSize)
	}
	kept := copy(r.buffer, r.raw)
	n, err := r.src.Read(r.buffer[kept:])
	r.raw, r.srcErr = r.buffer[:kept+n], err
}

// sniff guesses the encoding from the first bytes, and skips a byte-order mark.
func (r *Reader) sniff() {
	r.sniffed = true
	for len(r.raw) < sniffSize && r.srcErr == nil {
		r.fill()
	}
	if format := foreignFormat(r.raw); format != "" {
		r.fault = errorf("the input is not XML but %s", format)
		return
	}
	enc, mark := detect(r.raw)
	if r.decoded && enc.family != familyUTF8 {
		enc, mark = utf8Encoding, 0
	}
	r.raw, r.marked = r.raw[mark:], mark > 0
	r.use(enc)
}

func (r *Reader) use(enc encoding) {
	r.encoding, r.decode = enc, enc.newDecoder()
}

// Declare settles the encoding, given the name in the XML declaration, which
// is empty if there is none. It fails if the first bytes contradict the name.
func (r *Reader) Declare(label string) error {
	if r.settled {
		return nil
	}
	r.settled, r.labelled = true, label != ""
	found := r.encoding
	if label == "" {
		if found.family == familyEBCDIC {
			return Error("the input is in EBCDIC and must declare its encoding")
		}
		return nil
	}
	named, ok := lookup(label)
	switch {
	case !ok:
		return errorf("encoding %.64q is not supported", label)
	case named.family == found.family && named.family != familyEBCDIC &&
		(named.order == eitherOrder || named.order == found.order):
		return nil
	case r.marked:
		return errorf("the document declares encoding %.64q but starts with a %s byte-order mark", label, found.name)
	case named.family == familyASCII && found.family == familyUTF8,
		named.family == familyEBCDIC && found.family == familyEBCDIC:
		r.use(named)
		return nil
	case found.family == familyUTF8:
		return errorf("the document declares encoding %.64q but its bytes are not in that encoding; correct the declaration", label)
	case found.family == familyEBCDIC:
		return errorf("the document declares encoding %.64q but is in EBCDIC", label)
	default:
		return errorf("the document declares encoding %.64q but is in %s", label, found.name)
	}
}

// InvalidUTF8 describes a byte that the caller found to be invalid in input
// that passed through, with the likely remedy.
func (r *Reader) InvalidUTF8(b byte) string {
	problem := fmt.Sprintf("byte 0x%02X is not valid UTF-8", b)
	switch {
	case r.decoded || r.marked || !r.settled:
		return problem
	case r.labelled:
		return problem + "; if the document is in another encoding, correct its declaration"
	default:
		return problem + `; if the document is in another encoding, declare it, as in <?xml version="1.0" encoding="ISO-8859-1"?>`
	}
}

func hexBytes(b []byte) string {
	words := make([]string, len(b))
	for i, c := range b {
		words[i] = fmt.Sprintf("0x%02X", c)
	}
	return strings.Join(words, " ")
}
