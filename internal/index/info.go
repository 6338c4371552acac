package index

import "github.com/xpathlite/xpathlite/internal/index/format"

// Info describes an index. Its JSON form is what xml_info returns.
type Info struct {
	FormatVersion int `json:"format_version"`
	Bytes         int `json:"bytes"`
	// Nodes counts the root and all the kinds below, but not namespace nodes.
	Nodes                  int `json:"nodes"`
	Elements               int `json:"elements"`
	Attributes             int `json:"attributes"`
	TextNodes              int `json:"text_nodes"`
	Comments               int `json:"comments"`
	ProcessingInstructions int `json:"processing_instructions"`
	// Depth is how deep elements nest; the document element is at depth 1.
	Depth int `json:"depth"`
	// Namespaces has the distinct declarations, in document order.
	Namespaces []Binding `json:"namespaces"`
	// Sections has the bytes that each kind of section takes, and "header".
	Sections map[string]int `json:"sections"`
}

// A Binding is a namespace declaration. The default namespace has an empty prefix.
type Binding struct {
	Prefix string `json:"prefix"`
	URI    string `json:"uri"`
}

// Info describes d without reading its nodes. For a document in a forest, see serialize.Alone.
func (d *Doc) Info() Info {
	info := Info{
		FormatVersion: format.Version, Bytes: d.head.Size, Nodes: d.head.Nodes, Depth: d.head.Depth,
		Namespaces: []Binding{}, Sections: map[string]int{"header": d.head.Entries[0].Offset},
	}
	var counts [Namespace]int
	for l := range Label(d.Labels()) {
		counts[d.LabelKind(l)] += d.LabelCount(l)
	}
	info.Elements, info.Attributes, info.TextNodes = counts[Element], counts[Attribute], counts[Text]
	info.Comments, info.ProcessingInstructions = counts[Comment], counts[ProcessingInstruction]
	seen := map[Binding]bool{}
	for i := range d.Declarations() {
		prefix, uri := d.Declaration(i)
		if b := (Binding{string(prefix), string(uri)}); len(uri) > 0 && !seen[b] {
			seen[b] = true
			info.Namespaces = append(info.Namespaces, b)
		}
	}
	for _, e := range d.head.Entries {
		info.Sections[e.Kind.String()] += e.Size
	}
	return info
}
