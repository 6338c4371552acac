package capi

// #include "binding.h"
import "C"

import (
	"runtime"
	"strconv"
	"strings"
	"sync"
	"unsafe"
)

// Type is the storage class of a value.
type Type int

// The storage classes.
const (
	Integer Type = 1
	Real    Type = 2
	Text    Type = 3
	Blob    Type = 4
	Null    Type = 5
)

// A Value is an argument or a column.
type Value struct {
	Type    Type
	Integer int64
	// Bytes is a blob, or the UTF-8 of a text or a real. It is SQLite's memory:
	// never change it, nor keep it after the call or the row.
	Bytes []byte
	// FromBind says that a blob comes straight from a bound parameter.
	FromBind bool
}

func valueOf(v *C.xpl_value) Value {
	return Value{Type(v._type), int64(v.integer), unsafe.Slice((*byte)(unsafe.Pointer(v.data)), int(v.size)), v.from_bind != 0}
}

// Text returns v as text, which is borrowed like Bytes.
func (v Value) Text() string {
	if v.Type == Integer {
		return strconv.FormatInt(v.Integer, 10)
	}
	return unsafe.String(unsafe.SliceData(v.Bytes), len(v.Bytes))
}

// A Call has the arguments of a function and takes its result, which is NULL
// unless it is set.
type Call struct{ c *C.xpl_call }

// Args returns the number of arguments.
func (c Call) Args() int { return int(c.c.argc) }

// Arg returns argument i, or NULL if there are fewer.
func (c Call) Arg(i int) Value {
	if i >= c.Args() {
		return Value{Type: Null}
	}
	return valueOf(&c.c.args[i])
}

// A Comparison is how a constraint bounds a column. The bound itself may be excluded.
type Comparison int

// The comparisons.
const (
	Equal   Comparison = C.XPL_EQUAL
	AtLeast Comparison = C.XPL_AT_LEAST
	AtMost  Comparison = C.XPL_AT_MOST
)

// FewRows is how many rows are not worth narrowing by a constraint.
const FewRows = C.XPL_FEW_ROWS

// Constraints returns the number of constraints that come with a table's
// arguments. SQLite tests them again on each row that it is given.
func (c Call) Constraints() int { return int(c.c.constraint_count) }

// ByID reports whether the rows of a filter must come in order of id, and then of key.
func (c Call) ByID() bool { return c.c.by_id != 0 }

// Constraint returns constraint i.
func (c Call) Constraint(i int) (column int, comparison Comparison, operand Value) {
	k := &c.c.constraints[i]
	return int(k.column), Comparison(k.comparison), valueOf(&k.value)
}

// MaxLength returns the connection's limit on the length of a text or a blob.
func (c Call) MaxLength() int { return int(c.c.max_length) }

// A Holder names a running statement. It is never 0.
type Holder uintptr

// Holder returns what SetHolder was given in this run of the statement, or 0.
func (c Call) Holder() Holder { return Holder(c.c.holder) }

// SetHolder names the statement of a scalar function, and asks for Handler.Release at its end.
func (c Call) SetHolder(h Holder) { c.c.holder = C.uintptr_t(h) }

// Mark returns what SetMark was given at this place in this run of the
// statement, if argument i is a constant, or else 0.
func (c Call) Mark(i int) uintptr {
	if c.c.context == nil {
		return 0
	}
	return uintptr(C.xpl_mark(c.c.context, C.int(i)))
}

// SetMark marks argument i of a scalar function. A table's arguments keep no mark.
func (c Call) SetMark(i int, mark uintptr) {
	if c.c.context != nil {
		C.xpl_set_mark(c.c.context, C.int(i), C.uintptr_t(mark))
	}
}

// Integer sets the result.
func (c Call) Integer(i int64) { c.c._type, c.c.integer = C.int(Integer), C.sqlite3_int64(i) }

// Real sets the result. SQLite makes NULL of NaN.
func (c Call) Real(f float64) { c.c._type, c.c.real = C.int(Real), C.double(f) }

// Boolean sets the result to 0 or 1.
func (c Call) Boolean(b bool) {
	if b {
		c.Integer(1)
	} else {
		c.Integer(0)
	}
}

