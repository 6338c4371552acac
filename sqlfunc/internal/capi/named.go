package capi

// #include "binding.h"
import "C"

import (
	"runtime/cgo"
	"unsafe"
)

// ShadowSuffix follows the name of a NamedTable and an underscore in that of the one table that it may own.
const ShadowSuffix = C.XPL_SHADOW_SUFFIX

// A Declaration is a CREATE VIRTUAL TABLE.
type Declaration struct {
	Schema, Name string
	// Arguments are the SQL between the commas.
	Arguments []string
	// IsNew says that the statement is running, and not being read from the schema.
	IsNew bool
}

// A NamedTable is a table-valued function that a Declaration has defined.
type NamedTable interface {
	Table() Table
	Open(scan Scan) Cursor
	Rename(call Call, name string)
	Drop(call Call)
}

// DeclareTable gives SQLite the columns of a table, as a CREATE TABLE, during Handler.Define.
func (db DB) DeclareTable(schema string) error {
	return db.check(C.xpl_declare_table(db.db, terminated(schema)))
}

//export xplDefine
func xplDefine(table *C.xpl_table, call *C.xpl_call, isNew, argc C.int, argv **C.char) {
	var words []string // the module, the schema, the name and the arguments
	for _, word := range unsafe.Slice(argv, argc) {
		words = append(words, C.GoString(word))
	}
	handler := cgo.Handle(table.connection.handler).Value().(Handler)
	named := handler.Define(Call{call}, Declaration{words[1], words[2], words[3:], isNew != 0})
	if call.code == 0 {
		t := named.Table()
		t.describe(table)
		table.definition = C.uintptr_t(cgo.NewHandle(named))
	}
}

//export xplRename
func xplRename(definition C.uintptr_t, call *C.xpl_call, name *C.char) {
	named := cgo.Handle(definition).Value().(NamedTable)
	if name == nil {
		named.Drop(Call{call})
	} else {
		named.Rename(Call{call}, C.GoString(name))
	}
}

//export xplForget
func xplForget(definition C.uintptr_t) { cgo.Handle(definition).Delete() }
