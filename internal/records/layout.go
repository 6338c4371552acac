package records

import (
	"slices"
	"strings"
)

// A field is something that a row holds: a value, or a list of what repeats.
type field struct {
	path     string
	kind     Type
	words    []name // the names on the path, of which the column's is made
	minWords int    // how many of the last ones the name needs, if more than one
	shape    *shape // where the path ends, or nil for one that leaves the record
}

// A layout divides a graph of shapes into rows and their fields.
type layout struct {
	// startsRows has the shapes that repeat or are recursive.
	startsRows map[*shape]bool
	reached    map[*shape]bool
	record     *shape
}

func newLayout(record *shape) *layout {
	l := &layout{map[*shape]bool{}, map[*shape]bool{record: true}, record}
	for queue := []*shape{record}; len(queue) > 0; queue = queue[1:] {
		for _, e := range l.edges(queue[0]) {
			if e.repeats || l.reached[e.to] && (e.to == record || !e.to.isWrapper()) {
				l.startsRows[e.to] = true
			}
			if !l.reached[e.to] {
				l.reached[e.to], queue = true, append(queue, e.to)
			}
		}
	}
	return l
}

// edges returns the attributes of a shape and then its children. Mixed content
// is kept whole and has no children, unless it is the record itself.
func (l *layout) edges(s *shape) []*edge {
	var attributes, children []*edge
	for _, e := range s.edges {
		switch {
		case e.isAttribute:
			attributes = append(attributes, e)
		case !s.isMixed() || s == l.record:
			children = append(children, e)
		}
	}
	return append(attributes, children...)
}

// fields returns those of a row of the given shape, whose element is called own.
func (l *layout) fields(row *shape, own string) []field {
	return l.appendFields(nil, field{path: ".", words: []name{{local: own}}, shape: row}, true)
}

// appendFields appends the fields at and below a shape that occurs at most once in a row.
func (l *layout) appendFields(dst []field, at field, isRow bool) []field {
	s := at.shape
	if !isRow {
		dst = appendOwnFields(dst, at)
	}
	namesakes := s.namesakes()
	for _, e := range l.edges(s) {
		next := field{path: e.step(namesakes), words: []name{e.name}, shape: e.to}
		if !isRow {
			next.path, next.words = at.path+"/"+next.path, append(slices.Clone(at.words), e.name)
			if s.hasOwnValue() || isVague(e.local) {
				next.minWords = 2
			}
		}
		if l.startsRows[e.to] {
			next.kind = JSON
			dst = append(dst, next)
		} else {
			dst = l.appendFields(dst, next, false)
		}
	}
	if isRow {
		dst = appendOwnFields(dst, at)
	}
	return dst
}

func appendOwnFields(dst []field, at field) []field {
	switch s := at.shape; {
	case s.isMixed():
		markup := at
		markup.kind, markup.minWords = XML, max(at.minWords, 1)+1
		markup.words = append(slices.Clone(at.words), name{local: "xml"})
		return append(dst, at.typed(&shape{hasNil: s.hasNil}), markup)
	case s.hasOwnValue():
		return append(dst, at.typed(s))
	}
	return dst
}

// notNil is the predicate for an element that IsNil does not hold for.
const notNil = "[* or text() or not(@Q{" + xsiNamespace + "}nil[normalize-space() = 'true' or normalize-space() = '1'])]"

// typed gives f the type of the values of s, and a path that matches nothing
// where the cell is NULL: for xsi:nil, and for a blank among numbers.
func (f field) typed(s *shape) field {
	f.kind = s.values.Type()
	if f.kind == Real && strings.Contains(strings.ToLower(f.words[len(f.words)-1].local), "version") {
		f.kind = Text // 1.10 is not 1.1
	}
	switch {
	case f.kind != Text && (s.hasNil || s.values.HasBlank()):
		f.path = filtered(f.path, "[normalize-space()]")
	case s.hasNil:
		f.path = filtered(f.path, notNil)
	}
	return f
}

func filtered(path, predicate string) string {
	if path == "." {
		path = "self::node()"
	}
	return path + predicate
}

func columnsOf(fields []field, reserved []string) []Column {
	columns := make([]Column, len(fields))
	for i, name := range nameFields(fields, reserved) {
		columns[i] = Column{name, fields[i].path, fields[i].kind}
	}
	return columns
}
