package edit

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/wellformed"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

// A Fragment is what an edit inserts: the sibling subtrees from..to-1 of an index.
type Fragment struct {
	index.Tree
	from, to int
	// inherits says that it is an element of a larger document, whose declarations it takes along.
	inherits bool
}

// FragmentOf returns a node or, for a root, its children.
func FragmentOf(d *index.Doc, n index.Node) (Fragment, error) {
	t := d.Tree()
	switch kind := d.KindOf(n); kind {
	case index.Attribute, index.Namespace:
		return Fragment{}, refusal("a node of type %s cannot be inserted as XML", kind)
	case index.Root:
		return Fragment{Tree: t, from: n.Pre() + 1, to: t.End(n.Pre())}, nil
	}
	return Fragment{Tree: t, from: n.Pre(), to: t.End(n.Pre()), inherits: true}, nil
}

// Prefixes gives a namespace to a prefix that a new name has and does not declare. As in
// a query, the bindings come first, and then the declarations of the document that has Root.
type Prefixes struct {
	Bound map[string]string
	Doc   *index.Doc
	Root  int
}

// declared returns the namespace of each prefix of the document, or "" if it has several.
func (p Prefixes) declared() map[string]string {
	uris := map[string]string{}
	for i, end := p.Doc.DeclarationsIn(p.Doc.DocumentOf(p.Root)); i < end; i++ {
		prefix, uri := p.Doc.Declaration(i)
		if known, ok := uris[string(prefix)]; !ok {
			uris[string(prefix)] = string(uri)
		} else if known != string(uri) {
			uris[string(prefix)] = ""
		}
	}
	return uris
}

var uriEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#9;", "\n", "&#10;", "\r", "&#13;")

// wrapperName is that of the element in which content is parsed. No real XML has it.
const wrapperName = "xpathlite.inserted.content"

// wrapper returns the start tag of an element that declares the prefixes, unless xml has none.
func (p Prefixes) wrapper(xml []byte) string {
	var tag strings.Builder
	tag.WriteString("<" + wrapperName)
	if bytes.IndexByte(xml, ':') >= 0 {
		uris := p.declared()
		maps.Copy(uris, p.Bound)
		for prefix, uri := range uris {
			if wellformed.CheckName("xmlns:"+prefix) == nil && wellformed.CheckDeclaration(prefix, uri) == nil {
				tag.WriteString(" xmlns:" + prefix + `="` + uriEscapes.Replace(uri) + `"`)
			}
		}
	}
	return tag.String() + ">"
}

func hasProlog(xml []byte) bool {
	return bytes.HasPrefix(xml, []byte("<?xml")) || bytes.HasPrefix(xml, []byte("<!DOCTYPE"))
}

// ParseFragment reads the content of an element, in UTF-8, or else a whole document. build indexes a document.
func ParseFragment(xml []byte, p Prefixes, build func(xml []byte) ([]byte, error)) (Fragment, error) {
	start, content := p.wrapper(xml), bytes.TrimPrefix(xml, []byte("\uFEFF"))
	blob, err := build(slices.Concat([]byte(start), content, []byte("</"+wrapperName+">")))
	from := 2 // after the root and the wrapper
	if errors.HasType(err, (*xmlscan.Error)(nil)) {
		blob, err = build(xml)
		from = 1
	}
	var asDocument, asContent *xmlscan.Error
	if errors.As(err, &asDocument) {
		// Report the reading that gets further. Without the wrapper's end tag, only a stray end tag meets that.
		_, contentErr := build(slices.Concat([]byte(start), content))
		if errors.As(contentErr, &asContent) {
			if asContent.Line == 1 {
				asContent.Column = max(1, asContent.Column-utf8.RuneCountInString(start))
			}
			asContent.Msg = strings.Replace(asContent.Msg, "does not match <"+wrapperName+">", "has no start tag", 1)
			lead := cmp.Or(asContent.Line-asDocument.Line, asContent.Column-asDocument.Column)
			if lead > 0 || lead == 0 && !hasProlog(content) {
				err = contentErr
			}
		}
	}
	if err != nil {
		return Fragment{}, err
	}
	d := new(index.Doc)
	if err := d.Reset(blob); err != nil {
		return Fragment{}, fault.AsBug(err)
	}
	return Fragment{Tree: d.Tree(), from: from, to: d.Len()}, nil
}
