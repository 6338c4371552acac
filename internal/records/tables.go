package records

import "slices"

// The columns that are not in the XML.
const (
	IDColumn       = "_id"       // counts the rows of a table, in document order
	PositionColumn = "_position" // counts the rows of a table that have the same parent
	FileColumn     = "_file"     // names the document of a record, if there are several
	ParentColumn   = "_parent"   // the first Key
)

// A Table has a row for each record, or for each element of a kind that repeats inside the records.
//
// A row is its IDColumn; a key for each of Parents, of which at most one is set; its
// PositionColumn if there are Parents; its Columns; and the FileColumn if HasFile.
type Table struct {
	Name    string
	Parents []Key
	Columns []Column
	HasFile bool
	Rows    int64 // made so far
}

// A Key is a column that has the IDColumn of a row of another table, or of the same.
type Key struct {
	Column string
	Table  *Table
}

// firstCell returns where the Columns start in a row.
func (t *Table) firstCell() int {
	if len(t.Parents) == 0 {
		return 1
	}
	return 2 + len(t.Parents)
}

// Width returns the length of a row.
func (t *Table) Width() int {
	if t.HasFile {
		return t.firstCell() + len(t.Columns) + 1
	}
	return t.firstCell() + len(t.Columns)
}

// TableOptions say how to name the tables of some surveys.
type TableOptions struct {
	// Name replaces the name of the records or, with several surveys, goes before each.
	Name string
	// Reserved are the names that no table may have.
	Reserved []string
	// WithFile gives the records a FileColumn.
	WithFile bool
}

// NewShredders returns a shredder for the records of each survey. No two of their tables have the same name.
func NewShredders(surveys []*Survey, o TableOptions) ([]*Shredder, error) {
	taken, shredders := newNameSet(o.Reserved), make([]*Shredder, len(surveys))
	for i, s := range surveys {
		own := identifier(s.Name())
		candidates := []string{own}
		if s.parent.first != "" {
			candidates = append(candidates, identifier(s.parent.first)+"_"+own)
		}
		switch {
		case o.Name != "" && len(surveys) == 1:
			candidates = []string{o.Name}
		case o.Name != "":
			candidates = []string{o.Name + "_" + own}
		}
		shredders[i] = &Shredder{Tables: []*Table{{Name: taken.claim(candidates...), HasFile: o.WithFile}}}
	}
	for i, s := range surveys {
		if err := shredders[i].plan(s, taken); err != nil {
			return nil, err
		}
	}
	return shredders, nil
}

// plan adds the tables below that of the records, and the columns of all.
func (s *Shredder) plan(survey *Survey, taken nameSet) (err error) {
	l := newLayout(&survey.record)
	s.record, s.slots = l.record, map[*shape]slots{}
	s.tables = map[*shape]*Table{l.record: s.Tables[0]}

	// starts has, for each table, the field that first leads to it.
	starts := []field{{shape: l.record, words: []name{{local: survey.Name()}}}}
	var cells [][]field
	for i := 0; i < len(starts); i++ {
		var own []field
		for _, f := range l.fields(starts[i].shape, starts[i].words[len(starts[i].words)-1].local) {
			if f.kind != JSON {
				own = append(own, f)
				continue
			}
			if s.tables[f.shape] == nil {
				if i > 0 {
					f.words = slices.Concat(starts[i].words, f.words)
				}
				s.tables[f.shape] = new(Table)
				s.Tables, starts = append(s.Tables, s.tables[f.shape]), append(starts, f)
			}
			s.tables[f.shape].addParent(s.Tables[i])
		}
		cells = append(cells, own)
	}
	for i, name := range nameFields(starts[1:], nil) {
		s.Tables[i+1].Name = taken.claim(s.Tables[0].Name + "_" + name)
	}

	s.surroundingsAt = len(cells[0])
	cells[0] = append(cells[0], survey.surroundings()...)
	for i, t := range s.Tables {
		t.Columns = columnsOf(cells[i], t.nameKeys())
		s.addSlots(cells[i])
	}
	s.surroundings, err = NewReader(s.Tables[0].Columns[s.surroundingsAt:])
	return err
}

func (t *Table) addParent(parent *Table) {
	if t.keyTo(parent) < 0 {
		t.Parents = append(t.Parents, Key{Table: parent})
	}
}

func (t *Table) keyTo(parent *Table) int {
	return slices.IndexFunc(t.Parents, func(k Key) bool { return k.Table == parent })
}

// nameKeys names the keys to the parents, and returns the names that the other columns must not have.
func (t *Table) nameKeys() []string {
	reserved := []string{IDColumn, PositionColumn, FileColumn}
	for i := range t.Parents {
		t.Parents[i].Column = ParentColumn
		if i > 0 {
			t.Parents[i].Column += "_" + t.Parents[i].Table.Name
		}
		reserved = append(reserved, t.Parents[i].Column)
	}
	return reserved
}

func (s *Shredder) addSlots(fields []field) {
	for i, f := range fields {
		at := s.slots[f.shape]
		if f.kind == XML {
			at.markup = i + 1
		} else {
			at.value = i + 1
		}
		s.slots[f.shape] = at
	}
}
