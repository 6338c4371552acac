package htmlscan

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
	htmlcharset "golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/xpathlite/xpathlite/internal/xmlscan"
	"github.com/xpathlite/xpathlite/internal/xmlscan/charset"
)

// decode converts a page to UTF-8. guessed is set if nothing spoke for the encoding.
func decode(ctx context.Context, raw []byte, opts xmlscan.Options) (text []byte, guessed bool, err error) {
	if format := charset.ForeignFormat(raw); format != "" {
		return nil, false, xmlscan.NewError(xmlscan.ErrSyntax, 1, 1, "the input is not HTML but "+format)
	}
	var enc encoding.Encoding
	switch {
	case opts.Decoded:
		enc = unicode.UTF8
	case opts.Encoding != "":
		enc = lookup(opts.Encoding)
		if enc == nil {
			return nil, false, xmlscan.NewError(xmlscan.ErrSyntax, 1, 1, fmt.Sprintf("encoding %.64q is not supported for HTML", opts.Encoding))
		}
	default:
		enc, _, _ = htmlcharset.DetermineEncoding(raw, "")
		// These two are its fallbacks, for which it has seen only the first kilobyte.
		guessed = enc == charmap.Windows1252 && !utf8.Valid(raw)
		if enc == encoding.Nop || enc == charmap.Windows1252 && !guessed {
			enc = unicode.UTF8
		}
	}
	text, err = convert(ctx, raw, enc)
	return text, guessed, err
}

// lookup finds an encoding by a name that browsers know, or by one that XML is read under.
func lookup(label string) encoding.Encoding {
	enc, _ := htmlcharset.Lookup(label)
	if enc == nil {
		enc, _ = htmlcharset.Lookup(charset.Name(label))
	}
	return enc
}

// convert drops a byte-order mark, which overrides enc, and replaces what is invalid with U+FFFD.
func convert(ctx context.Context, raw []byte, enc encoding.Encoding) ([]byte, error) {
	text, err := io.ReadAll(transform.NewReader(contextReader{ctx, bytes.NewReader(raw)}, unicode.BOMOverride(enc.NewDecoder())))
	if !utf8.Valid(text) { // after a mark, UTF-8 is only copied
		text = bytes.ToValidUTF8(text, []byte("\uFFFD"))
	}
	return text, err
}

// declaredEncoding returns what the first meta element that names one says, or nil.
func declaredEncoding(root *html.Node) encoding.Encoding {
	for n := range root.Descendants() {
		if n.DataAtom != atom.Meta {
			continue
		}
		for _, a := range n.Attr {
			label := a.Val
			if a.Key == "content" {
				_, label, _ = strings.Cut(strings.ToLower(label), "charset=")
			}
			enc, name := htmlcharset.Lookup(strings.Trim(label, `"'; `))
			if (a.Key == "charset" || a.Key == "content") && enc != nil && !strings.HasPrefix(name, "utf-16") {
				return enc
			}
		}
	}
	return nil
}