// A Format is the type and the subtype of a result that consists of bytes.
type Format struct {
	class   Type
	subtype byte
}

// The formats. SQLite's JSON functions take AsJSON as JSON and not as a string.
var (
	AsBlob = Format{Blob, 0}
	AsText = Format{Text, 0}
	AsJSON = Format{Text, 'J'}
)

func (c Call) result(data *C.char, size int, f Format, memory C.int) {
	C.xpl_result(c.c.context, data, C.int(size), C.int(f.class), C.int(f.subtype), memory)
}

// Copy sets the result to a copy of data.
func (c Call) Copy(data []byte, f Format) {
	if len(data) > len(c.c.bytes) {
		c.result(chars(data), len(data), f, C.XPL_COPY)
		return
	}
	copy(unsafe.Slice((*byte)(unsafe.Pointer(&c.c.bytes)), len(c.c.bytes)), data)
	c.c._type, c.c.subtype, c.c.size = C.int(f.class), C.int(f.subtype), C.int(len(data))
}

// String sets the result to a text.
func (c Call) String(s string) { c.Copy(unsafe.Slice(unsafe.StringData(s), len(s)), AsText) }

// minPinned is the size from which lending memory to SQLite is cheaper than a copy.
const minPinned = 1 << 20

// pinned has the *runtime.Pinner of each result that SQLite holds, by address.
var pinned sync.Map

// Give sets the result to data, which is Go memory that nothing else refers to.
func (c Call) Give(data []byte, f Format) {
	if len(data) < minPinned {
		c.Copy(data, f)
		return
	}
	pinner := new(runtime.Pinner)
	pinner.Pin(&data[0])
	pinned.Store(unsafe.Pointer(&data[0]), pinner)
	c.result(chars(data), len(data), f, C.XPL_PINNED)
}

func unpin(data unsafe.Pointer) {
	if pinner, ok := pinned.LoadAndDelete(data); ok {
		pinner.(*runtime.Pinner).Unpin()
	}
}

// Take sets the result to the content of b, and leaves b empty.
func (c Call) Take(b *Buffer, f Format) {
	c.result(chars(b.data), len(b.data), f, C.XPL_ALLOCATED)
	b.data = nil
}

// Fail makes the call an SQL error.
func (c Call) Fail(code Code, message string) {
	var b Buffer
	if b.Append([]byte(strings.ReplaceAll(message, "\x00", `\0`)+"\x00")) != nil {
		code = NoMemory
	}
	c.c.code, c.c.message = C.int(code), chars(b.data)
}

// A Buffer is memory from SQLite's allocator, which can become a result without
// a copy. The zero value is empty.
type Buffer struct{ data []byte }

// Reserve makes room for size bytes in all, and for the NUL that SQLite may add.
func (b *Buffer) Reserve(size int) error {
	if size <= cap(b.data) {
		return nil
	}
	grown := C.xpl_realloc(chars(b.data), C.sqlite3_int64(size)+1)
	if grown == nil {
		return ErrNoMemory
	}
	b.data = unsafe.Slice((*byte)(unsafe.Pointer(grown)), size)[:len(b.data)]
	return nil
}

// Append adds data to b.
func (b *Buffer) Append(data []byte) error {
	if size := len(b.data) + len(data); size > cap(b.data) {
		if err := b.Reserve(size + len(b.data)/2); err != nil {
			return err
		}
	}
	b.data = append(b.data, data...)
	return nil
}

// Free empties b.
func (b *Buffer) Free() {
	if b.data != nil {
		C.xpl_realloc(chars(b.data), 0)
		b.data = nil
	}
}

// MemoryUsed returns the bytes that SQLite has allocated and not freed.
func MemoryUsed() int64 { return int64(C.xpl_memory_used()) }

func chars(b []byte) *C.char      { return (*C.char)(unsafe.Pointer(unsafe.SliceData(b))) }
func terminated(s string) *C.char { return stringChars(s + "\x00") }

func stringChars(s string) *C.char {
	if s == "" {
		return nil
	}
	return (*C.char)(unsafe.Pointer(unsafe.StringData(s)))
}
