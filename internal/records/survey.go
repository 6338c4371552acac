package records

import (
	"context"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/verify"
)

// A Survey learns what some records hold, from all of their values.
type Survey struct {
	tracer
	record  shape
	records int
	own     variation // the name of the record
	parent  variation // the name of its parent
	// inherited has the attributes of the ancestors, in order of first appearance.
	inherited []*inheritance
	byName    map[inheritanceKey]*inheritance
}

// A variation watches whether something is the same for all the records.
type variation struct {
	first   string
	records int // that have it
	differs bool
}

func (v *variation) add(value string, records int) {
	if v.records == 0 {
		v.first = value
	}
	v.records += records
	v.differs = v.differs || value != v.first
}

// An inheritance is an attribute of the nearest ancestor of some name.
type inheritance struct {
	variation
	ancestor  string
	attribute name
	values    Evidence
}

type inheritanceKey struct{ ancestor, local, uri string }

// NewSurvey returns a survey of no records.
func NewSurvey() *Survey {
	return &Survey{tracer: tracer{skipMixed: true}, byName: map[inheritanceKey]*inheritance{}}
}

// Records returns how many have been added.
func (s *Survey) Records() int { return s.records }

// Add takes in some records of a document. After an error the survey is of no use.
func (s *Survey) Add(ctx context.Context, d *index.Doc, records []index.Node) (err error) {
	defer verify.Recover(ctx, d, &err)
	if !slices.IsSorted(records) { // as those of a sequence may not be
		records = slices.Sorted(slices.Values(records))
	}
	src := newSource(ctx, d)
	parent, siblings := -1, 0
	for i, record := range records {
		s.records++
		if kind := d.KindOf(record); kind != index.Element && kind != index.Root {
			qualified, _ := d.NameOf(record)
			s.own.add(string(index.LocalPart(qualified)), 1)
			s.record.values.Add(d.AppendValue(nil, record, index.NoLimit))
			s.record.hasValue = true
			continue
		}
		n := record.Pre()
		if p := src.Parent(n); p != parent {
			s.addAncestors(src, parent, siblings)
			parent, siblings = p, 0
		}
		siblings++
		s.own.add(src.name(n).local, 1)
		s.laterRows = records[i+1:]
		s.enter(src.name(n), &s.record)
		s.trace(src, n)
	}
	s.addAncestors(src, parent, siblings)
	return nil
}

// addAncestors takes in the ancestors of some records that have the same parent.
func (s *Survey) addAncestors(src *source, parent, records int) {
	if parent < 0 || src.Kind(parent) == index.Root {
		return
	}
	s.parent.add(src.name(parent).local, records)
	var nearer []string
	for n := parent; src.Kind(n) != index.Root; n = src.Parent(n) {
		ancestor := src.name(n).local
		if slices.Contains(nearer, ancestor) {
			continue
		}
		nearer = append(nearer, ancestor)
		for a, end := n+1, src.AttributesEnd(n); a < end; a++ {
			if attribute := src.name(a); attribute.uri != xsiNamespace {
				s.addInherited(ancestor, attribute, src.leaf(a), records)
			}
		}
	}
}

func (s *Survey) addInherited(ancestor string, attribute *name, value []byte, records int) {
	k := inheritanceKey{ancestor, attribute.local, attribute.uri}
	found := s.byName[k]
	if found == nil {
		s.countPath()
		found = &inheritance{ancestor: ancestor, attribute: *attribute}
		s.byName[k], s.inherited = found, append(s.inherited, found)
	}
	found.add(string(value), records)
	found.values.Add(value)
}

// ForgetTypes makes text of all the numbers seen so far.
func (s *Survey) ForgetTypes() {
	for _, in := range s.inherited {
		in.values |= sawText
	}
	for shape := range newLayout(&s.record).reached {
		shape.values |= sawText
	}
}

// Name returns the name that the records have, or "record" if they have several.
func (s *Survey) Name() string {
	if s.own.differs || s.own.first == "" {
		return "record"
	}
	return s.own.first
}

// Columns returns the columns of one flat table, in which whatever repeats is
// a JSON array. None has a reserved name, in any case.
func (s *Survey) Columns(reserved ...string) []Column {
	fields := append(newLayout(&s.record).fields(&s.record, s.Name()), s.surroundings()...)
	return columnsOf(fields, reserved)
}

// surroundings returns the fields that tell the records apart by where they stand.
func (s *Survey) surroundings() (fields []field) {
	if s.own.differs {
		fields = append(fields, field{path: "local-name()", words: []name{{local: "element"}}})
	}
	if s.hasNestedRows && !s.own.differs {
		fields = append(fields, field{path: "count(ancestor::" + s.own.first + ")", kind: Integer, words: []name{{local: "depth"}}})
	} else if s.parent.differs {
		fields = append(fields, field{path: "local-name(..)", words: []name{{local: "parent"}}})
	}
	for _, in := range s.inherited {
		if in.differs || in.records < s.records {
			f := field{
				path:  "ancestor::" + in.ancestor + "[1]/" + attributeStep(&in.attribute, false),
				words: []name{{local: in.ancestor}, in.attribute}, minWords: 2,
			}
			fields = append(fields, f.typed(&shape{values: in.values}))
		}
	}
	return fields
}
