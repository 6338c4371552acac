package capi

// #include "collection.h"
import "C"

import "unsafe"

// A Query is a prepared statement with up to five parameters, of which one may
// be a text and one a blob, and up to five columns.
type Query struct {
	Statement
	state C.xpl_query
}

// PrepareQuery compiles sql.
func (db DB) PrepareQuery(sql string) (*Query, error) {
	s, err := db.Prepare(sql)
	if err != nil {
		return nil, err
	}
	return &Query{Statement: s}, nil
}

// IntegerValue returns a parameter.
func IntegerValue(i int64) Value { return Value{Type: Integer, Integer: i} }

// BlobValue returns a parameter.
func BlobValue(data []byte) Value { return Value{Type: Blob, Bytes: data} }

func (q *Query) bind(parameters []Value) (text, blob *C.char) {
	q.state.parameters = C.int(len(parameters))
	for i := range parameters {
		v := &parameters[i]
		q.state.parameter[i] = C.xpl_value{_type: C.int(v.Type), size: C.int(len(v.Bytes)), integer: C.sqlite3_int64(v.Integer)}
		switch {
		case len(v.Bytes) == 0:
		case v.Type == Text:
			text = chars(v.Bytes)
		default:
			blob = chars(v.Bytes)
		}
	}
	return text, blob
}

// Start goes to the first row, if there is one. Reset must follow.
func (q *Query) Start(parameters ...Value) (bool, error) {
	text, blob := q.bind(parameters)
	return q.stepped(C.xpl_query_start(q.statement, &q.state, text, blob))
}

// Next goes to the next row, if there is one.
func (q *Query) Next() (bool, error) { return q.stepped(C.xpl_query_step(q.statement, &q.state)) }

// Column returns a value of the current row.
func (q *Query) Column(i int) Value {
	v := &q.state.column[i]
	return Value{Type: Type(v._type), Integer: int64(v.integer), Bytes: unsafe.Slice((*byte)(unsafe.Pointer(v.data)), int(v.size))}
}

// Exec runs a statement that gives no rows. It returns how many rows that
// changed, and the rowid of one that it inserted.
func (q *Query) Exec(parameters ...Value) (changes int, inserted int64, err error) {
	text, blob := q.bind(parameters)
	err = q.db.check(C.xpl_query_exec(q.db.db, q.statement, &q.state, text, blob))
	return int(q.state.changes), int64(q.state.inserted), err
}
