//go:build xpathlite_extension

// Command xpathlite-extension is the loadable SQLite extension. It is a shared
// library and not a program: `make extension` builds it as build/xpath.so.
package main

import "C"

import (
	"unsafe"

	_ "github.com/xpathlite/xpathlite/cmd/internal/addressspace" // fits the process under ulimit -v
	_ "github.com/xpathlite/xpathlite/cmd/internal/signalmask"   // keeps the host's signals from goroutines
	"github.com/xpathlite/xpathlite/sqlfunc"
)

// xpathliteLoad returns nil, or an error message for the caller to free.
//
//export xpathliteLoad
func xpathliteLoad(db, api unsafe.Pointer) *C.char {
	if err := sqlfunc.Load(db, api); err != nil {
		return C.CString(err.Error())
	}
	return nil
}

func main() {}
