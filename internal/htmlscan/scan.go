// Package htmlscan parses HTML as browsers do, with golang.org/x/net/html, and
// reports the tree as package xmlscan reports XML.
//
// The algorithm moves nodes that it has placed, so it cannot stream: the input
// and its tree are in memory. No name is in a namespace, and what XML forbids
// is mapped, so that the result is an XML document like any other.
package htmlscan

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/net/html"

	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

const (
	// maxInput keeps the tree, which takes up to 40 times as much, within a large machine's memory.
	maxInput = 128 << 20
	// maxOpen is the parser's own limit.
	maxOpen = 512
	// feedSize is how much the parser gets between two looks at the context.
	feedSize = 4 << 10
)

// Scan reads one page from r and reports it to h. Of the options it heeds
// Decoded and Encoding. A page past a limit is an [*xmlscan.Error].
func Scan(ctx context.Context, r io.Reader, h xmlscan.Handler, opts xmlscan.Options) error {
	raw, err := io.ReadAll(io.LimitReader(contextReader{ctx, r}, maxInput+1))
	if err != nil {
		return err
	}
	if len(raw) > maxInput {
		return xmlscan.NewError(xmlscan.ErrLimit, 1, 1, fmt.Sprintf("the HTML is over the limit of %d MB", maxInput>>20))
	}
	text, guessed, err := decode(ctx, raw, opts)
	if err != nil {
		return err
	}
	root, err := parse(ctx, text)
	if err != nil {
		return err
	}
	// A browser starts again at a declaration that was too far in to be sniffed.
	if guessed {
		if enc := declaredEncoding(root); enc != nil {
			text, err = convert(ctx, raw, enc)
			if err != nil {
				return err
			}
			root, err = parse(ctx, text)
			if err != nil {
				return err
			}
		}
	}
	w := walker{ctx: ctx, handler: h, names: map[string]*xmlscan.Name{}}
	return w.walk(root)
}

type contextReader struct {
	ctx context.Context
	r   io.Reader
}

func (c contextReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p[:min(len(p), 64*feedSize)])
}

// A feeder gives text to the parser in small pieces, and from some offset on byte by byte.
type feeder struct {
	ctx       context.Context
	text      []byte
	fed, slow int
	err       error
}

func (f *feeder) Read(p []byte) (int, error) {
	f.err = f.ctx.Err()
	switch {
	case f.err != nil:
		return 0, f.err
	case f.fed == len(f.text):
		return 0, io.EOF
	}
	size := max(1, min(feedSize, f.slow-f.fed))
	n := copy(p[:min(len(p), size)], f.text[f.fed:])
	f.fed += n
	return n, nil
}

func parse(ctx context.Context, text []byte) (*html.Node, error) {
	if err := checkCopies(ctx, text); err != nil {
		return nil, err
	}
	// Without scripts, the content of noscript is elements.
	run := func(f *feeder) (*html.Node, error) {
		return html.ParseWithOptions(f, html.ParseOptionEnableScripting(false))
	}
	in := feeder{ctx: ctx, text: text, slow: len(text)}
	root, err := run(&in)
	if err == nil || in.err != nil {
		return root, in.err
	}
	// The parser names no place, but a second run shows how far it reads.
	in = feeder{ctx: ctx, text: text, slow: in.fed - feedSize}
	_, _ = run(&in)
	if in.err != nil {
		return nil, in.err
	}
	return nil, limitAt(text, max(0, bytes.LastIndexByte(text[:in.fed], '<')),
		fmt.Sprintf("the HTML parser, which has a limit of %d open elements, gave up (%v)", maxOpen, err))
}

func limitAt(text []byte, offset int, msg string) error {
	before := text[:offset]
	column := 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])
	return xmlscan.NewError(xmlscan.ErrLimit, 1+bytes.Count(before, []byte{'\n'}), column, msg)
}
