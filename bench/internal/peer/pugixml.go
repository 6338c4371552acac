package peer

/*
#cgo CXXFLAGS: -O2 -std=c++17
#cgo pkg-config: pugixml
#include <stdlib.h>
#include "pugixml.h"
*/
import "C"

import (
	_ "embed" // for the source of the standalone program
	"fmt"
	"os/exec"
	"strings"
	"time"
	"unsafe"

	"github.com/cockroachdb/errors"
	_ "github.com/mattn/go-sqlite3" // pugixml.cpp links to its SQLite
)

// PugixmlVersion is the version of the headers.
func PugixmlVersion() string {
	version := int(C.pugi_version())
	return fmt.Sprintf("%d.%d", version/1000, version%1000/10)
}

// A Tree is a document that pugixml has parsed.
type Tree struct{ document unsafe.Pointer }

// Pugixml parses a file and keeps its whitespace. Its queries have no time limit.
func Pugixml(path string) (*Tree, error) {
	cPath := C.CString(path)
	defer C.free(unsafe.Pointer(cPath))
	var message *C.char
	document := C.pugi_load(cPath, &message)
	if document == nil {
		return nil, errors.Newf("pugixml: %s: %s", path, C.GoString(message))
	}
	return &Tree{document}, nil
}

// Select is that of [Engine]. The result is not sorted.
func (p *Tree) Select(xpath string, n int) (int, time.Duration, error) {
	cXPath := C.CString(xpath)
	defer C.free(unsafe.Pointer(cXPath))
	return pugixmlResult(xpath, C.pugi_select(p.document, cXPath, C.int(n)))
}

// Deliver compiles the queries of a request, and then times n runs that copy its values.
func (p *Tree) Deliver(r Request, n int, digest bool) (Delivery, time.Duration, error) {
	rows, text, number := C.CString(r.Rows), C.CString(r.Text), C.CString(r.Number)
	defer C.free(unsafe.Pointer(rows))
	defer C.free(unsafe.Pointer(text))
	defer C.free(unsafe.Pointer(number))
	var withDigest C.int
	if digest {
		withDigest = 1
	}
	d := C.pugi_deliver(p.document, rows, text, number, C.int(n), withDigest)
	if d.error != nil {
		return Delivery{}, 0, errors.Newf("pugixml: %+v: %s", r, C.GoString(d.error))
	}
	return Delivery{int(d.rows), int(d.text_bytes), float64(d.sum), uint64(d.digest)}, time.Duration(d.nanoseconds), nil
}

// Close frees the tree.
func (p *Tree) Close() { C.pugi_free(p.document) }

// PugixmlRows times n passes over the rows of an SQL query, wholly in C++. It parses the
// XML in each row, and adds up the numbers, or the bytes of the strings, that xpath gives.
func PugixmlRows(database, sql, xpath string, n int) (total int, took time.Duration, err error) {
	cDatabase, cSQL, cXPath := C.CString(database), C.CString(sql), C.CString(xpath)
	defer C.free(unsafe.Pointer(cDatabase))
	defer C.free(unsafe.Pointer(cSQL))
	defer C.free(unsafe.Pointer(cXPath))
	return pugixmlResult(xpath, C.pugi_rows(cDatabase, cSQL, cXPath, C.int(n)))
}

func pugixmlResult(xpath string, result C.pugi_result) (int, time.Duration, error) {
	if result.error != nil {
		return 0, 0, errors.Newf("pugixml: %s: %s", xpath, C.GoString(result.error))
	}
	return int(result.total), time.Duration(result.nanoseconds), nil
}

//go:embed standalone/query.cpp
var standalone string

// BuildPugixmlProgram compiles a program, with no Go in it, that takes an XML
// file and a query and prints the number that the query gives.
func BuildPugixmlProgram(path string) error {
	compile := exec.Command("c++", "-O2", "-std=c++17", "-x", "c++", "-", "-o", path, "-lpugixml")
	compile.Stdin = strings.NewReader(standalone)
	output, err := compile.CombinedOutput()
	return errors.Wrapf(err, "compiling the pugixml program: %s", output)
}
