// Package charset finds the encoding of an XML document, as appendix F of the
// XML recommendation describes, and converts the document to UTF-8. It never
// substitutes a character: a byte that the encoding lacks is an [Error].
package charset

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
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
type Error struct {
	Msg        string
	Repairable bool // Options.Repair gets past it
	Encoding   bool // Options.Override may
	Cut        bool // the input ends inside a character
}

func (e *Error) Error() string { return e.Msg }

// misread returns an error that another encoding may get past.
func misread(repairable bool, format string, args ...any) error {
	return &Error{Msg: fmt.Sprintf(format, args...), Repairable: repairable, Encoding: true}
}

// Options adjust the choice of an encoding.
type Options struct {
	Decoded  bool   // the input is UTF-8 whatever it or Override says
	Override string // the encoding, whatever the input says
	Strict   bool   // a declaration of UTF-16 on UTF-8 is a fault
	Repair   bool   // the bytes decide against the declaration; see repair.go
	Watch    bool   // keep what Misdeclared needs
}

// Name returns the usual name of an encoding, or "" if a Reader does not know it.
func Name(label string) string {
	enc, _ := lookup(label)
	return enc.name
}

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
	opts     Options
	marked   bool // the input has a byte-order mark
	labelled bool // the input names its encoding
	sniffed  bool
	settled  bool
	doubt    doubt
}

// Reset starts on a new document.
func (r *Reader) Reset(src io.Reader, opts Options) {
	*r = Reader{src: src, buffer: r.buffer, opts: opts, settled: opts.Decoded || opts.Override != ""}
	if len(r.buffer) > bufferSize {
		r.buffer = nil
	}
}

// Read fills p, which has room for MinRead bytes or more, with UTF-8. Reading
// may go on after an error that is a [Change].
func (r *Reader) Read(p []byte) (int, error) {
	if !r.sniffed {
		r.sniff()
	}
	for r.fault == nil {
		if len(r.raw) > 0 {
			if change := r.reconsider(); change != "" {
				return 0, change
			}
			if n := r.convert(p); n > 0 {
				return n, nil
			}
		}
		switch {
		case r.fault != nil:
		case len(r.raw) > 0 && r.srcErr == io.EOF: //nolint:errorlint // io.Reader promises the bare value
			r.fault = &Error{Msg: fmt.Sprintf("the input ends in the middle of a %s character", r.encoding.name), Repairable: true, Cut: true}
			if r.opts.Repair {
				cut := r.fault
				r.fault = io.EOF
				return 0, cut
			}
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
	src := r.raw[:r.doubt.certain(r.raw[:min(len(r.raw), bufferSize)])]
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
	r.doubt.watch(src[:used])
	r.raw = r.raw[used:]
	if invalid == 0 {
		return n
	}
	// A repair reads these as UTF-8 or windows-1252, and replaces a lone surrogate.
	whole, _ := cutPartial(src)
	repairable := r.doubt.declared != "" && (r.encoding.isWestern() || utf8.Valid(whole)) || r.encoding.family == familyUTF16
	switch {
	case invalid == unknownLength:
		r.fault = misread(false, "a byte sequence is not valid %s", r.encoding.name)
	case invalid == 1:
		r.fault = misread(repairable, "byte 0x%02X is not valid %s", r.raw[0], r.encoding.name)
	case invalid > 1:
		r.fault = misread(repairable, "bytes %s are not valid %s", hexBytes(r.raw[:invalid]), r.encoding.name)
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
	if format := ForeignFormat(r.raw); format != "" {
		r.fault = &Error{Msg: "the input is not XML but " + format}
		return
	}
	enc, mark := detect(r.raw)
	if r.opts.Decoded && enc.family != familyUTF8 {
		enc, mark = utf8Encoding, 0
	}
	r.raw, r.marked = r.raw[mark:], mark > 0
	r.use(enc)
	if r.opts.Override != "" && !r.opts.Decoded {
		r.override()
	}
}

// override puts the caller's encoding in place of the one that was detected.
func (r *Reader) override() {
	named, ok := lookup(r.opts.Override)
	found := r.encoding
	switch wide := found.family == familyUTF16 || found.family == familyUTF32; {
	case !ok:
		r.fault = misread(false, "encoding %.64q is not supported", r.opts.Override)
	case wide && named.fits(found):
	case wide:
		r.fault = misread(false, "the input is in %s, not in %s", found.name, named.name)
	default:
		r.use(named)
	}
}

// fits reports whether e names the Unicode encoding that was detected.
func (e encoding) fits(found encoding) bool {
	return e.family == found.family && e.family != familyEBCDIC && (e.order == eitherOrder || e.order == found.order)
}

func (r *Reader) use(enc encoding) {
	r.encoding, r.decode = enc, enc.newDecoder(r.opts.Repair)
}

// Declare settles the encoding, given the name in the XML declaration, which
// is empty if there is none. It fails if the first bytes contradict the name,
// or returns a [Change]. A later document of the input cannot change the encoding.
func (r *Reader) Declare(label string) error {
	if r.settled {
		return r.declareAgain(label)
	}
	r.settled, r.labelled = true, label != ""
	found := r.encoding
	if label == "" {
		if found.family == familyEBCDIC {
			return misread(false, "the input is in EBCDIC and must declare its encoding")
		}
		return nil
	}
	named, ok := lookup(label)
	switch {
	case !ok:
		return misread(false, "encoding %.64q is not supported", label)
	case named.fits(found), named.family == familyUTF16 && found.family == familyUTF8 && !r.opts.Strict:
		return nil
	case named.family == familyASCII && found.family == familyUTF8 && !r.marked,
		named.family == familyEBCDIC && found.family == familyEBCDIC:
		r.use(named)
		r.startDoubting()
		return nil
	case found.family == familyEBCDIC:
		return misread(false, "the document declares encoding %.64q but is in EBCDIC", label)
	case r.opts.Repair:
		return readAs(named.name, found.name)
	case r.marked:
		return misread(true, "the document declares encoding %.64q but starts with a %s byte-order mark", label, found.name)
	case found.family == familyUTF8:
		return misread(true, "the document declares encoding %.64q but its bytes are not in that encoding; correct the declaration", label)
	default:
		return misread(true, "the document declares encoding %.64q but is in %s", label, found.name)
	}
}

func (r *Reader) declareAgain(label string) error {
	if label == "" || r.opts.Decoded || r.opts.Override != "" {
		return nil
	}
	named, ok := lookup(label)
	current := r.encoding
	// A repair reads both of these from any mixture of them.
	mixes := current.family == familyUTF8 && named.isWestern()
	switch {
	case !ok:
		return misread(false, "encoding %.64q is not supported", label)
	case named.name == current.name, named.name == r.doubt.declared, named.name == "US-ASCII",
		named.family == familyUTF16 && (current.family == familyUTF8 || named.fits(current)),
		named.family == familyUTF32 && named.fits(current), mixes && r.opts.Repair:
		return nil
	case r.doubt.undecided && current.isWestern() && (named.family == familyUTF8 || named.isWestern()):
		r.use(utf8Encoding) // all was ASCII so far
		r.doubt.undecided = false
		return nil
	}
	return misread(mixes, "this document declares encoding %.64q, but the input before it is in %s", label, current.name)
}

// InvalidUTF8 describes a byte that the caller found to be invalid in input
// that passed through, with the likely remedy.
func (r *Reader) InvalidUTF8(b byte) string {
	problem := fmt.Sprintf("byte 0x%02X is not valid UTF-8", b)
	switch {
	case r.opts.Decoded || r.opts.Override != "" || r.marked || !r.settled:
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
