package main

import (
	"context"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// An outline is the distinct names of some documents. The evaluator gives hints
// about the names of one document, so a document made of the outline gets hints
// that are true of them all.
type outline struct {
	names []nodeName // in order of first appearance, so an element comes first
	seen  map[nodeName]bool
	// declared has the documents' namespace for each prefix that the query leaves to them.
	declared  map[string]string
	documents int
}

type nodeName struct {
	attribute  bool
	uri, local string
}

// errNoOutline is documents that no single one can stand for.
var errNoOutline = errors.New("the documents have no common outline")

// outline reads the names of as many documents as it can until a time, and at least of the first.
func (s *snapshot) outline(ctx context.Context, documents, prefixes []string, until time.Time) (*outline, error) {
	o := &outline{seen: map[nodeName]bool{}, declared: map[string]string{}}
	for _, document := range documents {
		if err := o.addNames(ctx, s, document); err != nil {
			return nil, err
		}
		for _, prefix := range prefixes {
			uri, err := s.declaration(ctx, document, prefix)
			if err == nil {
				err = o.declare(prefix, uri)
			}
			if err != nil {
				return nil, err
			}
		}
		o.documents++
		if time.Now().After(until) {
			break
		}
	}
	return o, nil
}

// declare takes in the namespace that one more document gives a prefix.
func (o *outline) declare(prefix, uri string) error {
	if earlier, ok := o.declared[prefix]; uri == "" || ok && uri != earlier {
		return errNoOutline
	}
	o.declared[prefix] = uri
	return nil
}

// declaration returns the namespace that a document gives a prefix, or "" if
// neither its root element declares the prefix nor any name is in that namespace.
func (s *snapshot) declaration(ctx context.Context, document, prefix string) (uri string, err error) {
	err = s.conn.GetContext(ctx, &uri, `SELECT coalesce(xpath_text(node, ?2), xpath_text(node, ?3)) FROM `+s.place.document(),
		document, "/*/namespace::"+prefix, fmt.Sprintf("namespace-uri(//%s:* | //@%[1]s:*)", prefix))
	return uri, err
}

func (o *outline) addNames(ctx context.Context, s *snapshot, document string) error {
	uris := map[string]string{"": ""} // by the prefix or Q{uri} that stands for each in the paths
	return s.paths(ctx, document, func(path string, _ int) error {
		name, qualifier := lastStep(path)
		uri, known := uris[qualifier]
		if !known {
			err := s.conn.GetContext(ctx, &uri, `SELECT xpath_text(node, ?2) FROM `+s.place.document(), document, "namespace-uri("+path+")")
			if err != nil {
				return err
			}
			uris[qualifier] = uri
		}
		o.add(name, uri)
		return nil
	})
}

// add takes in a name, which is given apart from its namespace.
func (o *outline) add(name nodeName, uri string) {
	if uri == index.XMLNamespace { // which cannot be declared
		name.local = "xml:" + name.local
	} else {
		name.uri = uri
	}
	if !o.seen[name] {
		o.seen[name], o.names = true, append(o.names, name)
	}
}

// lastStep takes apart the end of a path of xml_paths. After any @, a step is
// name, prefix:name, Q{uri}name or *:name[a test of the namespace]. The
// qualifier is all but the name.
func lastStep(path string) (name nodeName, qualifier string) {
	step, attribute := strings.CutPrefix(path[lastStepStart(path):], "@")
	test := ""
	if strings.HasPrefix(step, "*:") {
		step, test, _ = strings.Cut(step, "[")
	}
	local := strings.LastIndexAny(step, ":}") + 1
	return nodeName{attribute: attribute, local: step[local:]}, step[:local] + test
}

func lastStepStart(path string) (start int) {
	closer := byte(0)
	for i := range len(path) {
		switch c := path[i]; {
		case closer != 0:
			if c == closer {
				closer = 0
			}
		case c == '{':
			closer = '}'
		case c == '\'' || c == '"':
			closer = c
		case c == '/':
			start = i + 1
		}
	}
	return start
}

// namespaces returns the first few namespaces of the names, where "" is none.
func (o *outline) namespaces(most int) (uris []string) {
	for _, name := range o.names {
		if len(uris) < most && !slices.Contains(uris, name.uri) {
			uris = append(uris, name.uri)
		}
	}
	return uris
}

// document has each of the names, and no other: the first is that of the root
// element, and of the elements that carry the attributes.
func (o *outline) document(ctx context.Context) (*xmlindex.Document, error) {
	var text strings.Builder
	declare := func(attribute, uri string) {
		fmt.Fprintf(&text, ` %s="`, attribute)
		_ = xml.EscapeText(&text, []byte(uri))
		text.WriteString(`"`)
	}
	root := o.names[0]
	text.WriteString("<" + root.local)
	declare("xmlns", root.uri)
	text.WriteString(">")
	for _, name := range o.names[1:] {
		switch {
		case !name.attribute:
			text.WriteString("<" + name.local)
			declare("xmlns", name.uri)
		case name.uri == "":
			fmt.Fprintf(&text, `<%s %s=""`, root.local, name.local)
		default:
			fmt.Fprintf(&text, `<%s a:%s=""`, root.local, name.local)
			declare("xmlns:a", name.uri)
		}
		text.WriteString("/>")
	}
	text.WriteString("</" + root.local + ">")
	return parse(ctx, text.String())
}

func parse(ctx context.Context, text string) (*xmlindex.Document, error) {
	blob, err := xmlindex.Build(strings.NewReader(text), xmlindex.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	return xmlindex.Open(blob)
}
