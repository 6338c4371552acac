// This file reports the parser's tree, and maps what XML forbids.

package htmlscan

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

type walker struct {
	ctx     context.Context
	handler xmlscan.Handler
	names   map[string]*xmlscan.Name
	owners  []int // by the ID of a name: the last element that has it as an attribute
	nodes   int
	attrs   []xmlscan.Attr
	buffer  []byte
}

func (w *walker) walk(root *html.Node) error {
	depth := 0
	for n := root.FirstChild; n != nil; n = n.NextSibling {
		for ; ; n = n.FirstChild {
			if n.Type == html.ElementNode && depth == xmlscan.MaxDepth {
				return xmlscan.NewError(xmlscan.ErrLimit, 1, 1, fmt.Sprintf("element depth is over the limit of %d", xmlscan.MaxDepth))
			}
			if err := w.enter(n); err != nil {
				return err
			}
			if n.FirstChild == nil {
				break
			}
			depth++
		}
		for ; ; n, depth = n.Parent, depth-1 {
			if n.Type == html.ElementNode {
				if err := w.handler.EndElement(); err != nil {
					return err
				}
			}
			if n.NextSibling != nil || n.Parent == root {
				break
			}
		}
	}
	return nil
}

func (w *walker) enter(n *html.Node) error {
	w.nodes++
	if w.nodes%fault.PollEvery == 0 && w.ctx.Err() != nil {
		return w.ctx.Err()
	}
	switch {
	case n.Type == html.ElementNode:
		name := w.name(xmlName(n.Data))
		return w.handler.StartElement(name, w.attributes(n.Attr), nil)
	case n.Type == html.TextNode && n.Data != "":
		w.buffer = append(w.buffer[:0], xmlText(n.Data)...)
		return w.handler.Text(w.buffer)
	case n.Type == html.CommentNode:
		w.buffer = appendComment(w.buffer[:0], n.Data)
		return w.handler.Comment(w.buffer)
	}
	return nil
}

func (w *walker) name(text string) *xmlscan.Name {
	name := w.names[text]
	if name == nil {
		name = &xmlscan.Name{Qualified: text, ID: len(w.names)}
		w.names[text], w.owners = name, append(w.owners, 0)
	}
	return name
}

// attributes maps those of the current element. A name that needs no mapping
// is kept, so a mapped one that would equal it gets a number.
func (w *walker) attributes(written []html.Attribute) []xmlscan.Attr {
	w.attrs, w.buffer = w.attrs[:0], w.buffer[:0]
	var mapped map[string]bool
	for _, a := range written {
		if name := writtenName(a); xmlAttributeName(name) == name {
			id := w.name(name).ID
			w.owners[id] = -w.nodes
		} else if mapped == nil {
			mapped = map[string]bool{}
		}
	}
	number := 1
	for _, a := range written {
		original := writtenName(a)
		text := xmlAttributeName(original)
		name := w.name(text)
		if text == original && w.owners[name.ID] == w.nodes || mapped[original] {
			continue // of two with one name, HTML keeps the first
		}
		if text != original {
			mapped[original] = true
			for w.owners[name.ID] == w.nodes || w.owners[name.ID] == -w.nodes {
				number++
				name = w.name(text + "_" + strconv.Itoa(number))
			}
		}
		w.owners[name.ID] = w.nodes
		start := len(w.buffer)
		w.buffer = append(w.buffer, xmlText(a.Val)...)
		w.attrs = append(w.attrs, xmlscan.Attr{Name: name, Value: w.buffer[start:len(w.buffer):len(w.buffer)]})
	}
	return w.attrs
}

// writtenName undoes the parser's parting of xlink:href and its like.
func writtenName(a html.Attribute) string {
	if a.Namespace == "" {
		return a.Key
	}
	return a.Namespace + ":" + a.Key
}

func xmlAttributeName(name string) string {
	if name == "xmlns" {
		return "xmlns_"
	}
	return xmlName(name)
}

// xmlName writes _ for a colon and for each character that no name has, and
// before one that cannot come first.
func xmlName(name string) string {
	name = strings.Map(func(r rune) rune {
		if r == ':' || !xmlchar.IsName(r) {
			return '_'
		}
		return r
	}, name)
	if first, size := utf8.DecodeRuneInString(name); size == 0 || !xmlchar.IsNameStart(first) {
		return "_" + name
	}
	return name
}

// xmlText replaces the characters that no version of XML has.
func xmlText(text string) string {
	return strings.Map(func(r rune) rune {
		if xmlchar.IsChar(r) || xmlchar.IsControl(r) {
			return r
		}
		return utf8.RuneError
	}, text)
}

// appendComment parts hyphens with a space. A comment has no references, so
// what XML could write only as one is replaced too.
func appendComment(dst []byte, text string) []byte {
	for i, r := range text {
		switch {
		case r == '-' && (i+1 == len(text) || text[i+1] == '-'):
			dst = append(dst, "- "...)
		case r == '\r':
			dst = append(dst, '\n')
		case xmlchar.IsChar(r):
			dst = utf8.AppendRune(dst, r)
		default:
			dst = utf8.AppendRune(dst, utf8.RuneError)
		}
	}
	return dst
}
